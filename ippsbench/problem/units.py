"""Exact conversion between the user's unit of time and whole ticks."""

from decimal import Decimal

from ippsbench import limits
from ippsbench.errors import InputError, quoted

Time = int | Decimal


def to_user(ticks: int, decimals: int) -> float:
    whole, rest = divmod(ticks, 10**decimals)
    return ticks / int(10**decimals) if rest else int(whole)


def to_text(ticks: int, decimals: int) -> str:
    return format(Decimal(ticks).scaleb(-decimals).normalize(), "f")


def decimal_places(time: Time) -> int:
    """The places that a time needs. One that would have to be rounded is refused."""
    if isinstance(time, Decimal) and not time.is_finite():
        raise InputError(f"the time {time} is not a finite number")
    if not -limits.TOTAL_TIME <= time <= limits.TOTAL_TIME:
        raise InputError(f"the time {quoted(str(time))} exceeds the limit of {limits.TOTAL_TIME:,}")
    if isinstance(time, int):
        return 0
    for places in range(limits.DECIMALS + 1):
        if round(time, places) == time:
            return places
    raise InputError(
        f"the time {quoted(str(time))} has more than {limits.DECIMALS} decimal places; "
        "round it yourself or use a smaller unit"
    )


def to_ticks(time: Time, decimals: int) -> int:
    if decimal_places(time) > decimals:
        raise InputError(f"the time {time} has more decimal places than the instance ({decimals})")
    return int(time * 10**decimals)
