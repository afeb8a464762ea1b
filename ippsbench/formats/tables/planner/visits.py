"""Tells a step that a route visits again from a further option of the same step."""

from collections import Counter
from collections.abc import Hashable
from itertools import pairwise
from typing import NamedTuple

from ippsbench.errors import InputError, quoted
from ippsbench.formats.tables.planner.table import PlannerTable


def name_visits(table: PlannerTable, blocks: list[range]) -> bool:
    """Give each later visit a name of its own, such as "sand (2)". Return whether there is one."""
    if not _has_repeats(table, blocks):
        return False
    starts = (
        _numbered_visits(table)
        if table.follows_sequence and not table.settings.repeats
        else _listed_visits(table)
    )
    taken = set(zip(table.columns["job"], table.columns["operation"], strict=True))
    names: dict[tuple[tuple[str, ...], int], str] = {}
    counts: Counter[tuple[str, ...]] = Counter()
    for row, (key, visit) in enumerate(zip(table.names(), starts, strict=False)):
        job, _, name = key
        if (key, visit) not in names:
            counts[key] += 1
            while counts[key] > 1 and (job, f"{name} ({counts[key]})") in taken:
                counts[key] += 1
            names[key, visit] = f"{name} ({counts[key]})" if counts[key] > 1 else name
        if names[key, visit] != name and "after" in table.headers:
            raise InputError(
                f"{table.place(row)}: {quoted(name)} is visited again, so 'after' cannot tell its "
                "visits apart; give each a name of its own"
            )
        table.columns["operation"][row] = names[key, visit]
    if is_visited_again := max(counts.values(), default=0) > 1:
        table.summary.append("a repeated step is a further visit")
    return is_visited_again


def _has_repeats(table: PlannerTable, blocks: list[range]) -> bool:
    """False if each operation is one block, with one step number and no machine twice."""
    jobs, plans, names, numbers = map(table.column, ("job", "plan", "operation", "sequence"))
    firsts = (block.start for block in blocks)
    if len({(jobs[row], plans[row], names[row]) for row in firsts}) < len(blocks):
        return True
    machines = table.modes()
    return any(
        len(set(machines[rows.start : rows.stop])) < len(rows)
        or (table.follows_sequence and len(set(numbers[rows.start : rows.stop])) > 1)
        for rows in blocks
        if len(rows) > 1
    )


def _numbered_visits(table: PlannerTable) -> list[int]:
    """Unless it keeps one number, a step that only changes machine may be a list of options."""
    machines = table.modes()
    for row, (above, step) in enumerate(pairwise(table.steps()), start=1):
        if above[:3] == step[:3] and above != step and machines[row - 1] != machines[row]:
            table.warn(
                f"{table.place(row)}: operation {quoted(step[2])} has a new number, and is "
                "read as a further visit; if it is a further option, pass --repeats options"
            )
            break
    numbers: dict[str, int] = {}
    return [numbers.setdefault(cell, len(numbers)) for cell in table.columns["sequence"]]


class _Repeat(NamedTuple):
    """A row whose step was named before. The lower the rank, the likelier it is a further visit."""

    rank: int
    row: int
    first: int


_OTHER_TIME, _SAME_ROW, _RETURN = range(3)


def _listed_visits(table: PlannerTable) -> list[int]:
    """For each row, where its visit starts. Empty if every repeat is an option."""
    if table.settings.repeats == "options":
        return []
    starts, repeats = _find_repeats(table, is_listed="after" not in table.headers)
    if table.settings.repeats == "visits":
        return starts
    if not repeats:
        return []
    rank, row, first = min(repeats)
    reading = "a further visit" if rank == _OTHER_TIME else "the same step, done once"
    table.warn(
        f"{table.place(row)}: operation {quoted(table.columns['operation'][row])} of job "
        f"{quoted(table.columns['job'][row])} is also on {table.place(first)}, and is read as "
        f"{reading}; settle it with --repeats visits or --repeats options"
    )
    return starts if rank == _OTHER_TIME else []


def _find_repeats(table: PlannerTable, is_listed: bool) -> tuple[list[int], list[_Repeat]]:
    latest: dict[tuple[str, ...], tuple[str, int, set[Hashable]]] = {}
    firsts: dict[tuple[str, ...], int] = {}
    by_machine: dict[tuple[Hashable, ...], int] = {}
    starts, repeats, modes = [], [], table.modes()
    for row, step in enumerate(table.names()):
        name, machine = step[2], modes[row]
        first, twin = firsts.setdefault(step, row), by_machine.setdefault((*step, machine), row)
        current, start, machines = latest.get(step[:2], ("", 0, set()))
        has_returned = is_listed and first != row and current != name
        if twin != row and table.times[twin] == table.times[row]:
            repeats.append(_Repeat(_SAME_ROW, row, twin))
        elif has_returned:
            repeats.append(_Repeat(_RETURN if twin == row else _OTHER_TIME, row, first))
        if current != name or machine in machines:
            _, start, machines = latest[step[:2]] = name, row, set()
        machines.add(machine)
        starts.append(start)
    return starts, repeats
