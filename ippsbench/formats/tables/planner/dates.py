"""Reads each job's release date, due date and weight."""

from collections.abc import Iterable

from ippsbench.errors import InputError, quoted
from ippsbench.formats.dating import DateReader
from ippsbench.formats.draft import DraftJob
from ippsbench.formats.tables.planner.table import PlannerTable
from ippsbench.formats.tables.planner.vocabulary import OF_JOB
from ippsbench.formats.tables.sheet import require_sound
from ippsbench.formats.text.date_numbers import doubt_of_dates
from ippsbench.formats.text.dates import looks_like_date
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
            values = _job_values(table, role)
        except InputError as error:
            if role == "release" or (role == "due" and table.settings.begin):
                hint = f"--column ignore={quoted(table.headers[role])} leaves the column out"
                raise InputError(f"{error}; {hint}") from None
            unread[role] = f"{table.source}: {error}"
            how = "times since the start, or dates and --begin"
            table.warn(
                f"ignoring the column {role!r}, which holds more than numbers; "
                f"to use it, give {'numbers' if role == 'weight' else how}"
            )
            continue
        first: dict[str, Time] = {}
        for row, value in values.items():
            job = table.columns["job"][row]
            if value < 0:
                raise InputError(f"{table.place(row)}: the {role} {value} is negative")
            if first.setdefault(job, value) != value:
                raise InputError(
                    f"{table.place(row)}: job {quoted(job)} has two values for {role}: "
                    f"{first[job]} and {value}"
                )
            setattr(jobs[job], role, value)
        header, cells = table.headers[role], table.columns[role]
        numbers = [value for row, value in values.items() if not looks_like_date(cells[row])]
        if role != "weight" and (
            doubt := doubt_of_dates(header, numbers, table.unit, lambda: _work(jobs.values()))
        ):
            table.warn(doubt)
    return unread


def _dates(table: PlannerTable) -> list[str]:
    return [*table.columns.get("release", ()), *table.columns.get("due", ())]


def _work(jobs: Iterable[DraftJob]) -> Time:
    return sum(max(operation.times()) for job in jobs for operation in job.operations)


def _job_values(table: PlannerTable, role: str) -> dict[int, Time]:
    """By row, for the rows that say something new of their job."""
    cells, unit = table.columns[role], unit_in(table.headers[role])
    rows = [row for row in table.distinct("job", role).rows if cells[row]]
    # The times alone decide their decimal mark; another column's may only settle its own.
    number = table.number_reader(role, rows)
    dates, values = (
        DateReader(table.settings, table.unit, _dates(table)),
        {},
    )
    for row in rows:
        place = f"{table.place(row)}, column {role!r}"
        try:
            require_sound(cell := cells[row], "it")
            if role == "weight":
                values[row] = table.rounded(number(cell), place)
                continue
            if dates.is_date(cell):
                values[row] = dates.time(cell, is_end=role == "due")
                continue
            amount = parse_amount(cell, unit, number)
            if amount.unit and not unit and not table.unit:
                raise InputError(f"{quoted(cell)} has a unit, but the times have none; name theirs")
            values[row] = table.rounded(in_unit(amount, table.unit), place)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
    return values
