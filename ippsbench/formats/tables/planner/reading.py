"""Reads the planner's table: from its header to rows of options, times, routes and an instance."""

from dataclasses import replace

from ippsbench.errors import InputError, located, quoted
from ippsbench.formats.draft import DraftJob, Reading, assemble
from ippsbench.formats.options import ReadOptions
from ippsbench.formats.tables.columns import column_name
from ippsbench.formats.tables.planner import finding, two_sheets
from ippsbench.formats.tables.planner.amounts import settle_times
from ippsbench.formats.tables.planner.body import data_rows
from ippsbench.formats.tables.planner.column_doubts import (
    check_columns,
    check_optional_roles,
    drop_masses,
)
from ippsbench.formats.tables.planner.dates import read_job_columns
from ippsbench.formats.tables.planner.header import Shape, require_chosen_columns
from ippsbench.formats.tables.planner.machine_lists import split_machines
from ippsbench.formats.tables.planner.other_sheets import warn_of_unread
from ippsbench.formats.tables.planner.routes import build_jobs
from ippsbench.formats.tables.planner.shapes import SHAPES, fill_options
from ippsbench.formats.tables.planner.table import PlannerTable
from ippsbench.formats.tables.planner.twins import warn_of_near_twins
from ippsbench.formats.tables.planner.visits import name_visits
from ippsbench.formats.tables.planner.vocabulary import roles_of
from ippsbench.formats.tables.planner.workers import split_workers
from ippsbench.formats.tables.plant.layouts import kind_of
from ippsbench.formats.tables.sheet import Sheet


def _pair_of_sheets(
    sheets: dict[str, Sheet], found: list[finding.Found], options: ReadOptions
) -> tuple[str, str] | None:
    is_loose = not found or found[0].header.shape in (None, Shape.MATRIX, Shape.PAIRS)
    return two_sheets.find_pair(sheets) if is_loose and not options.sheet else None


def table_titles(sheets: dict[str, Sheet], options: ReadOptions) -> list[str]:
    """The sheets that each hold an instance."""
    found = finding.tables_in(sheets, options)
    if _pair_of_sheets(sheets, found, options):
        return []
    return [str(own.title) for own in found if own.header.shape is not None]


def parse_workbook(
    sheets: dict[str, Sheet], name: str, options: ReadOptions, source: object
) -> Reading:
    found = finding.tables_in(sheets, options)
    table = PlannerTable(source, options, {}, is_workbook=True, order=options.order)
    if titles := _pair_of_sheets(sheets, found, options):
        two_sheets.read_pair(table, sheets, titles)
        used = list(titles)
    else:
        used = [str(finding.the_table(found).title)]
    # Of a pair of sheets, the rows are those of the times.
    with located(place := f"sheet {quoted(used[-1])}"):
        table.source = f"{source}: {place}"
        if not titles:
            _read_rows(table, found[0])
        others = {t: s for t, s in sheets.items() if t not in used and s.rows and not kind_of(t)}
        warn_of_unread(table, others, source)
        return _finish(table, name, f"the {place}")._replace(sheets=tuple(used))


def parse_table(found: finding.Found, name: str, options: ReadOptions, source: object) -> Reading:
    table = PlannerTable(source, options, {}, order=options.order)
    table.usual_mark = "," if found.sheet.delimiter == ";" else "."
    _read_rows(table, found)
    return _finish(table, name, "the table of operations")


def _read_rows(table: PlannerTable, found: finding.Found) -> None:
    header = found.header
    if header.shape is None:
        raise header.missing_column()
    require_chosen_columns(header, table.settings)
    table.headers = {role: header.name(role) for role in header.roles}
    renamed = [f"{r} = {quoted(h)}" for r, h in table.headers.items() if h and column_name(h) != r]
    shape = SHAPES[header.shape] + (f" on sheet {quoted(found.title)}" if found.title else "")
    table.summary.append(f"{shape}, with {', '.join(renamed)}" if renamed else shape)
    rows = data_rows(table, header, found.sheet)
    check_columns(table, header, found.sheet, rows)
    fill_options(table, header, rows)
    drop_masses(table, header, rows)
    check_optional_roles(table, header)
    # Under the documented headers, the documented order of the rows holds until the user says.
    is_chosen = "sequence" in dict(table.settings.columns) or table.order == "numbers"
    table.follows_sequence = "sequence" in table.headers and (
        is_chosen or header.shape != Shape.STANDARD
    )
    if _operations_are_a_sequence(table):
        table.order = table.order or "numbers"


def _operations_are_a_sequence(table: PlannerTable) -> bool:
    """Under a header such as "step", their numbers are plainly their order."""
    return (
        "sequence" in roles_of(table.headers.get("operation", ""))
        and not {"sequence", "after"} & table.headers.keys()
        and all(map(str.isdecimal, table.columns["operation"]))
    )


def _finish(table: PlannerTable, name: str, where: str) -> Reading:
    if not table.lines:
        raise InputError("the table has no rows")
    table.mark = table.settings.decimal_mark
    split_machines(table)
    settle_times(table)
    split_workers(table)
    warn_of_near_twins(table)
    blocks = table.blocks()
    jobs = build_jobs(table, table.blocks() if name_visits(table, blocks) else blocks)
    unread = read_job_columns(table, {job.name: job for job in jobs})
    zero_time = f"{_first_zero_time(table, jobs)} of {where}" if 0 in table.times else ""
    if zero_time and any(table.column("worker")):
        raise InputError(
            f"{_first_zero_time(table, jobs)}: a shop with workers allows no time of 0; if the "
            f"column is only a remark, pass --column ignore={quoted(table.headers['worker'])}"
        )
    instance = assemble(name, jobs)
    instance = replace(instance, unread=unread) if unread else instance
    return Reading(instance, table.unit, "; ".join(table.summary), zero_time=zero_time)


def _first_zero_time(table: PlannerTable, jobs: list[DraftJob]) -> str:
    """The place of the one that an instance meets first, which is in the order of its jobs."""
    key = next(
        (job.name, op.plan or "", op.label or op.name)
        for job in jobs
        for op in job.operations
        if 0 in op.times()
    )
    rows = enumerate(zip(table.names(), table.times, strict=True))
    return table.place(next(row for row, own in rows if own == (key, 0)))
