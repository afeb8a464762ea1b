"""Doubts about which column has which role."""

import re
from collections import defaultdict

from ippsbench.errors import InputError, listed, quoted
from ippsbench.formats.tables.planner.eligibility import is_mark
from ippsbench.formats.tables.planner.header import Header
from ippsbench.formats.tables.planner.measures import is_mass
from ippsbench.formats.tables.planner.table import PlannerTable
from ippsbench.formats.tables.planner.vocabulary import LOOSE, OWN_NAME, is_label, roles_of
from ippsbench.formats.tables.sheet import Row, Sheet
from ippsbench.formats.text.numbers import looks_numeric

_NAMES = ("job", "operation", "machine", "plan", "family", "worker")


def check_columns(table: PlannerTable, header: Header, sheet: Sheet, rows: list[Row]) -> None:
    for role, rivals in header.rivals.items():
        for rival in rivals if role in header.roles else ():
            _require_agreement(header, rows, role, rival)
    if header.spare:
        table.warn(
            f"ignoring the columns {listed((header.cells[i] for i in header.spare), 20)}; "
            "settle it with --column ROLE=HEADER or --column ignore=HEADER"
        )
    for index in header.spare:
        if "job" in roles_of(header.cells[index]) and _varies_within_job(header, rows, index):
            table.warn(
                f"the column {quoted(header.cells[index])} varies within one "
                f"{quoted(header.name('job'))}; if it names the job, pass --column job=HEADER"
            )
    used = [*header.roles.values(), *header.machines]
    hidden = [header.cells[index] for index in used if index in sheet.hidden_columns]
    if hidden and not table.settings.hidden:
        table.warn(
            f"the hidden columns {listed(hidden)} are read; "
            "settle it with --hidden skip or --hidden read"
        )


def _require_agreement(header: Header, rows: list[Row], role: str, rival: int) -> None:
    """Two columns with a claim to one role do no harm if they say the same."""
    own, names = header.roles[role], (header.name(role), header.cells[rival])
    if names[0] == names[1]:
        raise InputError(f"line {header.line}: the column {role!r} appears twice")
    pairs = {(cells[own], cells[rival]) for _, cells in rows}
    if role in _NAMES:
        agree = len({a for a, _ in pairs}) == len({b for _, b in pairs}) == len(pairs)
    else:
        # Of "due date" and "due time" side by side, the second is the hour of the first.
        agree = role in ("due", "release") or all(a == b for a, b in pairs)
    if not agree:
        raise InputError(
            f"line {header.line}: {quoted(names[0])} and {quoted(names[1])} could each be the "
            f"{role}; choose with --column {role}=HEADER"
        )


def _varies_within_job(header: Header, rows: list[Row], column: int) -> bool:
    pairs = {(cells[header.roles["job"]], cells[column]) for _, cells in rows if cells[column]}
    return len(pairs) > len({job for job, _ in pairs})


def drop_masses(table: PlannerTable, header: Header, rows: list[Row]) -> None:
    """A weight in kilograms is no priority. Its unit is in its header, or in the next column."""
    if "weight" not in header.roles or "weight" in dict(table.settings.columns):
        return
    after = header.roles["weight"] + 1
    beside = {cells[after] for _, cells in rows if len(cells) > after} - {""}
    is_named = after in (header.roles.get(role) for role in _NAMES)
    if is_mass(header.name("weight")) or (beside and not is_named and all(map(is_mass, beside))):
        table.drop(
            "weight", "which holds masses; if they are priorities, pass --column weight=HEADER"
        )


def _words(cells: list[str]) -> set[str]:
    return set(re.findall(r"\w+", " ".join(set(cells))))


def check_optional_roles(table: PlannerTable, header: Header) -> None:
    """A header such as "route" or "position" has its role only if the cells fit it."""
    if header.ranks.get("after", OWN_NAME) > OWN_NAME:
        words = _words(table.columns["after"])
        if words and not words & _words(table.columns["operation"]):
            table.drop("after", "which names no operation")
    if header.ranks.get("worker", OWN_NAME) > OWN_NAME and not is_label(header.name("worker")):
        cells = set(table.columns["worker"])
        if all(looks_numeric(cell) or is_mark(cell) for cell in cells):
            table.drop("worker", "which holds numbers; for names, pass --column worker=HEADER")
    numbers = set(table.columns.get("sequence", ()))
    if not all(any(map(str.isdigit, number)) for number in numbers):
        table.drop("sequence", "which does not number every step")
    if header.ranks.get("plan", OWN_NAME) < LOOSE - 1:
        return
    plans: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for job, plan, operation in table.names():
        plans[job][plan].add(operation)
    several = [own for own in plans.values() if len(own) > 1]
    if all(len(steps) == 1 for own in several for steps in own.values()):
        table.drop("plan", "unless --column plan=HEADER says that it names alternative routes")
    else:
        table.warn(
            f"the column {quoted(header.name('plan'))} is read as alternative routes, of which "
            "each job takes one; settle it with --column plan=HEADER or --column ignore=HEADER"
        )
