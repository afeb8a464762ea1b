"""What a header says of its numbers: per piece or in total, a rate, or a mass."""

import re
import unicodedata
from collections.abc import Callable

from ippsbench.formats.text.durations import bracket_of, is_unit, unit_in

_PER = r"(?:/|\b(?:per|pro|je|par|por|na|на|за) )"
_PIECES = (
    "(?:pieces?|pcs?|pces?|units?|parts?|items?|each|ea|stuck|stueck|stk|st|teil|einheit|unite|"
    "pieza|pza|unidad|pezzo|pz|peca|stuk|szt|sztuke|шт|штуку|件|个)"
)
_PER_PIECE = re.compile(
    rf"{_PER} ?(?:1 ?)?{_PIECES}\b|\b(?:each|apiece|unitaire|unitari[oa]|jednostkowy|штучное)\b|"
    r"\b(?:unit|piece|cycle|takt) ?(?=(?:\w+ )?(?:time|duration|hours|minutes|seconds))|"
    r"\b(?:stuck|stueck|einzel|takt|zyklus|stuk)(?=zeit|tijd)|单件|單件|每件|单位(?=工时)|"
    r"(?<=time )(?:piece|part|item)\b"
)
_PER_MANY = re.compile(rf"{_PER} ?(?:\d\d|1[., ]000|[2-9]|hundred|thousand|dozen)")
_LOTS = "(?:lot|batch|los|lote|lotto)"
_TOTAL = re.compile(
    rf"(?:{_PER}|\beach ) ?(?:{_LOTS}|job|order|auftrag)\b|[(\[].*(?:\border\b|total|gesamt)|"
    rf"\b(?:total[e]?|totaal|overall|{_LOTS}|gesamt)\b|"
    r"\b(?:gesamt|total|los)(?=\w*(?:zeit|dauer|time))|общее|总|總"
)
_RATE = re.compile(
    r"\b(?:rate|speed|throughput|velocity|output|capacity|[pu]p[hm]|cadence|vitesse|debit|"
    r"velocidad|velocita|\w*leistung|durchsatz|geschwindigkeit|производительность)\b|产能|速度|每小时"
)
_TIME_STEM = re.compile(
    r"\btimes?\b|duration|zeit|dauer|temps|duree|t[ie]+mpo|durata|tijd|czas|时间|工时"
)
"""For compounds that the vocabulary does not list, such as "Maschinenzeit"."""
_MASS = re.compile(
    r"(?<![^\W\d])(?:[kmµμ]?gs?|gr|kilos?|(?:kilo|milli)?gram(?:me?)?s?|t|to|mt|ton(?:ne)?[sn]?|"
    r"lbs?|pounds?|oz|ounces?|cwt|кг|г|т)(?![^\W\d])|千克|公斤|克|吨"
)
_CLOCK_PARTS = ("d", "m", "hh", "mm", "ss", "in")


def _plain(header: str) -> str:
    """In lower case, without accents, and with spaces between its words."""
    text = unicodedata.normalize("NFKD", header[:200])
    text = "".join(character for character in text if not unicodedata.combining(character))
    return re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|[\s_-]+", " ", text).casefold()


def is_per_piece(header: str) -> bool:
    return bool(_PER_PIECE.search(_plain(header)))


def is_per_many_pieces(header: str) -> bool:
    """Such as "min/100 pcs"."""
    return bool(_PER_MANY.search(_plain(header)))


def is_total_time(header: str) -> bool:
    """Whether a header of times says that they are for the whole quantity.

    This outweighs a word for one piece, as in "Cycle time per batch".
    """
    return bool(_TOTAL.search(_plain(header)))


def is_documented_time(header: str) -> bool:
    """Whether it is `time`, with at most a unit."""
    words = re.findall(r"[^\W\d]+", _plain(header))
    return [word for word in words if not is_unit(word) and word not in _CLOCK_PARTS] == ["time"]


def without_extent(header: str) -> str:
    """Without the words that say whether it is per piece or a total."""
    return _TOTAL.sub(" ", _PER_PIECE.sub(" ", _plain(header)))


def counts_per_time(header: str, names_time: Callable[[str], bool]) -> bool:
    """`names_time` tells a name for a time, after which a slash only brings its unit."""
    text = _plain(header)
    for part in (bracket_of(text), text.removesuffix(bracket_of(text))):
        above, *below = re.split(_PER, part)
        if below and (word := re.match(r" ?([^\W\d]+)", below[0])):
            is_counted = re.search(rf"{_PIECES}s?\W*$", above) or not _TIME_STEM.search(above)
            is_period = is_unit(word[1]) or word[1] in ("shift", "schicht")
            if is_counted and is_period and not names_time(above):
                return True
    return bool(_RATE.search(text)) and not _TIME_STEM.search(text) and not is_per_piece(header)


def pieces_per(header: str) -> str | None:
    """The unit of time in which a header counts pieces."""
    if re.search(r"\d|thousand|hundred|dozen|\bk\b", _plain(header)):
        return None
    text = re.sub(r"\b[pu]ph\b", "pcs/h", _plain(header))
    match = re.search(rf"\b(?:{_PIECES}|qty|quantity)s? ?{_PER} ?([^\W\d]+)", text)
    return unit_in(match[1]) if match and is_unit(match[1]) else None


def is_mass(text: str) -> bool:
    """Whether it is a unit of mass, or a header with one in its brackets."""
    text = _plain(text)
    bracket = re.sub(r"\d ?to ?\d|\w+ to \w+", "", bracket_of(text))  # a scale, as in "1 to 5"
    return bool(_MASS.fullmatch(text.strip(". ")) or _MASS.search(bracket))
