"""What the readers of workbooks share: values become text, and marks are applied."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from ippsbench import limits
from ippsbench.errors import located, quoted
from ippsbench.formats.tables.sheet import Sheet
from ippsbench.formats.text.numbers import StoredNumber

EPOCH_OF_1900, EPOCH_OF_1904 = datetime(1899, 12, 30), datetime(1904, 1, 1)
_LONGEST_DURATION = 10_000
"""In days. As a date this is before 1932, and no plan is that old."""
_LAST_DAY = 2_950_000
_EXACT_INTEGERS = 2**53


@dataclass
class Marks:
    """Lines count from 1, and columns from 0."""

    merged: list[tuple[range, range]] = field(default_factory=list)
    texts: dict[tuple[int, int], str] = field(default_factory=dict)
    """What some cells hold in place of the value that the library gives."""
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)


def cell_text(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        if value.is_integer() and 0 <= value < _EXACT_INTEGERS:
            return str(int(value))
        # Excel keeps 15 digits; what lies beyond them is binary noise.
        text = f"{value:.15g}"
        return text if text.isdigit() else StoredNumber(text)
    return "" if value is None else str(value)


def duration_text(days: float) -> str:
    minutes, milliseconds = divmod(round(abs(days) * 86_400_000), 60_000)
    clock = f"{minutes // 60}:{minutes % 60:02}:{milliseconds / 1000:06.3f}".removesuffix(".000")
    return f"-{clock}" if days < 0 and (minutes or milliseconds) else clock


def is_duration(days: float) -> bool:
    """A workbook stores both durations and dates as days. Only their size tells them apart."""
    return days < _LONGEST_DURATION


def dated_text(days: float, epoch: datetime) -> str:
    """For a number that is formatted as a clock or a date."""
    if is_duration(days):
        return duration_text(days)
    # Filling a column with dates leaves errors of a few milliseconds.
    return str(epoch + timedelta(seconds=round(min(days, _LAST_DAY) * 86_400 * 50) / 50))


def make_sheet(title: str, values: Iterable[Iterable[object]], marks: Marks) -> Sheet:
    """`values` starts at the sheet's first row and column."""
    with located(f"sheet {quoted(title)}"):
        return _marked_sheet(values, marks)


def _marked_sheet(values: Iterable[Iterable[object]], marks: Marks) -> Sheet:
    rows: dict[int, list[str]] = {}
    size = 0
    for line, row in enumerate(values, start=1):
        limits.require_within(line, limits.SHEET_ROWS, "rows")
        cells = list(map(cell_text, row))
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
