"""Times that state their unit: 2:30, 90 min, 1h30."""

import re
from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from ippsbench.errors import InputError
from ippsbench.problem.units import Time

SECONDS, MINUTES, HOURS, DAYS = "seconds", "minutes", "hours", "days"
_MILLISECONDS = {"milliseconds": 1, SECONDS: 1000, MINUTES: 60_000, HOURS: 3_600_000}
_WORDS = {
    "milliseconds": "ms msec millisecond milliseconds",
    "shifts": "shifts schichten",
    "weeks": "week weeks wk wks woche wochen semaine semaines semanas",
    SECONDS: "s sec secs sek second seconds seconde secondes sekunde sekunden seg segundos "
    "secondi сек с 秒",
    MINUTES: "min mins mn minute minutes minuten minutos minuti minuty мин 分 分钟 分鐘",
    HOURS: "h hr hrs hour hours std stunde stunden heure heures hora horas ore uur godz ч час "
    "小时 小時",
    DAYS: "day days tag tage jour jours dias días giorni dagen dni дни 天",
}
_UNITS = {word: unit for unit, words in _WORDS.items() for word in words.split()}
_LETTERS = {"m": MINUTES, "d": DAYS}
"""These are units after a number, but in a header they may be anything."""
_CLOCK = re.compile(r"(?:(\d{1,9}) days?,? )?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d{1,6})?))?")
_TERM = re.compile(r"(\d[\d.,]{0,30}) ?([^\W\d_]{0,12})\.? ?")
MINUTES_AND_SECONDS = "mm:ss"


class Amount(NamedTuple):
    value: Time
    unit: str | None = None


def is_unit(word: str) -> bool:
    return word in _UNITS


def bracket_of(header: str) -> str:
    """From its first bracket on."""
    return match[0] if (match := re.search(r"[(\[\uff08].*", header)) else ""


def is_clock(text: str) -> bool:
    """Whether it has two parts, which could be hours and minutes or minutes and seconds."""
    return text.count(":") == 1 and bool(_CLOCK.fullmatch(text))


@lru_cache(maxsize=1024)
def unit_in(text: str) -> str | None:
    """The unit that a header, or a cell of units, names."""
    text = text[:200].casefold()
    if re.search(r"(?<![h:m])(m+|min):(s+|sec|sek)\b", text):
        return MINUTES_AND_SECONDS
    if match := re.search(r"(?:^|[(\[] ?)([md])(?:$| ?[)\]])", text):
        return _LETTERS[match[1]]
    words = re.findall(r"[^\W\d_]+", text)
    if len(words) > 1:
        # Outside brackets a short word is a unit only at the end, and "Std" is "standard".
        bracketed = re.findall(r"[^\W\d_]+", bracket_of(text))
        last = words[-1:] if words[-1] != "std" or words[-2] == "in" else []
        words = [*(word for word in words if len(word) > 3), *last, *bracketed]
    return next((_UNITS[word] for word in reversed(words) if word in _UNITS), None)


def looks_like_duration(text: str) -> bool:
    return bool(_CLOCK.fullmatch(text) or _terms(text))


def parse_amount(text: str, unit: str | None, number: Callable[[str], Time]) -> Amount:
    """`unit` is that of the cell's column, and `number` reads a plain number."""
    if not text.isdigit():
        if clock := _CLOCK.fullmatch(text):
            return _from_clock(clock, unit)
        if terms := _terms(text):
            amounts = [Amount(number(value), own) for value, own in terms]
            finest = min((own for _, own in terms), key=length)
            return Amount(sum(in_unit(amount, finest) for amount in amounts), finest)
    return Amount(number(text), None if unit == MINUTES_AND_SECONDS else unit)


def _from_clock(clock: re.Match[str], unit: str | None) -> Amount:
    sixtieths = 60 * (24 * int(clock[1] or 0) + int(clock[2])) + int(clock[3])
    if clock[4] is None and unit == MINUTES_AND_SECONDS:
        return Amount(sixtieths, SECONDS)
    seconds = Decimal(clock[4] or 0)
    return Amount(60 * sixtieths + seconds, SECONDS) if seconds else Amount(sixtieths, MINUTES)


def _terms(text: str) -> list[tuple[str, str]]:
    text = text.casefold().removeprefix("pt")
    terms = _TERM.findall(text) if len(text) < 60 and not _TERM.sub("", text) else []
    units = [_UNITS.get(word) or _LETTERS.get(word, "") for _, word in terms]
    if units == [HOURS, ""] and not terms[1][1]:
        units[1] = MINUTES
    return [(term[0], unit) for term, unit in zip(terms, units, strict=True)] if all(units) else []


def length(unit: str) -> int:
    return _MILLISECONDS.get(unit, 86_400_000)


def in_unit(amount: Amount, unit: str | None) -> Time:
    """An amount that states no unit is taken to be in this one. The result is not rounded."""
    if amount.unit in (None, unit) or unit is None or not amount.value:
        return amount.value
    if not {amount.unit, unit} <= _MILLISECONDS.keys():
        raise InputError(
            f"{amount.unit} and {unit} are mixed, but a working day has no fixed length; "
            "give all times in one of them"
        )
    return Decimal(amount.value) * length(str(amount.unit)) / length(unit)
