"""xls workbooks, through xlrd. Unlike calamine it tells error cells from blank ones."""

import io
from typing import Any

from ippsbench.formats.tables.sheet import UNCALCULATED, ErrorCell, Sheet
from ippsbench.formats.tables.workbooks.cells import (
    EPOCH_OF_1900,
    EPOCH_OF_1904,
    Marks,
    dated_text,
    make_sheet,
)


def read_sheets(data: bytes) -> dict[str, Sheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    sheets = {}
    for sheet in book.sheets():
        marks = Marks(
            merged=[(range(a + 1, b + 1), range(c, d)) for a, b, c, d in sheet.merged_cells],
            hidden_rows={row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden},
            hidden_columns={column for column, info in sheet.colinfo_map.items() if info.hidden},
        )
        values = ([_value(cell, book) for cell in row] for row in sheet.get_rows())
        sheets[sheet.name] = make_sheet(sheet.name, values, marks)
    return sheets


def _value(cell: Any, book: Any) -> object:
    import xlrd

    if cell.ctype == xlrd.XL_CELL_ERROR:
        return ErrorCell(xlrd.error_text_from_code[cell.value])
    # xlwt, which names no author, stores empty text for every formula, and blanks as another type.
    if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value and book.user_name in ("", "None"):
        return UNCALCULATED
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE:
        return dated_text(cell.value, EPOCH_OF_1904 if book.datemode else EPOCH_OF_1900)
    return cell.value
