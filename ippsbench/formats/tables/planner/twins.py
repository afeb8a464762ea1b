"""Names that are probably one name typed in two ways."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator

from ippsbench.errors import quoted
from ippsbench.formats.tables.planner.table import Option, PlannerTable

_SHORTEST_MISSPELT, _LONGEST_MISSPELT = 5, 40


def warn_of_near_twins(table: PlannerTable) -> None:
    for role in ("machine", "job", "plan", "operation"):
        groups: dict[tuple[str, ...], dict[str, list[Option]]] = defaultdict(dict)
        depth = {"plan": 1, "operation": 2}.get(role, 0)
        for row in table.rows:
            if name := row.cells.get(role):
                groups[row.step[:depth] if depth else ()].setdefault(name, []).append(row)
        for names, (usual, odd) in ((n, t) for n in groups.values() for t in _twins(n, depth == 0)):
            table.warn(
                f"{names[odd][0].place}: {quoted(usual)} and {quoted(odd)} are read as two "
                f"different {role}s; if they are one, spell them alike"
            )
            break


def _bare(name: str) -> str:
    """Without case, accents, punctuation, or zeros that do not change a number."""
    if name.isdigit() and name[0] != "0":
        return name
    letters = unicodedata.normalize("NFKD", name.casefold().removesuffix(".0"))
    text = "".join(character for character in letters if not unicodedata.combining(character))
    return re.sub(r"(?<!\d)0+(?=\d)|(?<!\d)[\W_]+|[\W_](?![\W_]*\d)", "", text[:200]) or name


def _twins(names: dict[str, list[Option]], with_slips: bool) -> Iterator[tuple[str, str]]:
    seen: dict[str, str] = {}
    for name in names:
        if (twin := seen.setdefault(_bare(name), name)) != name:
            yield twin, name
    for bare, name in seen.items() if with_slips else ():
        for slip in _slips(bare):
            if slip in seen and slip != bare:
                rare, usual = sorted((name, seen[slip]), key=lambda own: len(names[own]))
                if len(names[rare]) == 1 and len(names[usual]) > 1:
                    yield usual, rare


def _slips(name: str) -> Iterator[str]:
    """With a letter dropped, or two swapped. A last letter may be a suffix, as in "millB"."""
    for at in range(len(name) - 1) if _SHORTEST_MISSPELT <= len(name) <= _LONGEST_MISSPELT else ():
        if name[at : at + 2].isalpha():
            yield name[:at] + name[at + 1 :]
            yield name[:at] + name[at + 1] + name[at] + name[at + 2 :]
