"""The ways in which a table says that a machine cannot do an operation."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal

from ippsbench.errors import warn
from ippsbench.formats.text.numbers import looks_numeric
from ippsbench.problem.units import Time

_MARK = re.compile(
    r"[-\u2010-\u2015\u2212_./\\*]*|x|\u00d7|n/?a|n\.a\.|nan|none|null|no|nein|non|inf|infinity|\u221e|"
    r"-1(\.0+)?|无",
    re.IGNORECASE,
)
_TICK = re.compile(
    r"1|x|\u00d7|y|yes|true|ja|oui|s[ií]|[\u2713\u2714\u221a\u25cf]|是", re.IGNORECASE
)
_NO_TICK = ("0", "n", "false", "否")
_STAND_IN = re.compile(r"9{2,}|10{3,}|32767|65535|2147483647")
_STAND_IN_FACTOR = 2


def is_mark(cell: str, stated: Sequence[str] = ()) -> bool:
    if stated and any(_same_value(cell, mark) for mark in stated):
        return True
    return not cell.isdigit() and bool(_MARK.fullmatch(cell))


def _same_value(cell: str, mark: str) -> bool:
    if (cell + mark).isascii() and looks_numeric(cell) and looks_numeric(mark):
        return Decimal(cell.replace(",", ".")) == Decimal(mark.replace(",", "."))
    return cell.casefold() == mark.casefold()


def is_tick(cell: str) -> bool | None:
    """Whether a cell of an eligibility matrix says yes, or None if it says neither yes nor no."""
    if _TICK.fullmatch(cell):
        return True
    return False if is_mark(cell) or cell.casefold() in _NO_TICK else None


def suspect_times(
    distinct: Iterable[Time], options: Callable[[], Iterable[tuple[object, Time]]]
) -> list[Time]:
    """Values that may only stand for "not eligible", among the `distinct` times.

    They are 0 and a lone huge number such as 9999, where the operation also has a real time.
    `options` lists each option's operation and time, which is seldom needed.
    """
    values = sorted(set(distinct))
    suspects = [value for value in values[:1] if value == 0]
    if len(values) > 1 and values[-1] >= _STAND_IN_FACTOR * values[-2]:
        suspects += [value for value in values[-1:] if _STAND_IN.fullmatch(str(value))]
    if not suspects:
        return []
    times = defaultdict(set)
    for operation, time in options():
        times[operation].add(time)
    mixed = [own for own in times.values() if own.difference(suspects)]
    return [value for value in suspects if any(value in own for own in mixed)]


def warn_of_suspect(source: object, place: str, value: Time, is_dropped: bool) -> None:
    reading = "as 'not eligible'" if is_dropped else "as a time, though it may mean 'not eligible'"
    warn(
        source,
        f"{place}: {value} is read {reading}; settle it with --not-eligible {value}, "
        "or --not-eligible none if it is a time",
    )
