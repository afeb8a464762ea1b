"""Small tables whose layout is not known beforehand, as rows of cleaned cells."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ippsbench.formats.options import ReadOptions
from ippsbench.formats.tables.sheet import clean, csv_rows
from ippsbench.formats.text.decoding import decode
from ippsbench.formats.text.numbers import evident_mark, parse_time
from ippsbench.problem.units import Time

_DELIMITERS = "\t;|,"


class Grid(NamedTuple):
    rows: list[tuple[int, list[str]]]
    """Each with its line, without blank cells at its end. Comments are left out."""
    mark: str | None = None
    usual_mark: str = "."

    def time(self, text: str) -> Time:
        return parse_time(text, self.mark, self.usual_mark)


def sheet_grid(cells: Iterable[tuple[int, Sequence[str]]]) -> Grid:
    rows = []
    for line, raw in cells:
        row = [clean(cell) for cell in raw]
        while row and not row[-1]:
            row.pop()
        if row and not row[0].startswith("# ") and row[0] != "#":
            rows.append((line, row))
    margin = min((next(i for i, cell in enumerate(row) if cell) for _, row in rows), default=0)
    return Grid([(line, row[margin:]) for line, row in rows])


def text_grid(data: bytes, options: ReadOptions, source: object) -> Grid:
    text = decode(data, options.encoding, source)
    lines = [line for line in text[:100_000].split("\n") if line.strip() and line[0] != "#"]
    # A comma may be a decimal mark, so it is the separator only if no other is on most lines.
    delimiter = next(
        (d for d in _DELIMITERS if 2 * sum(d in line for line in lines) > len(lines)), ","
    )
    rows = sheet_grid(csv_rows(text, 1, delimiter)).rows
    numbers = (cell for _, row in rows for cell in row if cell[:1].isdigit())
    return Grid(
        rows, options.decimal_mark or evident_mark(numbers), "," if delimiter == ";" else "."
    )
