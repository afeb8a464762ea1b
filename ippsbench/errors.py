"""The errors that are meant for users."""

import difflib
import itertools
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Raised for bad input, such as a malformed file, an unknown name or a value out of range.

    The message is one line that gives the place and the cause. It is a kind of `ValueError`.

    Example:
        >>> import ippsbench as ib
        >>> try:
        ...     ib.solve(ib.load("prob1-1"), "cp-sat")
        ... except ib.InputError as error:
        ...     print(error)
        unknown method 'cp-sat'; did you mean 'cpsat'?
    """


class InputWarning(UserWarning):
    """Input was read on an assumption that the user should know of."""


class TooLargeError(Exception):
    """Raised by a method that cannot hold an instance. The message gives the size."""


class UnsupportedError(Exception):
    """Raised by a method that finds that it cannot express an instance. The message says what."""


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put a file or another place in front of any input error from the block."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def warn(source: object, doubt: str) -> None:
    warnings.warn(f"{source}: {doubt}", InputWarning, stacklevel=1)


def quoted(text: object) -> str:
    """A user's value, made safe and short for a one-line message."""
    shown = repr(text)
    return shown if len(shown) <= 60 else f"{shown[:57]}..."


def listed(names: Iterable[object], most: int = 12) -> str:
    """A user's values in a row, the first few if there are many."""
    shown = [quoted(name) for name in itertools.islice(names, most + 1)]
    return ", ".join(shown[:most] + ["..."] * (len(shown) > most))


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    choices = list(known)
    close = difflib.get_close_matches(str(name)[:100], choices[:5000], n=1)
    if close:
        hint = f"did you mean {close[0]!r}?"
    elif choices:
        hint = "choose from " + ", ".join(choices[:20]) + (", ..." if len(choices) > 20 else "")
    else:
        hint = "there are none"
    return InputError(f"unknown {kind} {quoted(name)}; {hint}")
