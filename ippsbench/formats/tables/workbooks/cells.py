"""What the readers of workbooks share: values become text, and marks are applied."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta

from ippsbench import limits
from ippsbench.formats.tables.sheet import Sheet
from ippsbench.formats.text.numbers import StoredNumber

# A duration of a day or more that is formatted as a clock comes back as a date just after this.
_DAY_ZERO, _DAY_ZERO_OF_1904 = datetime(1899, 12, 31), datetime(1904, 1, 1)


@dataclass
class Marks:
    """Lines count from 1, and columns from 0."""

    merged: list[tuple[range, range]] = field(default_factory=list)
    texts: dict[tuple[int, int], str] = field(default_factory=dict)
    """What some cells hold in place of the value that the library gives."""
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)


def cell_text(value: object) -> str:
    if isinstance(value, float):
        # Excel keeps 15 digits; what lies beyond them is binary noise.
        text = f"{value:.15g}"
        return text if text.isdigit() else StoredNumber(text)
    if isinstance(value, datetime) and value.year <= _DAY_ZERO_OF_1904.year:
        value = value - (_DAY_ZERO_OF_1904 if value >= _DAY_ZERO_OF_1904 else _DAY_ZERO)
    elif isinstance(value, time):
        value = datetime.combine(_DAY_ZERO, value) - _DAY_ZERO
    if isinstance(value, timedelta) and value >= timedelta():
        minutes, milliseconds = divmod(round(value / timedelta(milliseconds=1)), 60_000)
        return f"{minutes // 60}:{minutes % 60:02}:{milliseconds / 1000:06.3f}".removesuffix(".000")
    return "" if value is None else str(value)


def make_sheet(values: Iterable[Iterable[object]], marks: Marks) -> Sheet:
    """`values` starts at the sheet's first row and column."""
    rows: dict[int, list[str]] = {}
    size = 0
    for line, row in enumerate(values, start=1):
        limits.require_within(line, limits.SHEET_ROWS, "rows")
        cells = [cell_text(value) for value in row]
        limits.require_within(size := size + len(cells), limits.SHEET_CELLS, "cells")
        if any(cells):
            rows[line] = cells
    for (line, column), text in marks.texts.items():
        size += _put(rows.setdefault(line, []), column, text)
        limits.require_within(size, limits.SHEET_CELLS, "cells")
    for lines, columns in marks.merged:
        if text := "".join(rows.get(lines[0], [])[columns[0] : columns[0] + 1]):
            text = rows[lines[0]][columns[0]]
            # Words merged across columns are a heading, but a number holds for each of them.
            is_value = (
                text[0].isdigit() and not text[-1].isalpha() and any(rows[lines[0]][: columns[0]])
            )
            filled = columns if is_value else columns[:1]
            size += len(lines) * len(filled)
            limits.require_within(size, limits.SHEET_CELLS, "cells")
            for cells in filter(None, map(rows.get, lines)):
                size += sum(_put(cells, column, text) for column in filled)
                limits.require_within(size, limits.SHEET_CELLS, "cells")
    return Sheet(sorted(rows.items()), marks.hidden_rows, marks.hidden_columns)


def _put(cells: list[str], column: int, text: str) -> int:
    """Return by how many cells the row grew."""
    added = max(0, column + 1 - len(cells))
    cells += [""] * added
    cells[column] = text
    return added
