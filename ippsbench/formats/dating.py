"""Turns dates into times since the beginning, and gives an instance its clock."""

import re
from collections.abc import Iterable
from dataclasses import replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import cache

from ippsbench import limits
from ippsbench.errors import InputError, located, quoted, warn
from ippsbench.formats.options import ReadOptions
from ippsbench.formats.text.dates import StatedDate, evident_order, looks_like_date, parse_date
from ippsbench.formats.text.durations import HOURS, MINUTES, SECONDS
from ippsbench.problem.clock import SECONDS_IN, Clock
from ippsbench.problem.instance import Instance, with_times
from ippsbench.problem.units import Time, decimal_places

# Finer ticks than these could not be written as dates, and would make sums too large.
_MOST_PLACES = {HOURS: 4, MINUTES: 3, SECONDS: 1}
_TIME_OF_DAY, _LONG_AGO = re.compile(r"\d\d?:\d\d(:\d\d)?"), timedelta(days=7300)
HOW_TO_BEGIN = "say when the plan begins, as in --begin 2027-01-04T06:00"


def as_date(value: object, order: str | None, what: str) -> datetime | None:
    """From a user's text, date or datetime."""
    if value is None:
        return None
    with located(what):
        return parse_date(value.isoformat() if isinstance(value, date) else str(value), order).start


def clock_for(begin: datetime, unit: str | None) -> Clock:
    if unit is None:
        raise InputError(
            "dates need to know the unit of the times; name it in their header, as in "
            "'time (min)', or pass --unit"
        )
    if unit not in SECONDS_IN:
        raise InputError(f"with dates, times must be in seconds, minutes or hours, not in {unit}")
    return Clock(begin, unit)


class DateReader:
    """Reads the dates of one table, whose `cells` may show whether the day comes first."""

    def __init__(self, options: ReadOptions, unit: str | None, cells: Iterable[str]) -> None:
        self._begin, self._unit, self._order = options.begin, unit, options.dates
        if not self._order and options.mapping is None:
            self._order = evident_order(cells)
        if self._order and options.understood is not None:
            options.understood["dates"] = self._order

    def is_date(self, cell: str) -> bool:
        """If not, it is a time since the beginning."""
        if self._begin and _TIME_OF_DAY.fullmatch(cell):
            raise InputError(
                f"{quoted(cell)} has no date; write it with one, like 2027-01-04 14:00, or as a "
                "time since the beginning, like 90 min"
            )
        return looks_like_date(cell)

    def stated(self, cell: str) -> StatedDate:
        return parse_date(cell, self._order)

    def time(self, cell: str, is_end: bool = False) -> Time:
        """What lies before the beginning is 0."""
        if self._begin is None:
            raise InputError(f"{quoted(cell)} is a calendar date; {HOW_TO_BEGIN}")
        stated = self.stated(cell)
        # Filling a column with dates leaves errors of a few milliseconds.
        seconds = ((stated.end if is_end else stated.start) - self._begin).total_seconds()
        if seconds < -_LONG_AGO.total_seconds():
            raise InputError(
                f"{quoted(cell)}, read as {stated.start.date()}, lies decades before the plan"
            )
        span = clock_for(self._begin, self._unit).span(timedelta(seconds=max(0, round(seconds))))
        return round(span, limits.DECIMALS).normalize()


def with_clock(
    instance: Instance, clock: Clock, spans: Iterable[timedelta], source: object
) -> Instance:
    """In ticks that hold the spans too. Hours become minutes if 20 minutes, say, must be exact."""
    distinct = set(spans)

    def places_for(own: Clock) -> int:
        times = (round(own.span(span), limits.DECIMALS) for span in distinct)
        return max(map(decimal_places, times), default=0)

    scale, rates = Fraction(1, 10**instance.decimals), instance.rates
    if clock.unit == HOURS and max(instance.decimals, places_for(clock)) > _MOST_PLACES[HOURS]:
        clock, scale = clock._replace(unit=MINUTES), 60 * scale
        hourly = {name: Decimal(rates.get(name, 1)) for name in instance.machines if rates}
        rates = {name: round(rate / 60, limits.DECIMALS) for name, rate in hourly.items()}
        warn(source, "some times are no short decimals of an hour, so all are given in minutes")
    most, exact = _MOST_PLACES[clock.unit], dict[int, Fraction]()

    @cache
    def rounded(ticks: int) -> int:
        exact[ticks] = ticks * scale * 10**most
        return max(round(exact[ticks]), ticks > 0)

    if instance.decimals > most or scale * 10**instance.decimals != 1:
        instance = with_times(instance, rounded, most)
        if any(abs(time - rounded(ticks)) > 0.1 for ticks, time in exact.items()):
            warn(source, f"with dates, times are rounded to {most} decimal places")
        times = (Decimal(rounded(ticks)).scaleb(-most) for ticks in list(exact))
        places = max(map(decimal_places, times))
    else:
        places = instance.decimals
    places, had = max(places, min(most, places_for(clock))), instance.decimals
    if places != had:
        instance = with_times(instance, lambda ticks: ticks * 10**places // 10**had, places)
    return replace(instance, begin=clock.begin, unit=clock.unit, rates=rates)
