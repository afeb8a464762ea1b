"""Reads the planner's table: from its header to rows of options, times, routes and an instance."""

import warnings
from contextlib import nullcontext
from dataclasses import replace
from functools import partial

from ippsbench.errors import InputError, located, quoted
from ippsbench.formats.draft import DraftJob, Reading, assemble
from ippsbench.formats.options import ReadOptions
from ippsbench.formats.tables.book.book import Book, open_book, routing_columns
from ippsbench.formats.tables.book.resources import ShopResources
from ippsbench.formats.tables.book.sheets import side_kind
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
from ippsbench.formats.tables.planner.understanding import record_routings, with_family
from ippsbench.formats.tables.planner.visits import name_visits
from ippsbench.formats.tables.planner.vocabulary import period_of_rate, roles_of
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
    if options.mapping is not None:
        return []
    with warnings.catch_warnings(action="ignore"):
        _, found, pair = _open(sheets, options, "")
    return [] if pair else [str(own.title) for own in found if own.header.shape is not None]


def _open(
    sheets: dict[str, Sheet], options: ReadOptions, source: object
) -> tuple[Book, list[finding.Found], tuple[str, str] | None]:
    """Sheets such as "Machines" or "Jobs" may themselves hold the operations, in any shape."""
    others = {t: sheet for t, sheet in sheets.items() if not side_kind(t) or t == options.sheet}
    if len(others) < len(sheets):
        rest = finding.tables_in(others, options._replace(columns=routing_columns(options)))
        is_sure = rest and rest[0].header.shape not in (None, Shape.MATRIX, Shape.PAIRS)
        main = [] if is_sure else _likeliest(sheets, options)
        if main is not None:
            book = open_book(sheets, options, source, keep=main)
            return book, finding.tables_in(book.others, book.options), None
    found, book = finding.tables_in(sheets, options), open_book({}, options, source)
    return book._replace(others=sheets), found, _pair_of_sheets(sheets, found, options)


def _likeliest(sheets: dict[str, Sheet], options: ReadOptions) -> list[str] | None:
    """The sheets that hold the operations, or None if a pair of matrices does."""
    found = finding.tables_in(sheets, options._replace(columns=routing_columns(options)))
    titles = [own.title or "" for own in found if own.header.shape is not None]
    return None if _pair_of_sheets(sheets, found, options) else titles


def parse_workbook(
    sheets: dict[str, Sheet], name: str, options: ReadOptions, source: object
) -> Reading:
    book, found, titles = _open(sheets, options, source)
    table = PlannerTable(source, book.options, {}, is_workbook=True, order=options.order)
    if titles:
        two_sheets.read_pair(table, sheets, titles)
        used = list(titles)
    else:
        used = [finding.the_table(found).title or ""]
    # Of a pair of sheets, the rows are those of the times.
    place = f"sheet {quoted(used[-1])}"
    with located(place):
        table.source = f"{source}: {place}"
        if not titles:
            has_family = "orders" in book.sides and "family" in book.sides["orders"].table.headers
            found[0] = found[0]._replace(header=with_family(found[0], book.others, has_family))
            _read_rows(table, found[0])
        others = {
            t: s for t, s in book.others.items() if t not in used and s.rows and not kind_of(t)
        }
        warn_of_unread(table, others, source)
    reading = _finish(table, name, place, book)
    if not titles:
        record_routings(table, found[0])
    return reading._replace(sheets=(*used, *(side.title for side in book.sides.values())))


def parse_table(found: finding.Found, name: str, options: ReadOptions, source: object) -> Reading:
    table = PlannerTable(source, options, {}, order=options.order)
    _read_rows(table, found)
    reading = _finish(table, name, "", open_book({}, options, source))
    record_routings(table, found)
    return reading


def _read_rows(table: PlannerTable, found: finding.Found) -> None:
    header, delimiter = found.header, found.sheet.delimiter
    table.is_workbook, table.usual_mark = not delimiter, "," if delimiter == ";" else "."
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


def _finish(table: PlannerTable, name: str, place: str, book: Book) -> Reading:
    """Errors in the routings get their `place`. Those in other sheets name their own."""
    in_routings = partial(located, place) if place else nullcontext
    with in_routings():
        if not table.lines:
            raise InputError("the table has no rows")
        table.mark = table.settings.decimal_mark
        split_machines(table)
    resources, machines = book.resources, list(dict.fromkeys(table.columns["machine"]))
    resources.add_unlisted(machines)
    crews, shifts = resources.crews(machines), book.shift_plan()
    by_order = book.orders.routing_of_each(table) if book.orders else {}
    with in_routings():
        if book.orders:
            book.orders.join(table, by_order)
        jobs, unread = _jobs(table, resources, crews, has_shifts=shifts.has_breaks)
    unread |= book.orders.describe(jobs, table.unit) if book.orders else {}
    where = f"the {place}" if place else "the table of operations"
    zero_time = f"{_first_zero_time(table, jobs)} of {where}" if 0 in table.times else ""
    idle_too = resources.machines or (machines if resources.workers else [])
    with in_routings():
        instance = assemble(name, jobs, idle_too, workers=resources.workers)
    if (rates := resources.rates(table.unit)) or unread:
        instance = replace(instance, unread=unread, rates=rates)
    table.summary += [
        f"{kind} from sheet {quoted(side.title)}"
        for kind, side in book.sides.items()
        if kind not in ("orders", "begin")
    ]
    return Reading(
        instance,
        table.unit,
        "; ".join(table.summary),
        zero_time=zero_time,
        begin=book.options.begin,
        centres=resources.centres,
        with_shifts=shifts.applied,
        has_rates=bool(period_of_rate(table.headers.get("time", ""))),
    )


def _jobs(
    table: PlannerTable, resources: ShopResources, crews: dict[str, list[str]], has_shifts: bool
) -> tuple[list[DraftJob], dict[str, str]]:
    """With why any column could not be read."""
    settle_times(table)
    resources.expand_centres(table)
    split_workers(table)
    resources.staff(table, crews)
    warn_of_near_twins(table)
    blocks = table.blocks()
    jobs = build_jobs(table, table.blocks() if name_visits(table, blocks) else blocks)
    unread = read_job_columns(table, {job.name: job for job in jobs})
    if 0 in table.times and (has_shifts or any(table.column("worker"))):
        rule, header = "shifts" if has_shifts else "workers", table.headers.get("worker")
        hint = f"; if the column is only a remark, pass --column ignore={quoted(header)}"
        raise InputError(
            f"{_first_zero_time(table, jobs)}: a shop with {rule} allows no time of 0"
            + hint * bool(header and not has_shifts)
        )
    return jobs, unread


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
