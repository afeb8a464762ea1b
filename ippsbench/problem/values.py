"""Checks the names and numbers that an instance is built from."""

from collections.abc import Iterable
from decimal import Decimal
from numbers import Integral, Real

from ippsbench import limits
from ippsbench.errors import InputError, quoted

Factor = int | float | Decimal
"""A weight or a rate. It is kept as an int or an exact Decimal."""


def require_name(name: object, owner: str) -> None:
    if not isinstance(name, str) or not name:
        raise InputError(f"the name of {owner} must be text and not empty, not {quoted(name)}")
    if not name.isprintable() and any("\ud800" <= c <= "\udfff" or c == "\0" for c in name):
        raise InputError(f"the name {quoted(name)} of {owner} is not valid text")


def require_distinct(names: Iterable[str], kind: str) -> None:
    seen = set()
    for name in names:
        if name in seen:
            raise InputError(f"{kind} {quoted(name)} appears twice")
        seen.add(name)


def checked_ticks(value: object, what: str) -> int:
    if type(value) is not int:
        if isinstance(value, bool) or not isinstance(value, Integral):
            raise InputError(f"{what} is {quoted(value)}, not a whole number of ticks")
        value = int(value)
    if value < 0:
        raise InputError(f"{what} is negative")
    if value > limits.TOTAL_TIME:
        raise InputError(f"{what} exceeds the limit of {limits.TOTAL_TIME:,} ticks")
    return value


def checked_factor(value: object, what: str) -> int | Decimal:
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise InputError(f"{what} is {quoted(value)}, not a number")
    exact = Decimal(str(value if isinstance(value, Integral | Decimal) else float(value)))
    if not exact.is_finite() or not 0 <= exact <= limits.FACTOR:
        raise InputError(f"{what} must be from 0 to {limits.FACTOR:,}, not {quoted(str(value))}")
    if round(exact, limits.DECIMALS) != exact:
        raise InputError(f"{what} has more than {limits.DECIMALS} decimal places")
    return int(exact) if exact == int(exact) else exact.normalize()
