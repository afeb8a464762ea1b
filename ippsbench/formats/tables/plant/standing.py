"""Tells a family that nobody has ordered from a misspelt one.

A firm keeps one table of set-ups for all its families, and a week's orders use only some of them.
"""

import difflib
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from itertools import islice

from ippsbench.errors import quoted
from ippsbench.formats.tables.plant.layouts import Entry

_LIKENESS = 0.7
_MOST_COMPARED = 100


def doubts_of_spelling(
    entries: list[Entry], unused: Mapping[str, int], needed: Collection[str]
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
