"""A sheet of each step's machine beside a sheet of its time, with a row per job."""

from typing import NamedTuple

from ippsbench.errors import InputError, located, quoted
from ippsbench.formats.tables.planner.body import visible_rows
from ippsbench.formats.tables.planner.eligibility import is_mark
from ippsbench.formats.tables.planner.header import is_time
from ippsbench.formats.tables.planner.table import PlannerTable
from ippsbench.formats.tables.planner.vocabulary import mentions, numbered, roles_of
from ippsbench.formats.tables.plant.grids import sheet_grid
from ippsbench.formats.tables.plant.layouts import kind_of
from ippsbench.formats.tables.sheet import Row, Sheet, require_sound
from ippsbench.formats.text.durations import bracket_of


class _Matrix(NamedTuple):
    title: str
    top: list[str]
    jobs: dict[str, Row]


def find_pair(sheets: dict[str, Sheet]) -> tuple[str, str] | None:
    """The titles of the machines' sheet and the times' sheet."""
    titles = [title for title, sheet in sheets.items() if sheet.rows and not kind_of(title)]
    times = [title for title in titles if mentions(title, "time")]
    others = [title for title in titles if title not in times]
    machines = [title for title in others if mentions(title, "machine")] or [
        title for title in others if mentions(title, "sequence") or mentions(title, "plan")
    ]
    return (machines[0], times[0]) if len(machines) == len(times) == 1 else None


def read_pair(table: PlannerTable, sheets: dict[str, Sheet], titles: tuple[str, str]) -> None:
    machine_rows, time_rows = (_rows(table, title, sheets[title]) for title in titles)
    has_header, has_labels = _margins(machine_rows, time_rows)
    machines = _matrix(titles[0], machine_rows, has_header, has_labels)
    times = _matrix(titles[1], time_rows, has_header, has_labels)
    for job in sorted(machines.jobs.keys() ^ times.jobs.keys())[:1]:
        lacking = titles[job in machines.jobs]
        raise InputError(f"sheet {quoted(lacking)} has no row for job {quoted(job)}")
    columns = _machine_columns(machines, times)
    if columns and machines.top == times.top:
        table.warn(
            "both sheets have machines' names across the top, and each time is read as that of the "
            "step in the same cell; if it is the time on the column's machine, head the "
            "steps 1, 2, 3"
        )
        columns = {}
    table.summary.append(
        f"machines from sheet {quoted(titles[0])} and times by {'machine' if columns else 'step'} "
        f"from sheet {quoted(titles[1])}"
    )
    table.columns = {role: [] for role in ("job", "operation", "machine", "time", "unit")}
    for job, (_, route) in machines.jobs.items():
        line, own = times.jobs[job]
        steps = [(step, machine) for step, machine in enumerate(route) if not is_mark(machine)]
        used = {columns.get(machine, step) for step, machine in steps}
        if not steps or any(
            not is_mark(c) and c != "0" for i, c in enumerate(own) if i not in used
        ):
            raise InputError(f"sheet {quoted(titles[1])}, line {line}: a time has no machine")
        for step, machine in steps:
            at = columns.get(machine, step)
            time, top = "".join(own[at : at + 1]), "".join(times.top[at : at + 1])
            cells = job, str(step + 1), machine, time, bracket_of(top)
            for column, cell in zip(table.columns.values(), cells, strict=True):
                column.append(cell)
            table.lines.append(line)
    table.order = table.order or ("free" if table.settings.format == "openshop" else "rows")


def _margins(machines: list[Row], times: list[Row]) -> tuple[bool, bool]:
    """Whether there is a header and a column of labels. Either is the same on both sheets."""
    top = times[0][1]
    is_corner = not top[0] or not any(map(str.isdigit, top[0]))
    is_shared = len(top) > 1 and len(times) > 1 and top[1:] == machines[0][1][1:]
    has_header = not all(map(is_time, top[1:] or top)) or not top[0] or is_shared
    labels, others = ([cells[0] for _, cells in rows[has_header:]] for rows in (times, machines))
    has_numbered_steps = all(any(map(str.isdigit, cell)) for cell in top[1:])
    return has_header, (
        not all(map(is_time, labels))
        or (has_header and ("job" in roles_of(top[0]) or (is_corner and has_numbered_steps)))
        or (labels == others and 1 < len(set(labels)) == len(labels))
    )


def _rows(table: PlannerTable, title: str, sheet: Sheet) -> list[Row]:
    if sheet.hidden_columns and table.settings.hidden == "skip":
        kept = (
            (line, [c for i, c in enumerate(row) if i not in sheet.hidden_columns])
            for line, row in sheet.rows
        )
        sheet = sheet._replace(rows=list(kept))
    elif not table.settings.hidden and any(
        len(row) > min(sheet.hidden_columns, default=len(row)) for _, row in sheet.rows
    ):
        table.warn(
            f"the hidden columns of sheet {quoted(title)} are read; settle it with --hidden "
            "skip or --hidden read"
        )
    rows = sheet_grid(visible_rows(table, sheet, sheet.rows)).rows
    while len(rows) > 1 and sum(map(bool, rows[0][1])) == 1 < len(rows[1][1]) - 1:
        rows = rows[1:]  # a title
    if not rows:
        raise InputError(f"sheet {quoted(title)} has no rows")
    return rows


def _matrix(title: str, rows: list[Row], has_header: bool, has_labels: bool) -> _Matrix:
    jobs: dict[str, Row] = {}
    for number, (line, cells) in enumerate(rows[has_header:], start=1):
        with located(f"sheet {quoted(title)}, line {line}"):
            for cell in cells:
                require_sound(cell, "a cell")
            job = cells[0] if has_labels else str(number)
            if not job or job in jobs:
                raise InputError(
                    f"job {quoted(job)} appears twice" if job else "the job is missing"
                )
        jobs[job] = line, cells[has_labels:]
    return _Matrix(title, rows[0][1][has_labels:] if has_header else [], jobs)


def _machine_columns(machines: _Matrix, times: _Matrix) -> dict[str, int]:
    """Each machine's column, if the times are headed by machines rather than by steps."""
    used = {cell for _, route in machines.jobs.values() for cell in route if not is_mark(cell)}
    columns = {name: index for index, name in enumerate(times.top) if not is_time(name)}
    for name, index in list(columns.items()):
        if (code := numbered(name)) and code[0] == "machine":
            columns[str(code[1])] = index
    if used <= columns.keys():
        return columns
    if times.top != machines.top and any(name.isdecimal() for name in columns):
        raise InputError(
            f"sheet {quoted(times.title)} has a column per machine, but none for "
            f"{quoted(min(used - columns.keys()))}"
        )
    return {}
