"""Dates and times of day, as people and spreadsheets write them."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import NamedTuple

from ippsbench.errors import InputError, quoted

DAY_FIRST, MONTH_FIRST = "day-first", "month-first"
_MONTH_NAMES = (
    "january januar janvier enero gennaio",
    "february februar fevrier febrero febbraio",
    "march marz mrz mars marzo",
    "april avril abril aprile",
    "may mai mayo maggio",
    "june juni juin junio giugno",
    "july juli juillet julio luglio",
    "august aout agosto",
    "september septembre septiembre settembre",
    "october oktober octobre octubre ottobre",
    "november novembre noviembre",
    "december dezember decembre diciembre dicembre",
)
_WEEKDAY = r"(?:(?:mon?|tue?|wed?|thu?|fri?|sat?|sun?|di|mi|do|so)[a-z]*\.?,? )?"
_FORMS = [
    re.compile(rf"{_WEEKDAY}{form}\.?(?:(?:t|,? (?:at )?)(?P<clock>.+))?")
    for form in (
        r"(?P<year>\d{4}) ?[-/.年] ?(?P<month>\d\d?) ?[-/.月] ?(?P<day>\d\d?)日?",
        r"(?P<day>\d\d?)(?P<mark>[-/.]) ?(?P<month>\d\d?)(?P=mark) ?(?P<year>\d{4}|\d\d)",
        r"(?P<day>\d\d?)(?:st|nd|rd|th)?[-. ]*(?P<month>[a-z]{3,10})[-., ]*(?P<year>\d{4}|\d\d)",
        r"(?P<month>[a-z]{3,10})[-. ]+(?P<day>\d\d?)(?:st|nd|rd|th)?[-, ]+(?P<year>\d{4})",
    )
]
_CLOCK = re.compile(r"(\d\d?)(?:[:h]([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?)? ?(am|pm|h|uhr)?")
_ZONE = re.compile(r"\d ?(z|utc|gmt|[+-]\d\d:?(\d\d)?)$")
# A spreadsheet, and pandas, write a bare date in this way too.
_BARE_DATE = re.compile(r"\d{4}-\d\d-\d\d 00:00:00")


class StatedDate(NamedTuple):
    start: datetime
    has_time: bool

    @property
    def end(self) -> datetime:
        """A date with no time of day lasts until the next begins."""
        return self.start + timedelta(days=not self.has_time)


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text[:80].casefold())
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())


def _parts(text: str) -> dict[str, str] | None:
    plain = "" if text.isdigit() else _plain(text)
    return next((match.groupdict() for form in _FORMS if (match := form.fullmatch(plain))), None)


def looks_like_date(text: str) -> bool:
    return _parts(text) is not None


def evident_order(cells: Iterable[str]) -> str | None:
    """Whether the day or the month comes first, if the dates that can be only one way agree."""
    orders = set()
    for parts in filter(None, map(_parts, set(cells))):
        # In 27-01-04 the first number may as well be the year.
        if parts.get("mark") and (parts["mark"] != "-" or len(parts["year"]) == 4):
            orders |= {DAY_FIRST} if int(parts["day"]) > 12 else set()
            orders |= {MONTH_FIRST} if int(parts["month"]) > 12 else set()
    return orders.pop() if len(orders) == 1 else None


def parse_date(text: str, order: str | None = None) -> StatedDate:
    """With dots the day comes first, unless `order` says otherwise."""
    if not (parts := _parts(text)):
        raise InputError(f"{quoted(text)} is not a date; write it like 2027-01-04 06:00")
    day, month, year = int(parts["day"]), _month(parts["month"], text), int(parts["year"])
    if mark := parts.get("mark"):
        is_plain = mark == "." or (day == month and len(parts["year"]) == 4)
        if order is None and not is_plain and not (order := evident_order([text])):
            raise InputError(
                f"in {quoted(text)} the day and the month could be either way round; "
                f"pass --dates {DAY_FIRST} or --dates {MONTH_FIRST}"
            )
        day, month = (month, day) if order == MONTH_FIRST else (day, month)
    try:
        start = datetime(year + 2000 * (len(parts["year"]) == 2), month, day)
    except ValueError:
        read = f", read {order}," if mark and order else ""
        raise InputError(f"{quoted(text)}{read} is no day of the calendar") from None
    if not 1900 <= start.year < 3000:
        raise InputError(f"{quoted(text)} lies outside the years 1900 to 2999")
    if not parts["clock"] or _BARE_DATE.fullmatch(text):
        return StatedDate(start, has_time=False)
    if _ZONE.search(parts["clock"]):
        raise InputError(f"{quoted(text)} has a time zone; give the time on the shop's own clock")
    return StatedDate(start + parse_time_of_day(parts["clock"]), has_time=True)


def _month(word: str, text: str) -> int:
    if word.isdecimal():
        return int(word)
    found = [
        number
        for number, names in enumerate(_MONTH_NAMES, start=1)
        if any(name.startswith(word) for name in names.split())
    ]
    if len(found) != 1:
        raise InputError(f"{quoted(text)} is not a date, as {quoted(word)} is no month")
    return found[0]


def parse_time_of_day(text: str) -> timedelta:
    """From 0:00 to 24:00."""
    if match := _CLOCK.fullmatch(_plain(text).replace(".m.", "m")):
        hours, is_half = int(match[1]), match[4] in ("am", "pm")
        seconds = round(60 * int(match[2] or 0) + float(match[3] or 0), 3)
        time = timedelta(
            0, seconds, hours=hours % 12 + 12 * (match[4] == "pm") if is_half else hours
        )
        if time <= timedelta(days=1) and not (is_half and hours > 12):
            return time
    raise InputError(f"{quoted(text)} is not a time of day; write it like 06:00")
