"""xlsx workbooks. openpyxl streams the values, but gives no marks when it does."""

import io
import re
from typing import IO
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from ippsbench.formats.tables.sheet import UNCALCULATED, Sheet
from ippsbench.formats.tables.workbooks.cells import Marks, make_sheet

_TRUE = ("1", "true")
_MOST_COLUMNS = 16_384
_ANY_MARK = re.compile(rb"[<:]f[ >/]|mergeCell |hidden=.[1t]")


def read_sheets(data: bytes, archive: ZipFile) -> dict[str, Sheet]:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    is_stale = "xl/workbook.xml" in archive.namelist() and bool(
        re.search(rb"fullCalcOnLoad=.[1t]", archive.read("xl/workbook.xml"))
    )
    sheets = {}
    for sheet in book.worksheets:
        sheet.reset_dimensions()
        markup = archive.read(sheet._worksheet_path)
        marks = _marks(io.BytesIO(markup), is_stale) if _ANY_MARK.search(markup) else Marks()
        sheets[sheet.title] = make_sheet(sheet.iter_rows(values_only=True), marks)
    return sheets


def _marks(markup: IO[bytes], is_stale: bool) -> Marks:
    """`is_stale` says that the workbook asks to be calculated when it is opened."""
    from openpyxl.utils.cell import range_boundaries

    marks, line = Marks(), 0
    formulas: dict[tuple[int, int], str | None] = {}
    for _, element in iterparse(markup):
        tag = element.tag.rpartition("}")[2]
        if tag == "row":
            line = int(float(element.get("r", line + 1)))
            if element.get("hidden") in _TRUE:
                marks.hidden_rows.add(line)
            formulas |= {(line, column): value for column, value in _formulas(element).items()}
            element.clear()
        elif tag == "col" and element.get("hidden") in _TRUE:
            first, last = (min(int(element.attrib[end]), _MOST_COLUMNS) for end in ("min", "max"))
            marks.hidden_columns.update(range(max(first, 1) - 1, last))
        elif tag == "mergeCell":
            left, top, right, bottom = range_boundaries(element.attrib["ref"])
            marks.merged.append((range(top, bottom + 1), range(left - 1, right)))
    # Some writers store 0 for every formula.
    are_fillers = is_stale and set(formulas.values()) == {"0"}
    marks.texts = {at: UNCALCULATED for at, v in formulas.items() if v is None or are_fillers}
    return marks


def _formulas(row: Element) -> dict[int, str | None]:
    """The stored value of each formula, by column."""
    from openpyxl.utils.cell import coordinate_to_tuple

    found = {}
    for position, cell in enumerate(row):
        namespace = cell.tag[:-1]
        if cell.find(f"{namespace}f") is not None:
            column = coordinate_to_tuple(name)[1] - 1 if (name := cell.get("r")) else position
            value = cell.findtext(f"{namespace}v")
            is_text = cell.get("t") == "inlineStr" or (cell.get("t") == "str" and value is not None)
            found[column] = value or ("" if is_text else None)
    return found
