"""Finds the planner's table in CSV text, or among a workbook's sheets."""

from typing import NamedTuple

from ippsbench.errors import InputError, listed, quoted, unknown
from ippsbench.formats.options import ReadOptions
from ippsbench.formats.tables.planner.header import (
    MATRIX_FORMATS,
    Header,
    Shape,
    is_time,
    names_a_job,
    read_header,
)
from ippsbench.formats.tables.planner.vocabulary import REQUIRED
from ippsbench.formats.tables.plant.layouts import kind_of
from ippsbench.formats.tables.sheet import (
    DELIMITERS,
    HEADER_WITHIN,
    Row,
    Sheet,
    csv_rows,
    opening_rows,
)

_LOOSE_WITHIN = 30
"""Headers other than the documented one are sought in the first so many rows."""


class Found(NamedTuple):
    header: Header
    sheet: Sheet
    title: str | None = None


def _likelihood(header: Header) -> tuple[int, int, int]:
    """The least is the likeliest."""
    shape = len(Shape) if header.shape is None else header.shape
    known = len(header.roles.keys() & set(REQUIRED))
    return shape, -known if header.shape is None else 0, 0 if known else -len(header.spare)


def best_header(rows: list[Row], options: ReadOptions) -> Header | None:
    """The likeliest header, which has no shape if none will do."""
    best = None
    for at, (_, cells) in enumerate(rows[:HEADER_WITHIN]):
        is_sought = at < _LOOSE_WITHIN or "job" in " ".join(cells).lower()
        if is_sought and best is not None and best.shape is not None:
            # Every shape but the least likely has a column of jobs.
            is_sought = names_a_job(cells, options)
        if is_sought and sum(map(bool, cells)) > 1 and not all(map(is_time, cells)):
            header = read_header(rows, at, options)
            if best is None or _likelihood(header)[:2] < _likelihood(best)[:2]:
                best = header
            if header.shape == Shape.STANDARD:
                break
    return best


def header_in_text(text: str, options: ReadOptions) -> tuple[Header, str] | None:
    """With the delimiter that gives it. Spaces part cells only where nothing else does."""
    found = []
    for delimiter in (d for d in f"{DELIMITERS} " if d in text[:1_000_000]):
        if header := best_header(opening_rows(text, delimiter), options):
            is_plain = header.shape is not None and "operation" in header.roles and not header.spare
            if delimiter != " " or is_plain:
                found.append((header, delimiter))
            if header.shape == Shape.STANDARD:
                break
    return min(found, key=lambda pair: _likelihood(pair[0]), default=None)


def in_text(text: str, header: Header, delimiter: str) -> Found:
    if header.shape is None:
        raise header.missing_column()
    return Found(header, Sheet(list(csv_rows(text, header.line, delimiter)), delimiter=delimiter))


def tables_in(sheets: dict[str, Sheet], options: ReadOptions) -> list[Found]:
    """The sheets whose headers are the likeliest. Those have no shape if no sheet holds a table."""
    if options.sheet is not None and options.sheet not in sheets:
        raise unknown("sheet", options.sheet, sheets)
    found, rules = [], []
    for title in sheets if options.sheet is None else [options.sheet]:
        sheet = _numbered(sheets[title]) if options.format in MATRIX_FORMATS else sheets[title]
        hidden = sheet.hidden_columns if options.hidden == "skip" else ()
        opening = [
            (line, ["" if index in hidden else cell for index, cell in enumerate(cells)])
            for line, cells in sheet.rows[: 2 * HEADER_WITHIN]
        ]
        if header := best_header(opening, options):
            is_rule = kind_of(title) and not options.sheet and len(sheets) > 1
            if not is_rule or header.shape in (Shape.STANDARD, Shape.LONG):
                found.append(Found(header, sheet, title))
            elif header.shape in (Shape.PAIRS, Shape.TICKS, Shape.WIDE):
                rules.append(Found(header, sheet, title))
    if all(own.header.shape is None for own in found):
        found += rules  # such as a table of maintenance jobs
    least = min((_likelihood(own.header) for own in found), default=None)
    return [own for own in found if _likelihood(own.header)[:2] == (least or ())[:2]]


def _numbered(sheet: Sheet) -> Sheet:
    """A matrix of bare numbers gets numbers for its jobs and machines."""
    cells = [cell for _, row in sheet.rows[:1] for cell in row]
    if not cells or not all(map(is_time, cells)):
        return sheet
    top = 0, ["job", *map(str, range(1, len(cells) + 1))]
    rows = [(line, [str(n), *row]) for n, (line, row) in enumerate(sheet.rows, start=1)]
    return sheet._replace(rows=[top, *rows], hidden_columns={c + 1 for c in sheet.hidden_columns})


def with_header(text: str, options: ReadOptions) -> Found | None:
    """CSV text that is a matrix of bare numbers."""
    for delimiter in (d for d in DELIMITERS[::-1] if d in text):
        rows = [row for row in csv_rows(text, 1, delimiter) if any(row[1])]
        sheet = _numbered(Sheet(rows, delimiter=delimiter))
        if sheet.rows and sheet.rows[0][0] == 0:
            return Found(read_header(sheet.rows, 0, options), sheet)
    return None


def the_table(found: list[Found]) -> Found:
    if not found:
        raise InputError(f"no sheet has a header with the columns {', '.join(REQUIRED)}")
    if found[0].header.shape is None:
        raise InputError(f"sheet {quoted(found[0].title)}, {found[0].header.missing_column()}")
    if len(found) > 1:
        titles = listed(own.title for own in found)
        raise InputError(f"the sheets {titles} each hold a table; choose one with --sheet")
    return found[0]
