"""Finds a table with given columns in CSV text or an xlsx workbook."""

import csv
import io
import itertools
import re
import unicodedata
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ippsbench.errors import InputError, InputWarning, quoted, unknown
from ippsbench.formats.csv_output import from_text_cell
from ippsbench.formats.numbers import evident_mark, looks_numeric, parse_time
from ippsbench.formats.text import ReadOptions, decode
from ippsbench.formats.workbook import is_workbook, workbook_cells
from ippsbench.problem.units import Time

_HEADER_WITHIN = 200
_SYNONYMS = {"duration": "time", "processing_time": "time", "predecessors": "after"}
_SYNONYMS |= {f"{name}_{kind}": name for name in ("due", "release") for kind in ("date", "time")}
_SYNONYMS |= {"setup_family": "family", "job_weight": "weight"}

Cells = Iterable[tuple[int, Sequence[str]]]


class Columns(NamedTuple):
    required: Sequence[str]
    optional: Sequence[str] = ()
    numeric: Sequence[str] = ()


@dataclass
class Table:
    names: list[str]
    rows: list[tuple[str, dict[str, str]]] = field(default_factory=list)
    """Each row's place in the file, and its cells by column."""
    mark: str | None = None
    usual_mark: str | None = "."

    def time(self, text: str) -> Time:
        return parse_time(text, self.mark, self.usual_mark)


def read_table(data: bytes, columns: Columns, options: ReadOptions, source: object) -> Table:
    if is_workbook(data):
        table = _from_workbook(data, columns, options.sheet, source)
    else:
        table = _from_text(decode(data, options.encoding, source), columns, source)
    numbers = (cells.get(name, "") for _, cells in table.rows for name in columns.numeric)
    table.mark = options.decimal_mark or (None if is_workbook(data) else evident_mark(numbers))
    return table


def clean(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell).replace("\xa0", " ").replace("\u200b", "")
    return from_text_cell(cell.strip())


def column_name(cell: str) -> str:
    name = re.sub(r"[(\[].*", "", clean(cell[:200]).lstrip("#")).strip().lower()
    name = re.sub(r"[\s_-]+", "_", name)
    return _SYNONYMS.get(name, name)


def _header(candidates: Iterable[tuple[int, Sequence[str]]], columns: Columns) -> tuple[int, int]:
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


def _from_text(text: str, columns: Columns, source: object) -> Table:
    opening = text.split("\n", _HEADER_WITHIN)[:_HEADER_WITHIN]
    delimiters = ",;\t|"
    candidates = (
        (number, next(csv.reader([line[:20_000]], delimiter=d, skipinitialspace=True), []))
        for number, line in enumerate(opening, start=1)
        for d in delimiters
    )
    first, position = _header(candidates, columns)
    delimiter = delimiters[position % len(delimiters)]
    table = _collect(csv_rows(text, first, delimiter), columns, source)
    table.usual_mark = "," if delimiter == ";" else "."
    return table


def csv_rows(text: str, first: int, delimiter: str) -> Cells:
    lines = itertools.islice(io.StringIO(text), first - 1, None)
    # A closing sentinel row comes through whole only if no quote is left open.
    sentinel = "\0"
    padded = itertools.chain(lines, [] if text.endswith("\n") else ["\n"], [sentinel])
    reader = csv.reader(padded, delimiter=delimiter, skipinitialspace=True)
    line = first
    try:
        for cells in reader:
            if cells == [sentinel]:
                return
            if cells and cells[-1].endswith(sentinel):
                raise InputError(f"line {line}: a quotation mark is never closed")
            yield line, cells
            line = first + reader.line_num
    except csv.Error as error:
        raise InputError(f"line {line}: {error}") from None


def _collect(numbered: Cells, columns: Columns, source: object) -> Table:
    rows = iter(numbered)
    line, header = next(rows)
    names = [column_name(cell) for cell in header]
    for date in ("due", "release"):
        # Of "due date" and "due time" side by side, the second is the hour of the first.
        spellings = [index for index, name in enumerate(names) if name == date]
        if len({header[index] for index in spellings}) == len(spellings) == 2:
            names[spellings[1]] = clean(header[spellings[1]]).lower() + " "
    wanted = [name for name in (*columns.required, *columns.optional) if name in names]
    if absent := [name for name in columns.required if name not in names]:
        raise InputError(f"line {line}: the header has no column {absent[0]!r}")
    if repeated := [name for name in wanted if names.count(name) > 1]:
        raise InputError(f"line {line}: the column {repeated[0]!r} appears twice")
    if ignored := [name for name in names if name and name not in wanted]:
        message = f"{source}: ignoring the columns {', '.join(map(quoted, ignored))}"
        warnings.warn(message, InputWarning, stacklevel=1)
    width = max(index for index, name in enumerate(names) if name) + 1
    positions = {name: names.index(name) for name in wanted}
    table, hashed, is_short = Table(wanted), "", False
    for line, raw in rows:
        cells = [clean(cell) for cell in raw] + [""] * (width - len(raw))
        row = {name: cells[index] for name, index in positions.items()}
        is_header = all(row[name].lower() == name for name in columns.required)
        if not any(cells) or is_header or _is_comment(cells, row, columns):
            continue
        if extra := [cell for cell in cells[width:] if cell and not cell.startswith("#")]:
            raise InputError(
                f"line {line}: {quoted(extra[0])} lies past the last column; "
                "a value with the separator in it needs quotation marks"
            )
        if blank := [name for name in columns.required if not row[name]]:
            raise InputError(f"line {line}: the {blank[0]} is missing")
        if cells[0].startswith("#") and not hashed:
            hashed = f"line {line} starts with '#' but is read as data; '# ' starts a comment"
        is_short = len(raw) <= max(positions.values())
        table.rows.append((f"line {line}", row))
    if not table.rows:
        raise InputError(f"line {line}: the table has no rows")
    short = f"{table.rows[-1][0]} lacks its last cells; the file may be cut short" * is_short
    for doubt in filter(None, (hashed, short)):
        warnings.warn(f"{source}: {doubt}", InputWarning, stacklevel=1)
    return table


def _is_comment(cells: list[str], row: dict[str, str], columns: Columns) -> bool:
    """`#12` may be an order number, so a whole row that starts so is data; `# 12` is not."""
    if not cells[0].startswith("#"):
        return False
    is_whole = all(row[name] for name in columns.required)
    is_whole = is_whole and any(looks_numeric(row.get(name, "")) for name in columns.numeric)
    return not is_whole or cells[0].startswith("# ")


def _from_workbook(data: bytes, columns: Columns, sheet: str | None, source: object) -> Table:
    found, failures = {}, []
    sheets = workbook_cells(data)
    if sheet is not None and sheet not in sheets:
        raise unknown("sheet", sheet, sheets)
    for title in sheets if sheet is None else [sheet]:
        try:
            found[title] = _header(sheets[title][:_HEADER_WITHIN], columns)[1]
        except InputError as error:
            failures.append(f"sheet {quoted(title)}, {error}")
    if not found:
        raise InputError(min(failures, key=lambda text: "no header" in text, default="no sheets"))
    if len(found) > 1:
        titles = " and ".join(map(quoted, found))
        raise InputError(f"the sheets {titles} each hold a table; choose one with --sheet")
    title, position = found.popitem()
    return _collect(sheets[title][position:], columns, source)
