"""Writes xlsx workbooks in which a user's text stays text."""

import io
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ippsbench import limits
from ippsbench.errors import InputError, quoted
from ippsbench.formats.text.csv_output import as_text_cell


def format_workbook(sheets: Mapping[str, Iterable[Sequence[object]]]) -> bytes:
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        _fill_sheet(sheet := book.create_sheet(title), rows)
        sheet.freeze_panes, sheet.auto_filter.ref = "A2", sheet.dimensions
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _fill_sheet(sheet: Any, rows: Iterable[Sequence[object]]) -> None:
    from openpyxl.utils.exceptions import IllegalCharacterError

    for line, row in enumerate(rows, start=1):
        limits.require_within(line, limits.SHEET_ROWS, "rows")
        for column, value in enumerate(row, start=1):
            if isinstance(value, str) and value.startswith("'"):
                value = as_text_cell(value)
            try:
                cell = sheet.cell(line, column, value)
            except IllegalCharacterError:
                raise InputError(f"xlsx cannot hold the name {quoted(value)}") from None
            if isinstance(value, str):
                cell.data_type = "s"  # never a formula
