"""xlsx workbooks as rows of text."""

import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any

from ippsbench import limits
from ippsbench.errors import InputError, quoted
from ippsbench.formats.csv_output import as_text_cell

_MOST_ROWS = 1_048_576

Sheets = dict[str, list[tuple[int, list[str]]]]


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


@lru_cache(maxsize=1)
def workbook_cells(data: bytes) -> Sheets:
    """Cached, because the table and the sheets beside it are read one after the other."""
    import openpyxl

    try:
        unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())
        limits.require_within(unpacked, 10 * limits.FILE_BYTES, "unpacked bytes")
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return {sheet.title: list(_sheet_rows(sheet)) for sheet in book.worksheets}
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails anywhere in the zip and XML layers
        raise InputError(f"not a readable xlsx workbook: {quoted(str(error))}") from None


def _sheet_rows(sheet: Any) -> Iterator[tuple[int, list[str]]]:
    sheet.reset_dimensions()
    for line, values in enumerate(sheet.iter_rows(values_only=True), start=1):
        limits.require_within(line, _MOST_ROWS, "rows")
        if any(value is not None for value in values):
            yield line, [_cell_text(value) for value in values]


def _cell_text(value: object) -> str:
    # Excel keeps 15 digits; what lies beyond them is binary noise.
    return "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)


def format_workbook(sheets: Mapping[str, Iterable[Sequence[object]]]) -> bytes:
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        _fill_sheet(book.create_sheet(title), rows)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _fill_sheet(sheet: Any, rows: Iterable[Sequence[object]]) -> None:
    from openpyxl.utils.exceptions import IllegalCharacterError

    for line, row in enumerate(rows, start=1):
        limits.require_within(line, _MOST_ROWS, "rows")
        for column, value in enumerate(row, start=1):
            if isinstance(value, str) and value.startswith("'"):
                value = as_text_cell(value)
            try:
                cell = sheet.cell(line, column, value)
            except IllegalCharacterError:
                raise InputError(f"xlsx cannot hold the name {quoted(value)}") from None
            if isinstance(value, str):
                cell.data_type = "s"  # never a formula
