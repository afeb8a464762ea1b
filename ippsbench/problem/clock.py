"""Ties an instance's times to the calendar. Dates are wall-clock times, with no zones."""

from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from ippsbench.errors import InputError, quoted, unknown
from ippsbench.problem.units import Time

SECONDS_IN = {"seconds": 1, "minutes": 60, "hours": 3600}
_MILLISECOND = timedelta(milliseconds=1)
_WEEKDAYS = "Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"


class Clock(NamedTuple):
    """`begin` is time 0. Times here are in the user's unit."""

    begin: datetime
    unit: str

    def date_of(self, time: Time | float) -> datetime:
        """To the millisecond. A time past the calendar's range stops at its end."""
        try:
            return self.begin + round(time * SECONDS_IN[self.unit] * 1000) * _MILLISECOND
        except OverflowError:
            return datetime.max.replace(microsecond=0) if time > 0 else datetime.min

    def span(self, length: timedelta) -> Decimal:
        return Decimal(length // _MILLISECOND) / (1000 * SECONDS_IN[self.unit])

    def time_of(self, date: datetime) -> Decimal:
        return self.span(date - self.begin)

    def iso(self, time: Time | float) -> str:
        date = self.date_of(time)
        return date.isoformat(timespec="milliseconds" if date.microsecond else "seconds")

    def text(self, time: Time | float) -> str:
        """For people, as in "Mon 2027-01-04 06:00"."""
        day, _, clock = self.iso(time).partition("T")
        return f"{_WEEKDAYS[self.date_of(time).weekday()]} {day} {clock.removesuffix(':00')}"


def require_clock(begin: object, unit: object) -> None:
    if begin is None and unit is None:
        return
    if not isinstance(begin, datetime) or begin.tzinfo is not None:
        raise InputError(f"begin: expected a date and time with no zone, not {quoted(begin)}")
    if unit is None:
        raise InputError("begin needs the unit of the times: seconds, minutes or hours")
    if not isinstance(unit, str) or unit not in SECONDS_IN:
        raise unknown("unit", unit, SECONDS_IN)
