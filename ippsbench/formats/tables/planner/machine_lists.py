"""Cells that list several machines, with one time for all or a list of times."""

import re
from collections import Counter
from collections.abc import Collection
from itertools import product

from ippsbench.errors import InputError, located, quoted
from ippsbench.formats.tables.planner.table import PlannerTable

NO_SEPARATOR = "none"
_PLAIN = re.compile(r"[;|\uff1b\u3001\uff0c]")
# A comma in a name has a space after it, or digits on both sides.
_TIGHT_COMMA = re.compile(r"(?<!\d),(?! )|,(?=[^\d ])")
_DOUBTFUL = (",", "/", r"\n", r" (?:or|oder|ou) |或", r"\s+")
_STANDS_FOR_MANY = re.compile(
    r"any|all|alle|-+|\*|\?|(\D+)\d+ ?(-|\.\.+| to ) ?\1\d+", re.IGNORECASE
)
_TOGETHER = re.compile(r"[+&]| (?:and|und|et) ")
_BRACKETED = re.compile(r"\[(.*)\]|\{(.*)\}|\((.*,.*)\)", re.DOTALL)


def split_machines(table: PlannerTable) -> None:
    if table.is_wide or table.settings.machine_separator == NO_SEPARATOR:
        return
    machines, times = table.columns["machine"], table.columns["time"]
    cells = {machines[row]: table.place(row) for row in table.distinct("machine").rows}
    if separator := table.settings.machine_separator:
        split = {cell: _parts(re.escape(separator), _unbracketed(cell) or cell) for cell in cells}
        lists = {cell: parts for cell, parts in split.items() if parts and parts != [cell]}
    else:
        lists = machine_lists(cells)
        _warn_of_doubts(table, cells, lists)
    if not lists:
        return
    table.summary.append("lists of machines in a cell")
    # "5,7" is two times only if commas also part the machines, and the counts always agree.
    commas_part_times = all(
        time.count(",") == cell.count(",") for cell, time in zip(machines, times, strict=True)
    )
    if commas_part_times and table.usual_mark == "," and table.mark != ".":
        commas_part_times = False
        if not table.mark and any("," in time for time in times):
            table.warn(
                "commas in the times are read as decimal marks; for lists, pass --decimal-mark ."
            )
    commas_part_times = commas_part_times and table.mark != ","
    distinct, options = table.distinct("machine", "time"), []
    for row in distinct.rows:
        if parts := lists.get(machines[row]):
            with located(table.place(row)):
                own = _times(times[row], len(parts), commas_part_times)
            options.append(list(zip(parts, own, strict=True)))
        else:
            options.append([(machines[row], times[row])])
    options = distinct.spread(options)
    table.select([row for row, pairs in enumerate(options) for _ in pairs])
    table.columns["machine"] = [machine for pairs in options for machine, _ in pairs]
    table.columns["time"] = [time for pairs in options for _, time in pairs]


def _parts(pattern: str | re.Pattern[str], cell: str) -> list[str]:
    return [part.strip() for part in re.split(pattern, cell) if part.strip()]


def machine_lists(cells: Collection[str]) -> dict[str, list[str]]:
    """The cells that are plainly lists, each with its machines."""
    lists = {}
    uses = Counter(part for cell in cells for part in set(_parts(",", cell)))
    for cell in cells:
        inner = _unbracketed(cell) or ""
        parts = _parts("[,;|]" if re.search("[,;|]", inner) else r"\s+", inner)
        if parts and (re.search("[,;|'\"]", inner) or len(parts) == 1 or _are_a_series(parts)):
            lists[cell] = [part.strip("'\"") for part in parts]
        elif _PLAIN.search(cell) and (parts := _parts(f"{_PLAIN.pattern}|,", cell)):
            lists[cell] = parts
        elif _TIGHT_COMMA.search(cell) and any(uses[part] > 1 for part in _parts(",", cell)):
            lists[cell] = _parts(",", cell)
    if all(len(parts) == 1 for parts in lists.values()):
        lists = {}
    # A series such as M1 and M2 makes its parts known, for the lists that are not one.
    for needs_series in (True, False):
        known = {name for cell in cells for name in lists.get(cell, [cell])}
        for pattern, cell in product(_DOUBTFUL, cells):
            if cell not in lists and len(parts := _parts(pattern, cell)) > 1:
                is_series = _are_a_series(parts) and (pattern != "/" or not parts[0].isdigit())
                if is_series if needs_series else known.issuperset(parts):
                    lists[cell] = parts
    return lists


def _unbracketed(cell: str) -> str | None:
    match = _BRACKETED.fullmatch(cell)
    return match and match[match.lastindex or 0]


def _are_a_series(parts: list[str]) -> bool:
    """Such as M1 and M2."""
    stems = {part.rstrip("0123456789") for part in parts}
    return len(stems) == 1 and not stems & set(parts) and len(set(parts)) == len(parts)


def _warn_of_doubts(
    table: PlannerTable, cells: dict[str, str], lists: dict[str, list[str]]
) -> None:
    """`cells` gives the place of each."""
    known = {name for cell in cells for name in lists.get(cell, [cell])}
    doubts = [
        cell for cell in cells if cell not in lists and re.search("|".join(_DOUBTFUL[:-1]), cell)
    ]
    for cell in doubts[:1]:
        table.warn(
            f"{cells[cell]}: {quoted(cell)} is read as one machine; if it is a list, pass "
            "its separator with --machine-separator, and if not, --machine-separator none"
        )
    for cell in [cell for cell in cells if _STANDS_FOR_MANY.fullmatch(cell)][:1]:
        table.warn(
            f"{cells[cell]}: {quoted(cell)} is read as one machine; if it stands for "
            "several, list them, as in 'M1;M2'"
        )
    for cell, place in cells.items():
        parts = _parts(_TOGETHER, cell)
        if len(parts) > 1 and (known.intersection(parts) or _are_a_series(parts)):
            table.warn(
                f"{place}: {quoted(cell)} is read as a machine of its own, since no operation "
                "can hold two at once; if either will do, pass --machine-separator"
            )
            break


def _times(cell: str, machines: int, commas_part_times: bool) -> list[str]:
    """The time on each of so many machines."""
    inner = _unbracketed(cell)
    pattern = r"[;|/\n\uff1b\u3001\uff0c]|, |(?<=\d) +(?=\d(?!\d\d(?!\d)))"
    times = _parts(f"{pattern}|," if inner or commas_part_times else pattern, inner or cell) or [
        cell
    ]
    if len(times) not in (1, machines):
        raise InputError(f"it lists {machines} machines but {len(times)} times")
    return [times[0] if inner else cell] * machines if len(times) == 1 else times
