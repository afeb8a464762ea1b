"""Reads the planner's table: from its header to rows of options, times, routes and an instance."""

from dataclasses import replace

from ippsbench.errors import InputError, listed, quoted
from ippsbench.formats.draft import Reading, assemble
from ippsbench.formats.options import ReadOptions
from ippsbench.formats.tables.columns import column_name
from ippsbench.formats.tables.planner import finding, two_sheets
from ippsbench.formats.tables.planner.amounts import settle_times
from ippsbench.formats.tables.planner.body import data_rows
from ippsbench.formats.tables.planner.column_doubts import check_columns, check_optional_roles
from ippsbench.formats.tables.planner.dates import read_job_columns
from ippsbench.formats.tables.planner.header import Shape, require_chosen_columns
from ippsbench.formats.tables.planner.machine_lists import split_machines
from ippsbench.formats.tables.planner.routes import build_jobs
from ippsbench.formats.tables.planner.shapes import SHAPES, options_of
from ippsbench.formats.tables.planner.table import PlannerTable
from ippsbench.formats.tables.planner.twins import warn_of_near_twins
from ippsbench.formats.tables.planner.visits import name_visits
from ippsbench.formats.tables.planner.vocabulary import OF_JOB, roles_of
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
        chosen = finding.the_table(found)
        _read_rows(table, chosen)
        used = [str(chosen.title)]
    _mention_other_sheets(table, {t: s for t, s in sheets.items() if t not in used and s.rows})
    return _finish(table, name)


def parse_table(found: finding.Found, name: str, options: ReadOptions, source: object) -> Reading:
    table = PlannerTable(source, options, {}, order=options.order)
    table.usual_mark = "," if found.sheet.delimiter == ";" else "."
    _read_rows(table, found)
    return _finish(table, name)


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
    table.rows = options_of(table, header, rows)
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
        and all(row.cells["operation"].isdecimal() for row in table.rows)
    )


def _mention_other_sheets(table: PlannerTable, sheets: dict[str, Sheet]) -> None:
    unread = [title for title in sheets if not kind_of(title)]
    if unread:
        table.summary.append(f"not read: sheet {listed(unread, 5)}")
    for title in unread if not table.settings.sheet else ():
        header = finding.best_header(sheets[title].rows, table.settings)
        if header and header.shape in (Shape.STANDARD, Shape.LONG, Shape.PAIRS, Shape.WIDE):
            table.warn(
                f"the sheet {quoted(title)} holds a table too and is not read; choose with --sheet"
            )
            continue
        for _, cells in sheets[title].rows[:5]:
            roles = {role for cell in cells for role in roles_of(cell)}
            if "job" in roles and (
                lost := sorted(roles & {"quantity", *OF_JOB} - table.headers.keys())
            ):
                table.warn(
                    f"the sheet {quoted(title)} is not read, though it gives jobs a {lost[0]}; "
                    "to use that, copy the column into the table of operations"
                )
                break


def _finish(table: PlannerTable, name: str) -> Reading:
    if not table.rows:
        raise InputError("the table has no rows")
    table.mark = table.settings.decimal_mark
    split_machines(table)
    settle_times(table)
    warn_of_near_twins(table)
    name_visits(table)
    jobs = build_jobs(table)
    unread = read_job_columns(table, {job.name: job for job in jobs})
    instance = assemble(name, jobs)
    instance = replace(instance, unread=unread) if unread else instance
    return Reading(instance, table.unit, "; ".join(table.summary))
