"""Writes xlsx workbooks in which a user's text stays text."""

import io
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, time
from typing import Any

from ippsbench import limits
from ippsbench.errors import InputError, quoted
from ippsbench.formats.text.csv_output import as_text_cell

_WIDEST, _ROWS_MEASURED = 90, 200


def format_workbook(
    sheets: Mapping[str, Iterable[Sequence[object]]],
    notes: Mapping[str, Mapping[str, str]] | None = None,
) -> bytes:
    """`notes` may give, by sheet and header, a comment for that header's cell."""
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        _fill_sheet(sheet := book.create_sheet(title), rows)
        sheet.freeze_panes, sheet.auto_filter.ref = "A2", sheet.dimensions
        _dress(sheet, (notes or {}).get(title, {}))
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _dress(sheet: Any, notes: Mapping[str, str]) -> None:
    from openpyxl.comments import Comment
    from openpyxl.styles import Font

    sheet.print_title_rows, sheet.page_setup.orientation = "1:1", "landscape"
    sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.page_setup.fitToHeight = True, 0
    for cells in sheet.iter_cols(max_row=min(sheet.max_row, _ROWS_MEASURED)):
        header, widest = cells[0], max(len(str(cell.value or "")) for cell in cells)
        sheet.column_dimensions[header.column_letter].width = min(widest + 5, _WIDEST)
        header.font = Font(bold=True)
        if header.value in notes:
            header.comment = Comment(notes[header.value], "ippsbench", 80, 260)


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
            elif isinstance(value, datetime):
                cell.number_format = "ddd yyyy-mm-dd hh:mm"
            elif isinstance(value, time):
                cell.number_format = "hh:mm"
