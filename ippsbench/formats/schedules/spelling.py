"""Gives a table's cells the instance's own spelling, which reading a table tidies away."""

import unicodedata
from collections import defaultdict
from typing import Any

from ippsbench.formats.schedules.stated import Row
from ippsbench.problem.instance import Instance

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\ufeff"))


def tidied(name: str) -> str:
    """The same for a name and for the cell that it becomes."""
    visible = unicodedata.normalize("NFC", name.translate(_INVISIBLE))
    return " ".join(visible.split()).lstrip("' ")


def names_in(instance: Instance) -> dict[str, set[str]]:
    """What each text column of a schedule may hold."""
    operations = [op for job in instance.jobs for op in job.operations]
    unique = {op.name for op in operations}
    return {
        "job": {job.name for job in instance.jobs},
        "operation": unique | {op.shown_name for op in operations},
        "machine": set(instance.machines),
        "worker": set(instance.workers),
        "plan": {op.plan for op in operations if op.plan},
        "unique_name": unique,
    }


def respelled(rows: list[Row], names: dict[str, set[str]]) -> list[Row]:
    """A cell that is no name, but the tidied form of exactly one, means that one."""
    for column, own in names.items():
        if not (unrecognised := {getattr(row, column) for row in rows} - own - {None, ""}):
            continue
        spellings = defaultdict(list)
        for name in own:
            spellings[tidied(name)].append(name)
        meant: dict[str, Any] = {
            cell: found[0] for cell in unrecognised if len(found := spellings[tidied(cell)]) == 1
        }
        rows = [
            row._replace(**{column: meant[cell]})
            if (cell := getattr(row, column)) in meant
            else row
            for row in rows
        ]
    return rows
