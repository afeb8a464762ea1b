"""Numbers as people and spreadsheets write them."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache

from ippsbench import limits
from ippsbench.errors import InputError, quoted, warn
from ippsbench.problem.units import Time, decimal_places

_PLAIN = re.compile(r"[+-]?(\d{1,30}(\.\d{0,30})?|\.\d{1,30})([eE][+-]?\d{1,3})?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,' ])\d{3}(\1\d{3}){0,8}")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_DATE = re.compile(
    rf"(\d{{4}}([-/.])\d\d?\2\d\d?|\d\d?([-/.])\d\d?\3(\d{{4}}|\d\d))(?![\d.,])|\d{{4}}年|"
    rf"\d\d?[-. ]+{_MONTH}|{_MONTH}[-. ]+\d",
    re.IGNORECASE,
)
_NOISE = Decimal("1e-9")
"""A change of this share of a value, or of 1, only undoes a spreadsheet's binary arithmetic."""


class StoredNumber(str):
    """A workbook's numeric cell. Its mark is a point, whatever the text cells around it use."""


def _normal(text: str) -> str:
    return unicodedata.normalize("NFKC", text).replace("\u2212", "-").replace("\u2019", "'")


def evident_mark(texts: Iterable[str]) -> str | None:
    """The decimal mark that a column's unambiguous values show, if they agree on one."""
    marks = set()
    for text in set(texts):
        present = re.findall("[.,]", text)
        if present and not _DATE.match(text) and not _EITHER_WAY.fullmatch(text):
            repeated = present.count(present[-1]) > 1
            marks.add({".": ",", ",": "."}[present[-1]] if repeated else present[-1])
    return marks.pop() if len(marks) == 1 else None


def parse_time(text: str, mark: str | None = None, usual: str | None = ".") -> Time:
    """Read a time exactly. `mark` is the decimal mark if known; `usual` is the likely one.

    A value such as 1,250 is read only if one of the two settles it.
    """
    if text.isascii() and text.isdigit() and len(text) < 16:
        return int(text)
    return _checked(_decimal(text, mark, usual))


def parse_cell(text: str, mark: str | None = None, usual: str | None = ".") -> Time:
    """As `parse_time`, for a cell that a formula may have computed.

    0.299999999999997 is 0.3. A third keeps its digits, so that it is rounded only once it has been
    multiplied by its quantity and unit.
    """
    if text.isascii() and text.isdigit() and len(text) < 16:
        return int(text)
    value = _decimal(text, mark, usual)
    return nearest if _is_noise(value, nearest := _nearest(value)) else value


class Rounding:
    """Rounds a table's values to the places that an instance holds, and warns once if it shows."""

    def __init__(self, source: object) -> None:
        self._source, self._has_warned = source, False

    def __call__(self, value: Time, place: str) -> Time:
        nearest = _nearest(value)
        if not self._has_warned and not _is_noise(value, nearest):
            self._has_warned = True
            warn(
                self._source,
                f"{place}: {value:.12g} is rounded to {nearest}, like any value with more than "
                f"{limits.DECIMALS} decimal places; round such values yourself, or use a smaller "
                "unit",
            )
        return nearest


def _nearest(value: Time) -> Time:
    if isinstance(value, Decimal) and abs(value) <= limits.TOTAL_TIME:
        value = round(value, limits.DECIMALS).normalize()
    return _checked(value)


def _is_noise(value: Time, nearest: Time) -> bool:
    return value == nearest or Decimal(value - nearest).copy_abs() <= _NOISE * max(1, value, -value)


def _checked(time: Time) -> Time:
    return time if decimal_places(time) else int(time)


def _decimal(text: str, mark: str | None, usual: str | None) -> Decimal:
    mark = "." if isinstance(text, StoredNumber) else mark
    text = _normal(text)
    if _DATE.match(text):
        raise InputError(
            f"{quoted(text)} is a calendar date, but a time is needed: give the time since the "
            "start of the plan, in the unit of the operations"
        )
    if mark is None and _EITHER_WAY.fullmatch(text):
        if text[-4] != usual:
            raise InputError(
                f"the time {quoted(text)} may be a decimal or a number of thousands; "
                "say which with --decimal-mark"
            )
        mark = usual
    whole, _, fraction = text.partition(mark or evident_mark([text]) or ".")
    if grouped := _GROUPED.fullmatch(whole):
        whole = whole.replace(grouped[1], "")
    elif "." in whole:
        raise InputError(f"the time {quoted(text)} is not a number with a decimal comma")
    plain = f"{whole}.{fraction}" if fraction else whole
    if not _PLAIN.fullmatch(plain):
        raise InputError(f"the time {quoted(text)} is not a number")
    return Decimal(plain)


@lru_cache(maxsize=4096)
def looks_numeric(text: str) -> bool:
    return bool(_PLAIN.fullmatch(_normal(text).replace(",", ".")))
