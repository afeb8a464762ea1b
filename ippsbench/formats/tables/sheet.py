"""A CSV file or a worksheet, as numbered rows of text."""

import csv
import io
import itertools
import re
import unicodedata
from collections.abc import Iterable, Sequence
from collections.abc import Set as AbstractSet
from typing import NamedTuple

from ippsbench.errors import InputError, quoted
from ippsbench.formats.text.csv_output import from_text_cell
from ippsbench.formats.text.numbers import StoredNumber

HEADER_WITHIN = 200
DELIMITERS = ",;\t|"
UNCALCULATED = "#UNCALCULATED!"
"""Stands for a formula whose value the file does not hold."""
HOW_TO_SKIP = "to leave a sheet out without a warning, start its name with '# '"
_ERROR = re.compile(
    r"#[¡¿]?(REF|RIF|BEZUG|VERW|ADR|VALUE|VALEUR|VALORE?|WERT|WAARDE|ARG|DIV/0|DEEL/0|NUM|NOMBRE|"
    r"ZAHL|NULL?|NAME|NOME?|NAAM|SPILL|CALC|ERROR|UNCALCULATED|ССЫЛКА|ЗНАЧ|ИМЯ|ДЕЛ/0)[!?]|"
    r"#(N/[ADB]|NV|Н/Д)|Err:\d{3}|#{4,}"
)

Row = tuple[int, list[str]]


class Sheet(NamedTuple):
    rows: list[Row]
    """Each with its line. A merged cell's value is in each of its rows."""
    hidden_rows: AbstractSet[int] = frozenset()
    hidden_columns: AbstractSet[int] = frozenset()
    """Counted from 0."""
    delimiter: str | None = None
    """None in a workbook."""


class ErrorCell(str):
    """A workbook's error value, as opposed to text that is spelled like one."""


def clean(cell: str) -> str:
    if isinstance(cell, StoredNumber | ErrorCell):
        return cell
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell).replace("\xa0", " ").replace("\u200b", "")
    return from_text_cell(cell.strip())


def clean_rows(rows: list[Row]) -> tuple[list[Row], set[str]]:
    """The rows with clean cells, and the distinct cells. Rows that are clean are not copied."""
    distinct = set(itertools.chain.from_iterable(cells for _, cells in rows))
    if unclean := {cell for cell in distinct if clean(cell) != cell}:
        rows = [
            row if unclean.isdisjoint(row[1]) else (row[0], list(map(clean, row[1])))
            for row in rows
        ]
    return rows, (distinct - unclean).union(map(clean, unclean))


def is_faulty(cell: str) -> bool:
    """Text counts too, since an error that was exported or pasted is still a missing value."""
    return cell.startswith(("#", "Err")) and (
        isinstance(cell, ErrorCell) or bool(_ERROR.fullmatch(cell))
    )


def require_sound(cell: str, what: str) -> None:
    if cell == UNCALCULATED:
        raise InputError(
            f"{what} is a formula with no stored value; open the workbook, let it calculate, "
            "and save it"
        )
    if is_faulty(cell):
        raise InputError(f"{what} holds the spreadsheet error {quoted(cell)}; mend that cell")


def is_comment(cells: Sequence[str], is_whole: bool) -> bool:
    """`#12` may be an order number, so a whole row that starts so is data; `# 12` is not."""
    if not cells[0].startswith("#") or is_faulty(cells[0]):
        return False
    return not is_whole or cells[0].startswith("# ")


def without_comments(sheets: dict[str, Sheet], chosen: str | None = None) -> dict[str, Sheet]:
    """A sheet whose name starts with "# " is a comment, unless it is chosen or all names do."""
    kept = {t: sheet for t, sheet in sheets.items() if t == chosen or not t.startswith("# ")}
    return kept or sheets


def opening_rows(text: str, delimiter: str) -> list[Row]:
    """The first lines, each split on its own, so that a stray quote in a title does no harm."""
    lines = text[:5_000_000].split("\n", HEADER_WITHIN)[:HEADER_WITHIN]
    readers = (
        csv.reader([line[:100_000]], delimiter=delimiter, skipinitialspace=True) for line in lines
    )
    return [(number, next(reader, [])) for number, reader in enumerate(readers, start=1)]


def csv_rows(text: str, first: int, delimiter: str) -> Iterable[Row]:
    lines = itertools.islice(io.StringIO(text), first - 1, None)
    # A closing sentinel row comes through whole only if no quote is left open.
    sentinel = "\0"
    padded = itertools.chain(lines, [] if text.endswith("\n") else ["\n"], [sentinel])
    reader = csv.reader(padded, delimiter=delimiter, skipinitialspace=True)
    line = first
    # Equal cells share one string, which makes every later pass over a large table quicker.
    shared: dict[str, str] = {}
    try:
        for cells in reader:
            if cells and sentinel in cells[-1]:
                if cells == [sentinel]:
                    return
                raise InputError(f"line {line}: a quotation mark is never closed")
            yield line, list(map(shared.setdefault, cells, cells))
            line = first + reader.line_num
    except csv.Error as error:
        raise InputError(f"line {line}: {error}") from None
