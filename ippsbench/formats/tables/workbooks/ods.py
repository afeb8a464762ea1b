"""ods workbooks. calamine gives the values, but neither errors nor merged or hidden cells."""

import io
import re
from datetime import datetime, timedelta
from typing import IO
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from ippsbench import limits
from ippsbench.formats.tables.sheet import UNCALCULATED, ErrorCell, Sheet, is_faulty
from ippsbench.formats.tables.workbooks.cells import (
    EPOCH_OF_1900,
    Marks,
    duration_text,
    is_duration,
    make_sheet,
)

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_DURATION = re.compile(r"(-?)P(?:0+Y)?(?:0+M)?(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


def read_sheets(data: bytes, archive: ZipFile) -> dict[str, Sheet]:
    from python_calamine import CalamineWorkbook

    # This comes first, since it refuses sizes that calamine would try to allocate.
    marks = _marks(archive.open("content.xml"))
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    return {
        name: make_sheet(name, book.get_sheet_by_name(name).to_python(skip_empty_area=False), own)
        for name, own in marks.items()
    }


def _count(element: Element, name: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{name}", 1)))


def _marks(markup: IO[bytes]) -> dict[str, Marks]:
    found, marks, epoch = {}, Marks(), EPOCH_OF_1900
    line, column, width, size, earlier = 1, 0, 0, 0, 0
    for _, element in iterparse(markup):
        is_hidden = element.get(f"{_TABLE}visibility", "visible") != "visible"
        if element.tag == f"{_TABLE}null-date":
            epoch = _date(element.get(f"{_TABLE}date-value", "")) or epoch
        elif element.tag == f"{_TABLE}table-column":
            columns = range(column, column := column + _count(element, "columns-repeated"))
            marks.hidden_columns.update(columns[:16_384] if is_hidden else ())
        elif element.tag == f"{_TABLE}table-row":
            lines = range(line, line := line + _count(element, "rows-repeated"))
            if filled := _filled_cells(element):
                width = max(width, filled[-1][0].stop)
                limits.require_within(earlier + (size := line * width), limits.SHEET_CELLS, "cells")
                marks.hidden_rows.update(lines if is_hidden else ())
                for columns, cell in filled:
                    _mark_cell(marks, cell, lines, columns, epoch)
            element.clear()
        elif element.tag == f"{_TABLE}table":
            found[element.attrib[f"{_TABLE}name"]], marks = marks, Marks()
            line, column, width, size, earlier = 1, 0, 0, 0, earlier + size
    return found


def _filled_cells(row: Element) -> list[tuple[range, Element]]:
    filled, column = [], 0
    for cell in row:
        columns = range(column, column := column + _count(cell, "columns-repeated"))
        if len(cell) or any(key.startswith(_OFFICE) or "formula" in key for key in cell.attrib):
            filled.append((columns, cell))
    return filled


def _mark_cell(marks: Marks, cell: Element, lines: range, columns: range, epoch: datetime) -> None:
    high, wide = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
    if high * wide > 1:
        line, column = lines[0], columns[0]
        marks.merged.append((range(line, line + high), range(column, column + wide)))
    if text := _text_in_place_of_value(cell, epoch):
        marks.texts |= {(line, column): text for line in lines for column in columns}


def _date(text: str) -> datetime | None:
    try:
        return datetime.fromisoformat(text).replace(tzinfo=None)
    except ValueError:
        return None


def _text_in_place_of_value(cell: Element, epoch: datetime) -> str:
    """Errors, formulas with no value, and durations, which calamine wraps at 24 hours."""
    if duration := _DURATION.fullmatch(cell.get(f"{_OFFICE}time-value", "")):
        days, hours, minutes, seconds = (float(part or 0) for part in duration.groups()[1:])
        days += ((seconds / 60 + minutes) / 60 + hours) / 24
        return duration_text(-days if duration[1] else days)
    date = _date(stated) if (stated := cell.get(f"{_OFFICE}date-value")) else None
    if date and is_duration(days := (date - epoch) / timedelta(days=1)):
        return duration_text(days)
    if f"{_TABLE}formula" not in cell.attrib:
        return ""
    if is_faulty(shown := "".join(cell.itertext()).strip()):
        return ErrorCell(shown)
    return "" if len(cell) or f"{_OFFICE}value-type" in cell.attrib else UNCALCULATED
