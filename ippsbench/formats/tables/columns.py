"""Finds a table with fixed columns, such as a schedule, in CSV text or a workbook."""

import re
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ippsbench.errors import InputError, listed, located, quoted, unknown, warn
from ippsbench.formats.options import ReadOptions
from ippsbench.formats.tables.sheet import (
    DELIMITERS,
    HEADER_WITHIN,
    ErrorCell,
    Row,
    clean,
    csv_rows,
    is_comment,
    opening_rows,
    require_sound,
)
from ippsbench.formats.tables.workbooks import is_workbook, read_workbook
from ippsbench.formats.text.decoding import decode
from ippsbench.formats.text.numbers import evident_mark, looks_numeric, parse_time
from ippsbench.problem.units import Time

_SYNONYMS = {"duration": "time", "processing_time": "time", "predecessors": "after"}


class Columns(NamedTuple):
    required: Sequence[str]
    optional: Sequence[str] = ()
    numeric: Sequence[str] = ()
    names: Mapping[str, Container[str]] = {}
    """By column, text that is a name even if it looks like a spreadsheet error or a comment."""
    may_be_empty: bool = False


@dataclass
class ColumnTable:
    names: list[str]
    rows: list[tuple[str, dict[str, str]]] = field(default_factory=list)
    """Each row's place in the file, and its cells by column."""
    mark: str | None = None
    usual_mark: str | None = "."

    def time(self, text: str) -> Time:
        return parse_time(text, self.mark, self.usual_mark)


def read_table(data: bytes, columns: Columns, options: ReadOptions, source: object) -> ColumnTable:
    if is_workbook(data):
        table = _from_workbook(data, columns, options.sheet, source)
    else:
        table = _from_text(decode(data, options.encoding, source), columns, source)
    numbers = (cells.get(name, "") for _, cells in table.rows for name in columns.numeric)
    table.mark = options.decimal_mark or (None if is_workbook(data) else evident_mark(numbers))
    return table


def column_name(cell: str) -> str:
    name = re.sub(r"[(\[].*", "", clean(cell[:200]).lstrip("#")).strip().lower()
    name = re.sub(r"[\s_-]+", "_", name)
    return _SYNONYMS.get(name, name)


def _header(candidates: Iterable[Row], columns: Columns) -> tuple[int, int]:
    """The line of the header, and its position among the candidates."""
    closest: tuple[int, int, list[str]] = (0, 1, list(columns.required))
    for position, (line, cells) in enumerate(candidates):
        names = set(map(column_name, cells))
        missing = [name for name in columns.required if name not in names]
        if not missing:
            return line, position
        closest = max(closest, (len(columns.required) - len(missing), line, missing))
    found, line, missing = closest
    if found:
        raise InputError(f"line {line}: the header has no column {missing[0]!r}")
    raise InputError(f"line 1: found no header with the columns {', '.join(columns.required)}")


def _from_text(text: str, columns: Columns, source: object) -> ColumnTable:
    splits = zip(*(opening_rows(text, delimiter) for delimiter in DELIMITERS), strict=True)
    first, position = _header((row for rows in splits for row in rows), columns)
    delimiter = DELIMITERS[position % len(DELIMITERS)]
    table = _collect(csv_rows(text, first, delimiter), columns, source)
    table.usual_mark = "," if delimiter == ";" else "."
    return table


def _collect(numbered: Iterable[Row], columns: Columns, source: object) -> ColumnTable:
    rows = iter(numbered)
    line, header = next(rows)
    names = [column_name(cell) for cell in header]
    wanted = [name for name in (*columns.required, *columns.optional) if name in names]
    if absent := [name for name in columns.required if name not in names]:
        raise InputError(f"line {line}: the header has no column {absent[0]!r}")
    if repeated := [name for name in wanted if names.count(name) > 1]:
        raise InputError(f"line {line}: the column {repeated[0]!r} appears twice")
    if ignored := [name for name in names if name and name not in wanted]:
        warn(source, f"ignoring the columns {listed(ignored)}")
    width = max(index for index, name in enumerate(names) if name) + 1
    positions = {name: names.index(name) for name in wanted}
    table = ColumnTable(wanted)
    for line, raw in rows:
        cells = [clean(cell) for cell in raw] + [""] * (width - len(raw))
        row = {name: cells[index] for name, index in positions.items()}
        is_header = all(row[name].lower() == name for name in columns.required)
        blank = [name for name in columns.required if not row[name]]
        is_whole = not blank and any(
            row.get(name, "")[:1].isdigit() or looks_numeric(row.get(name, ""))
            for name in columns.numeric
        )
        is_named = is_whole and cells[0] in columns.names.get(names[0], ())
        if not any(cells) or is_header or (is_comment(cells, is_whole) and not is_named):
            continue
        with located(f"line {line}"):
            require_within_columns(cells, width)
            for name, cell in row.items():
                if cell not in columns.names.get(name, ()) or isinstance(cell, ErrorCell):
                    require_sound(cell, f"the {name}")
            if blank:
                raise InputError(f"the {blank[0]} is missing")
        table.rows.append((f"line {line}", row))
    if not table.rows and not columns.may_be_empty:
        raise InputError(f"line {line}: the table has no rows")
    return table


def require_within_columns(cells: Sequence[str], width: int) -> None:
    if extra := [cell for cell in cells[width:] if cell and not cell.startswith("#")]:
        raise InputError(
            f"{quoted(extra[0])} lies past the last column; "
            "a value with the separator in it needs quotation marks"
        )


def _from_workbook(data: bytes, columns: Columns, sheet: str | None, source: object) -> ColumnTable:
    found, failures = {}, []
    sheets = read_workbook(data)
    if sheet is not None and sheet not in sheets:
        raise unknown("sheet", sheet, sheets)
    for title in sheets if sheet is None else [sheet]:
        try:
            found[title] = _header(sheets[title].rows[:HEADER_WITHIN], columns)[1]
        except InputError as error:
            failures.append(f"sheet {quoted(title)}, {error}")
    if not found:
        raise InputError(min(failures, key=lambda text: "no header" in text, default="no sheets"))
    if len(found) > 1:
        titles = " and ".join(map(quoted, found))
        raise InputError(f"the sheets {titles} each hold a table; choose one with --sheet")
    title, position = found.popitem()
    with located(name := f"sheet {quoted(title)}"):
        table = _collect(sheets[title].rows[position:], columns, f"{source}: {name}")
    table.rows = [(f"{name}: {place}", cells) for place, cells in table.rows]
    return table
