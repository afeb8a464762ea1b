"""Tells a family that nobody has ordered from a misspelt one.

A firm keeps one table of set-ups for all its families, and a week's orders use only some of them.
"""

import difflib
import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from itertools import islice

from ippsbench.errors import quoted
from ippsbench.formats.tables.plant.layouts import RuleEntry

START_WORDS = ("", "start", "initial")
_LIKENESS = 0.7
_MOST_COMPARED = 100
_WILDCARD = re.compile(
    r"\*|其他|其它|\b(any\w*|all|every\w*|each|others?|rest|remaining|else|otherwise|default|same|"
    r"different|alle|andere|sonstige|autres?|tous|otros?|todos)\b"
)
_START = re.compile(
    r"\b(start\w*|initial|begin\w*|first|idle|empty|clean|cleaned|cold|none|nothing|leer|anfang)\b"
)
_LONGEST_NAME = 8
"""In words, of a family that is sought within another's name."""


def doubts_of_spelling(
    entries: list[RuleEntry], unused: Mapping[str, int], needed: Collection[str]
) -> Iterator[str]:
    """`unused` has the line of each name that no operation has as its family.

    `needed` holds the families that run on the table's machines.
    """
    followers: dict[str, set[str]] = defaultdict(set)
    for entry in entries:
        followers[entry.origin].update(entry.targets)
    targets = set().union(*followers.values())

    def doubt(name: str, reason: str) -> str:
        return (
            f"line {unused[name]}: no operation has the family {quoted(name)}, so its set-ups are "
            f"left out, {reason}"
        )

    for name in islice(unused, _MOST_COMPARED):
        # Two families have a set-up between them, whereas two spellings of one have none.
        apart = {
            family.casefold(): family
            for family in needed
            if family not in followers.get(name, ()) and name not in followers.get(family, ())
        }
        for like in difflib.get_close_matches(name.casefold(), apart, 1, _LIKENESS):
            yield doubt(
                name,
                f"but it resembles {quoted(apart[like])}; spell them alike if they are one, and "
                "otherwise state the set-up between them",
            )
    for family in needed:
        if family not in followers and family not in targets:
            yield doubt(
                next(iter(unused)),
                f"and the table does not list {quoted(family)}; spell them alike if they are one, "
                f"and otherwise add {quoted(family)}, with 0 if it needs no set-up",
            )
    for name in unused:
        if (name in followers) != (name in targets):
            side = "from" if name in followers else "to"
            yield doubt(
                name,
                f"and it stands under {side!r} only; mend its spelling, write 'start' for a "
                "machine's first set-up, or list it on both sides",
            )
    by_words = {_words(family): family for family in needed}
    for name in unused:
        if reason := _wider_meaning(name, by_words):
            yield doubt(name, f"{reason}; if it is only a family with no orders, delete it")


def _words(name: str) -> tuple[str, ...]:
    return tuple(re.findall(r"[^\W_]+", name.casefold()))


def _wider_meaning(name: str, families: Mapping[tuple[str, ...], str]) -> str | None:
    """Why set-ups under this name may apply to the families that are ordered."""
    text, words = name.casefold().replace("_", " "), _words(name)
    if text in START_WORDS:
        return None  # its row is read, and only the column that leads back to it is left out
    if _WILDCARD.search(text):
        return "but it may stand for several families, each of which needs its own set-ups"
    if _START.search(text):
        return "but it may mean a machine's first set-up, for which the name is 'start'"
    for first in range(len(words)):
        for size in range(1, _LONGEST_NAME + 1):
            if family := families.get(words[first : first + size]):
                return f"but it may include {quoted(family)}, which needs its own set-ups"
    return None
