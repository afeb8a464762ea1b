"""Small tables whose layout is not known beforehand, as rows of cleaned cells."""

from collections.abc import Iterable
from typing import NamedTuple

from ippsbench.errors import InputError, located, quoted
from ippsbench.formats.options import ReadOptions
from ippsbench.formats.tables.sheet import Row, Sheet, clean_rows, csv_rows, require_sound
from ippsbench.formats.text.decoding import decode
from ippsbench.formats.text.durations import in_unit, looks_like_duration, parse_amount, unit_in
from ippsbench.formats.text.numbers import Rounding, evident_mark, parse_cell
from ippsbench.problem.units import Time

_DELIMITERS = "\t;|,"


class Grid(NamedTuple):
    rows: list[tuple[int, list[str]]]
    """Each with its line, without blank cells at its end. Comments are left out."""
    mark: str | None = None
    usual_mark: str = "."

    def time(self, text: str) -> Time:
        return parse_cell(text, self.mark, self.usual_mark)


class Numbers(dict[str, Time]):
    """The values of a table's column by their cells, each of which is parsed once."""

    def __init__(
        self, grid: Grid, column: str, header: str, unit: str | None, rounded: Rounding
    ) -> None:
        self._grid, self._column, self._rounded = grid, column, rounded
        self._own_unit, self._unit = unit_in(header), unit
        self.line = 0
        """The line that is being read."""

    def __missing__(self, cell: str) -> Time:
        if not cell:
            raise InputError(f"the {self._column} is missing")
        require_sound(cell, f"the {self._column}")
        if self._column == "rate":
            with located("column 'rate'"):
                value = self._grid.time(cell)
        else:
            amount = parse_amount(cell, self._own_unit, self._grid.time)
            if not self._unit and looks_like_duration(cell):
                raise InputError(f"{quoted(cell)} has a unit, but the operations' times have none")
            value = in_unit(amount, self._unit)
        if value < 0:
            raise InputError(f"the {self._column} {value} is negative")
        self[cell] = value = self._rounded(value, f"line {self.line}")
        return value


def sheet_grid(lines: Iterable[Row]) -> Grid:
    return Grid(_trimmed(clean_rows(list(lines))[0]))


def _trimmed(lines: list[Row]) -> list[Row]:
    rows = []
    for line, cells in lines:
        row = cells.copy()
        while row and not row[-1]:
            row.pop()
        if row and not row[0].startswith("# ") and row[0] != "#":
            rows.append((line, row))
    margin = min((next(i for i, cell in enumerate(row) if cell) for _, row in rows), default=0)
    return [(line, row[margin:]) for line, row in rows] if margin else rows


def text_sheet(text: str) -> Sheet:
    lines = [line for line in text[:100_000].split("\n") if line.strip() and line[0] != "#"]
    # A comma may be a decimal mark, so it is the separator only if no other is on most lines.
    delimiter = next(
        (d for d in _DELIMITERS if 2 * sum(d in line for line in lines) > len(lines)), ","
    )
    return Sheet(list(csv_rows(text, 1, delimiter)), delimiter=delimiter)


def text_grid(data: bytes, options: ReadOptions, source: object) -> Grid:
    return grid_of(text_sheet(decode(data, options.encoding, source)), options)


def grid_of(sheet: Sheet, options: ReadOptions) -> Grid:
    if not (delimiter := sheet.delimiter):
        return sheet_grid(sheet.rows)
    cleaned, cells = clean_rows(sheet.rows)
    if len(rows := _trimmed(cleaned)) < len(cleaned):  # a comment's numbers show no decimal mark
        cells = {cell for _, row in rows for cell in row}
    numbers = (cell for cell in cells if cell[:1].isdigit())
    return Grid(
        rows, options.decimal_mark or evident_mark(numbers), "," if delimiter == ";" else "."
    )
