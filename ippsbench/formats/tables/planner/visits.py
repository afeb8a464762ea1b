"""Tells a step that a route visits again from a further option of the same step."""

from collections import Counter
from itertools import pairwise
from typing import NamedTuple

from ippsbench.errors import InputError, quoted
from ippsbench.formats.tables.planner.table import Option, PlannerTable


def name_visits(table: PlannerTable) -> None:
    """Give each later visit a name of its own, such as "sand (2)"."""
    starts = (
        _numbered_visits(table)
        if table.follows_sequence and not table.settings.repeats
        else _listed_visits(table)
    )
    taken = {(row.cells["job"], row.cells["operation"]) for row in table.rows}
    names: dict[tuple[tuple[str, ...], int], str] = {}
    counts: Counter[tuple[str, ...]] = Counter()
    for row, visit in zip(table.rows, starts, strict=False):
        job, _, name = key = row.step[:3]
        if (key, visit) not in names:
            counts[key] += 1
            while counts[key] > 1 and (job, f"{name} ({counts[key]})") in taken:
                counts[key] += 1
            names[key, visit] = f"{name} ({counts[key]})" if counts[key] > 1 else name
        if names[key, visit] != name and "after" in table.headers:
            raise InputError(
                f"{row.place}: {quoted(name)} is visited again, so 'after' cannot tell its visits "
                "apart; give each a name of its own"
            )
        row.cells["operation"] = names[key, visit]
    if counts and max(counts.values()) > 1:
        table.summary.append("a repeated step is a further visit")


def _numbered_visits(table: PlannerTable) -> list[int]:
    """Unless it keeps one number, a step that only changes machine may be a list of options."""
    for above, row in pairwise(table.rows):
        is_renumbered = above.step[:3] == row.step[:3] and above.step != row.step
        if is_renumbered and above.cells["machine"] != row.cells["machine"]:
            table.warn(
                f"{row.place}: operation {quoted(row.cells['operation'])} has a new number, and is "
                "read as a further visit; if it is a further option, pass --repeats options"
            )
            break
    numbers: dict[str, int] = {}
    return [numbers.setdefault(row.cells["sequence"], len(numbers)) for row in table.rows]


class _Repeat(NamedTuple):
    """A row whose step was named before. The lower the rank, the likelier it is a further visit."""

    rank: int
    position: int
    first: Option


_OTHER_TIME, _SAME_ROW, _RETURN = range(3)


def _listed_visits(table: PlannerTable) -> list[int]:
    """For each row, where its visit starts. Empty if every repeat is an option."""
    if table.settings.repeats == "options":
        return []
    starts, repeats = _find_repeats(table.rows, is_listed="after" not in table.headers)
    if table.settings.repeats == "visits":
        return starts
    if not repeats:
        return []
    rank, position, first = min(repeats, key=lambda repeat: repeat[:2])
    row = table.rows[position]
    reading = "a further visit" if rank == _OTHER_TIME else "the same step, done once"
    table.warn(
        f"{row.place}: operation {quoted(row.cells['operation'])} of job "
        f"{quoted(row.cells['job'])} is also on {first.place}, and is read as {reading}; "
        "settle it with --repeats visits or --repeats options"
    )
    return starts if rank == _OTHER_TIME else []


def _find_repeats(rows: list[Option], is_listed: bool) -> tuple[list[int], list[_Repeat]]:
    latest: dict[tuple[str, ...], tuple[str, int, set[str]]] = {}
    firsts: dict[tuple[str, ...], Option] = {}
    by_machine: dict[tuple[str, ...], Option] = {}
    starts, repeats = [], []
    for position, row in enumerate(rows):
        step, name, machine = row.step[:3], row.cells["operation"], row.cells["machine"]
        first, twin = firsts.setdefault(step, row), by_machine.setdefault((*step, machine), row)
        current, start, machines = latest.get(step[:2], ("", 0, set()))
        has_returned = is_listed and first is not row and current != name
        if twin is not row and twin.time == row.time:
            repeats.append(_Repeat(_SAME_ROW, position, twin))
        elif has_returned:
            repeats.append(_Repeat(_RETURN if twin is row else _OTHER_TIME, position, first))
        if current != name or machine in machines:
            _, start, machines = latest[step[:2]] = name, position, set()
        machines.add(machine)
        starts.append(start)
    return starts, repeats
