"""Calendar dates that were written as bare numbers, and so look like times."""

import re
from collections.abc import Callable, Iterable

from ippsbench.errors import quoted
from ippsbench.formats.text.durations import unit_in
from ippsbench.problem.units import Time

_YEAR, _MONTH, _DAY = r"(199\d|20\d\d)", "(0[1-9]|1[0-2])", r"(0[1-9]|[12]\d|3[01])"
_CLOCK = r"(([01]\d|2[0-3])([0-5]\d){0,2})?"
_PLAIN_FORMS = {"yyyymmdd": f"{_YEAR}{_MONTH}{_DAY}{_CLOCK}"}
"""Times hardly ever have these digits by chance."""
_POSSIBLE_FORMS = {
    "a spreadsheet's count of days since 1900": r"3[6-9]\d{3}|4\d{4}|5[0-4]\d{3}",
    "a Unix time": r"[12]\d{9}(\d{3}){0,2}",
    "yymmdd": rf"[1-4]\d{_MONTH}{_DAY}",
    "day, month and year": rf"[1-3]?\d{_DAY}{_YEAR}",
    "a year and its week or day": rf"{_YEAR}[0-5]\d\d?",
}
_DATE_HEADER = re.compile(r"dat[aeu]|termin|fecha|[eé]ch[eé]ance|дата|日期|交期|交货期", re.I)
_CALENDAR_HEADER = re.compile(r"unix|epoch|timestamp|serial|yy", re.I)
_NARROW_SPREAD = 40
"""Dates lie far from 0 and close together: their spread is under this fraction of the least."""


def doubt_of_dates(header: str, values: Iterable[Time], work: Callable[[], Time]) -> str | None:
    """A warning if most of a column's values look like dates.

    `work` gives the time that all operations take one after another. Numbers that could as well be
    times are doubted only if they lie beyond it, or close together under a header of dates.
    """
    if unit_in(header) and not _CALENDAR_HEADER.search(header):
        return None
    numbers = sorted({int(value) for value in values if value})
    for form, pattern in (_PLAIN_FORMS | _POSSIBLE_FORMS).items():
        matches = re.compile(pattern).fullmatch
        dates = [number for number in numbers if matches(str(number))]
        if not dates or 2 * len(dates) < len(numbers):
            continue
        is_narrow = (dates[-1] - dates[0]) * _NARROW_SPREAD < dates[0]
        is_headed = _DATE_HEADER.search(header) or _CALENDAR_HEADER.search(header)
        if form in _PLAIN_FORMS or (is_headed and is_narrow) or dates[0] > work():
            return (
                f"{dates[0]} in the column {quoted(header)} looks like a calendar date ({form}), "
                "but is read as a time since the start of the plan; replace the dates by such "
                "times, or, if they are times, put their unit in the header, as in '(min)'"
            )
    return None
