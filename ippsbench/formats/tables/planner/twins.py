"""Names that are probably one name typed in two ways."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator

from ippsbench.errors import quoted
from ippsbench.formats.tables.planner.table import PlannerTable

_SHORTEST_MISSPELT, _LONGEST_MISSPELT = 5, 40
_IMMATERIAL = re.compile(r"(?<!\d)0+(?=\d)|(?<!\d)[\W_]+|[\W_](?![\W_]*\d)")


def warn_of_near_twins(table: PlannerTable) -> None:
    for role in ("machine", "worker", "job", "plan", "operation"):
        for row, usual, odd in _twins_in_column(table, role):
            table.warn(
                f"{table.place(row)}: {quoted(usual)} and {quoted(odd)} are read as two "
                f"different {role}s; if they are one, spell them alike"
            )
            break


def _twins_in_column(table: PlannerTable, role: str) -> Iterator[tuple[int, str, str]]:
    """Each with the first row of the odd one. Plans and operations are twins only in one job."""
    cells, depth = table.columns.get(role, []), {"plan": 1, "operation": 2}.get(role, 0)
    if not depth:
        yield from ((cells.index(b), a, b) for a, b in _twins(cells, with_slips=True))
        return
    names = set(cells)
    if len(set(map(_bare, names))) == len(names):
        return
    groups: dict[tuple[str, ...], dict[str, int]] = defaultdict(dict)
    for row, key in enumerate(table.names()):
        if cells[row]:
            groups[key[:depth]].setdefault(cells[row], row)
    for rows in groups.values():
        yield from ((rows[b], a, b) for a, b in _twins(rows, with_slips=False))


def _bare(name: str) -> str:
    """Without case, accents, punctuation, or zeros that do not change a number."""
    if name.isdigit() and name[0] != "0":
        return name
    text = name.casefold().removesuffix(".0")
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text)
        text = "".join(character for character in letters if not unicodedata.combining(character))
    return _IMMATERIAL.sub("", text[:200]) or name


def _twins(cells: Collection[str], with_slips: bool) -> Iterator[tuple[str, str]]:
    uses: Counter[str] = Counter()
    seen: dict[str, str] = {}
    for name in dict.fromkeys(cells):
        if (twin := seen.setdefault(_bare(name), name)) != name:
            yield twin, name
    for bare, name in seen.items() if with_slips else ():
        for slip in _slips(bare):
            if slip in seen and slip != bare:
                uses = uses or Counter(cells)
                rare, usual = sorted((name, seen[slip]), key=uses.__getitem__)
                if uses[rare] == 1 and uses[usual] > 1:
                    yield usual, rare


def _slips(name: str) -> Iterator[str]:
    """With a letter dropped, or two swapped. A last letter may be a suffix, as in "millB"."""
    for at in range(len(name) - 1) if _SHORTEST_MISSPELT <= len(name) <= _LONGEST_MISSPELT else ():
        if name[at : at + 2].isalpha():
            yield name[:at] + name[at + 1 :]
            yield name[:at] + name[at + 1] + name[at] + name[at + 2 :]
