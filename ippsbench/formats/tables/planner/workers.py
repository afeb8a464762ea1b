"""The column that names who works an option. A cell may list several, of whom any one will do."""

import re
from collections.abc import Iterable

from ippsbench.errors import InputError, quoted
from ippsbench.formats.tables.planner.machine_lists import NO_SEPARATOR
from ippsbench.formats.tables.planner.table import PlannerTable

_NOBODY = re.compile(r"[-\u2013\u2014]*|none|n/a", re.IGNORECASE)
_NUMBERED = re.compile(r"([^\W\d]+-?)\d+(?: ?[,/] ?\1\d+)+")
_DOUBTFUL = re.compile(r"[,/+&\n]| (?:or|and) |^(?:any|all|\*)$", re.IGNORECASE)


def worker_lists(cells: Iterable[str]) -> dict[str, list[str]]:
    """The cells that are plainly lists. A person's name may hold a space or a comma."""
    lists = {}
    for cell in cells:
        separator = "[,/]" if _NUMBERED.fullmatch(cell) else "[;|]"
        parts = [part.strip() for part in re.split(separator, cell) if part.strip()]
        if parts and parts != [cell]:
            lists[cell] = parts
    return lists


def split_workers(table: PlannerTable) -> None:
    """Give each worker a row. A blank cell, or a dash, means that no worker is needed."""
    if "worker" not in table.columns:
        return
    cells = table.columns["worker"]
    places = {cells[row]: table.place(row) for row in table.distinct("worker").rows}
    lists = {cell: [""] for cell in places if _NOBODY.fullmatch(cell)}
    named = [cell for cell in places if cell not in lists]
    if table.settings.machine_separator != NO_SEPARATOR:
        lists |= worker_lists(named)
        for cell in [cell for cell in named if cell not in lists and _DOUBTFUL.search(cell)][:1]:
            table.warn(
                f"{places[cell]}: {quoted(cell)} is read as one worker; if any one of several "
                "will do, list them, as in 'Ada;Bo'"
            )
    crews = [lists.get(cell, [cell]) for cell in cells]
    table.select([row for row, crew in enumerate(crews) for _ in crew])
    table.columns["worker"] = [worker for crew in crews for worker in crew]
    if both := set(table.columns["worker"]).intersection(table.columns["machine"]):
        place = table.place(table.columns["worker"].index(min(both)))
        raise InputError(f"{place}: {quoted(min(both))} is the name of both a machine and a worker")
