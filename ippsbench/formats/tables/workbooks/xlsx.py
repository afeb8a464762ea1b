"""xlsx workbooks. The libraries give the values, but neither marks nor the days behind a date."""

import io
import re
from collections.abc import Iterable, Iterator
from string import ascii_uppercase, digits
from typing import IO, Any
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from ippsbench import limits
from ippsbench.formats.tables.sheet import UNCALCULATED, ErrorCell, Sheet
from ippsbench.formats.tables.workbooks.cells import Marks, dated_text, duration_text, make_sheet

_TRUE = ("1", "true")
_MOST_COLUMNS = 16_384
_MARKS = (rb"<f[ >/]", rb":f[ >/]", rb"mergeCell ", rb"hidden=.[1t]", rb"t=[\"'][de][\"']")
LARGE_MARKUP = 500_000
"""From so many bytes on, a sheet's values come from calamine, which is far quicker."""
_LONG_INTEGER = re.compile(rb"<v>-?\d{16,}<")
_ESCAPE = re.compile(rb"_x[0-9A-Fa-f]{4}_")


def read_sheets(data: bytes, archive: ZipFile) -> dict[str, Sheet]:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    is_stale = "xl/workbook.xml" in archive.namelist() and bool(
        re.search(rb"fullCalcOnLoad=.[1t]", archive.read("xl/workbook.xml"))
    )
    dated = "|".join(map(str, book._date_formats))
    patterns = [*_MARKS, *[f"s=[\"']({dated})[\"']".encode()] * bool(dated)]
    sheets = {}
    for sheet in book.worksheets:
        markup = archive.read(sheet._worksheet_path)
        is_marked = 0 in book._date_formats or any(re.search(own, markup) for own in patterns)
        marks = _marks(io.BytesIO(markup), book, is_stale) if is_marked else Marks()
        sheets[sheet.title] = make_sheet(sheet.title, _values(data, archive, sheet, markup), marks)
    return sheets


def _values(data: bytes, archive: ZipFile, sheet: Any, markup: bytes) -> Iterable[Iterable[object]]:
    from python_calamine import CalamineWorkbook

    if len(markup) >= LARGE_MARKUP and _is_compact(markup) and _is_read_alike(archive, markup):
        try:
            own = CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_name(sheet.title)
            return own.to_python(skip_empty_area=False)
        except (KeyboardInterrupt, SystemExit):
            raise
        except BaseException:  # an extreme date overflows, and a panic in Rust is no Exception
            pass
    sheet.reset_dimensions()
    rows: Iterable[Iterable[object]] = sheet.iter_rows(values_only=True)
    return rows


def _is_read_alike(archive: ZipFile, markup: bytes) -> bool:
    """Unlike openpyxl, calamine rounds long integers and undoes escapes such as _x000D_."""
    shared = (archive.read(name) for name in archive.namelist() if "sharedstrings" in name.lower())
    return not _LONG_INTEGER.search(markup) and not any(map(_ESCAPE.search, (markup, *shared)))


def _is_compact(markup: bytes) -> bool:
    """calamine allocates the whole rectangle around the cells, so each must say where it is."""
    from openpyxl.utils.cell import column_index_from_string

    names = re.findall(rb'<c r="([A-Z]{1,3}\d{1,7})"', markup)
    if not names or len(names) != markup.count(b"<c ") or b"<c>" in markup or b":c " in markup:
        return False
    joined = b" ".join(names)
    columns = set(joined.translate(None, digits.encode()).decode().split())
    lines = set(joined.translate(None, ascii_uppercase.encode()).split())
    width = max(map(column_index_from_string, columns))
    return bool(width * max(map(int, lines)) <= min(limits.SHEET_CELLS // 4, 10 * len(names)))


def _marks(markup: IO[bytes], book: Any, is_stale: bool) -> Marks:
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
            for column, text in _errors_and_dates(element, book):
                marks.texts[line, column] = text
            element.clear()
        elif tag == "col" and element.get("hidden") in _TRUE:
            first, last = (min(int(element.attrib[end]), _MOST_COLUMNS) for end in ("min", "max"))
            marks.hidden_columns.update(range(max(first, 1) - 1, last))
        elif tag == "mergeCell":
            left, top, right, bottom = range_boundaries(element.attrib["ref"])
            marks.merged.append((range(top, bottom + 1), range(left - 1, right)))
    # Some writers store 0 for every formula.
    are_fillers = is_stale and set(formulas.values()) == {"0"}
    marks.texts |= {at: UNCALCULATED for at, v in formulas.items() if v is None or are_fillers}
    return marks


def _column(cell: Element, position: int) -> int:
    from openpyxl.utils.cell import coordinate_to_tuple

    return int(coordinate_to_tuple(name)[1]) - 1 if (name := cell.get("r")) else position


def _errors_and_dates(row: Element, book: Any) -> Iterator[tuple[int, str]]:
    """A library's date shifts by a day at day 60, so a duration comes from the stored number."""
    for position, cell in enumerate(row):
        kind, style = cell.get("t", "n"), int(cell.get("s") or 0)
        is_wanted = kind in ("d", "e") or (kind == "n" and style in book._date_formats)
        if not is_wanted or not (value := cell.findtext(f"{cell.tag[:-1]}v")):
            continue
        if kind == "e":
            yield _column(cell, position), ErrorCell(value)
            continue
        days = float(value) if kind == "n" else _days_of(value, book)
        is_elapsed = style in book._timedelta_formats
        text = duration_text(days) if is_elapsed else dated_text(days, book.epoch)
        yield _column(cell, position), text


def _days_of(iso_date: str, book: Any) -> float:
    from openpyxl.utils.datetime import from_ISO8601, to_excel

    return float(to_excel(from_ISO8601(iso_date), book.epoch))


def _formulas(row: Element) -> dict[int, str | None]:
    """The stored value of each formula, by column."""
    found = {}
    for position, cell in enumerate(row):
        namespace = cell.tag[:-1]
        if cell.find(f"{namespace}f") is not None:
            column = _column(cell, position)
            value = cell.findtext(f"{namespace}v")
            is_text = cell.get("t") == "inlineStr" or (cell.get("t") == "str" and value is not None)
            found[column] = value or ("" if is_text else None)
    return found
