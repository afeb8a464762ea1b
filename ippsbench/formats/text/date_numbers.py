"""Calendar dates that were written as bare numbers, and so look like times."""

import re
from collections.abc import Callable, Iterable
from decimal import Decimal

from ippsbench.errors import quoted
from ippsbench.formats.text.durations import DAYS, MINUTES_AND_SECONDS, length, unit_in
from ippsbench.problem.units import Time

_YEAR, _MONTH, _DAY = r"(199\d|20\d\d)", "(0[1-9]|1[0-2])", r"(0[1-9]|[12]\d|3[01])"
_CLOCK = r"(([01]\d|2[0-3])([0-5]\d){0,2})?"
_PLAIN_FORMS = {"yyyymmdd": f"{_YEAR}{_MONTH}{_DAY}{_CLOCK}"}
"""Times hardly ever have these digits by chance."""
_SERIAL = "a spreadsheet's count of days since 1900"
_POSSIBLE_FORMS = {
    _SERIAL: r"3[6-9]\d{3}|4\d{4}|5[0-4]\d{3}",
    "a Unix time": r"[12]\d{9}(\d{3}){0,2}",
    "yymmdd": rf"[1-4]\d{_MONTH}{_DAY}",
    "day, month and year": rf"[1-3]?\d{_DAY}{_YEAR}",
    "a year and its week or day": rf"{_YEAR}[0-5]\d\d?",
}
_DATE_HEADER = re.compile(r"dat[aeu]|termin|fecha|[eé]ch[eé]ance|дата|日期|交期|交货期", re.I)
_CALENDAR_HEADER = re.compile(r"unix|epoch|timestamp|serial|yy", re.I)
_NARROW_SPREAD = 40
"""Dates lie far from 0 and close together: their spread is under this fraction of the least."""
_SINCE_START = re.compile(r"(since|from|after)[ _](the[ _])?start", re.I)
_RECENT_SERIALS = range(42_005, 51_502)
"""The years 2015 to 2040."""
_DAYS_OF_A_YEAR = 366


def doubt_of_dates(
    header: str, values: Iterable[Time], unit: str | None, work: Callable[[], Time]
) -> str | None:
    """A warning if most of a column's values look like dates.

    The values have been converted to `unit`. `work` gives the time that all operations take one
    after another. Numbers that could as well be times are doubted only if they lie beyond it or
    close together, and not under a unit shorter than a day.
    """
    own = unit_in(header)
    if _SINCE_START.search(header) or own == MINUTES_AND_SECONDS:
        return None
    if own and unit and own != unit:
        # Back to the numbers as they were written, without the error of rounding them.
        values = (round(Decimal(value) * length(unit) / length(own), 2) for value in values)
    # Dates are counted in days and weeks too, so those units settle nothing.
    is_timed = own not in (None, DAYS, "weeks") and not _CALENDAR_HEADER.search(header)
    numbers = sorted({int(value) for value in values if value})
    for form, pattern in (_PLAIN_FORMS if is_timed else _PLAIN_FORMS | _POSSIBLE_FORMS).items():
        matches = re.compile(pattern).fullmatch
        dates = [number for number in numbers if matches(str(number))]
        if not dates or 2 * len(dates) < len(numbers):
            continue
        is_narrow = (dates[-1] - dates[0]) * _NARROW_SPREAD < dates[0]
        is_headed = _DATE_HEADER.search(header) or _CALENDAR_HEADER.search(header)
        is_plain = form in _PLAIN_FORMS or (form == _SERIAL and _are_days_of_one_year(numbers))
        if is_plain or (is_headed and is_narrow) or dates[0] > work():
            return (
                f"{dates[0]} in the column {quoted(header)} looks like a calendar date ({form}), "
                "but is read as a time since the start of the plan; replace the dates by such "
                "times, or, if they are times, say so in the header, as in '(minutes since start)'"
            )
    return None


def _are_days_of_one_year(numbers: list[int]) -> bool:
    """One number alone may well be a due date that all jobs share."""
    first, last = numbers[0], numbers[-1]
    return first in _RECENT_SERIALS and 0 < last - first <= _DAYS_OF_A_YEAR
