"""Reads each job's release date, due date and weight."""

from dataclasses import replace

from ippsbench.errors import InputError, located, quoted
from ippsbench.formats.draft import DraftJob
from ippsbench.formats.tables.planner.table import Option, PlannerTable
from ippsbench.formats.tables.planner.vocabulary import OF_JOB
from ippsbench.formats.tables.sheet import require_sound
from ippsbench.formats.text.durations import (
    in_unit,
    parse_amount,
    unit_in,
)
from ippsbench.problem.units import Time


def read_job_columns(table: PlannerTable, jobs: dict[str, DraftJob]) -> dict[str, str]:
    """Return why a column could not be read, for those that only some objectives need."""
    unread = {}
    for role in [role for role in OF_JOB if role in table.headers]:
        try:
            cells = _job_values(table, role)
        except InputError as error:
            if role == "release":
                hint = f"--column ignore={quoted(table.headers[role])} leaves the column out"
                raise InputError(f"{error}; {hint}") from None
            unread[role] = f"{table.source}: {error}"
            table.warn(f"ignoring the column {role!r}, which holds more than numbers")
            continue
        first: dict[str, Time] = {}
        for row, value in cells:
            job = row.cells["job"]
            if value < 0:
                raise InputError(f"{row.place}: the {role} {value} is negative")
            if first.setdefault(job, value) != value:
                raise InputError(
                    f"{row.place}: job {quoted(job)} has two values for {role}: {first[job]} "
                    f"and {value}"
                )
            setattr(jobs[job], role, value)
    return unread


def _job_values(table: PlannerTable, role: str) -> list[tuple[Option, Time]]:
    # The times alone decide their decimal mark; another column's may only settle its own.
    own, unit = replace(table, mark=table.mark_of(role)), unit_in(table.headers[role])
    values = []
    for row in (row for row in table.rows if row.cells[role]):
        with located(f"{row.place}, column {role!r}"):
            require_sound(cell := row.cells[role], "it")
            if role == "weight":
                values.append((row, own.number(cell)))
                continue
            amount = parse_amount(cell, unit, own.number)
            if amount.unit and not unit and not table.unit:
                raise InputError(f"{quoted(cell)} has a unit, but the times have none; name theirs")
            values.append((row, in_unit(amount, table.unit)))
    return values
