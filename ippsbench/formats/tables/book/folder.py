"""A folder of CSV files, each of which stands for a sheet."""

from pathlib import Path

from ippsbench.errors import InputError, located
from ippsbench.formats.options import ReadOptions
from ippsbench.formats.tables.book.sheets import side_kind
from ippsbench.formats.tables.plant.grids import text_sheet
from ippsbench.formats.tables.plant.layouts import kind_of
from ippsbench.formats.tables.sheet import Sheet
from ippsbench.formats.text.decoding import decode
from ippsbench.formats.text.files import read_bytes

_OF_A_SCHEDULE = ["job", "operation", "machine", "start", "end"]


def table_files(folder: Path) -> list[Path]:
    files = (path for path in sorted(folder.iterdir()) if path.suffix.lower() in (".csv", ".tsv"))
    return [path for path in files if path.is_file() and not path.name.startswith((".", "~$"))]


def is_book(folder: Path) -> bool:
    """Otherwise each of its files is an instance of its own."""
    stems = [path.stem for path in table_files(folder)]
    others = [stem for stem in stems if not side_kind(stem) and not kind_of(stem)]
    has_routings = any(stem.lower() in ("routings", "routing", "operations") for stem in others)
    return (has_routings and not others[1:]) or (
        any(map(side_kind, stems)) and (has_routings or len(others) == 1)
    )


def read_sheets(folder: Path, options: ReadOptions) -> dict[str, Sheet]:
    sheets = {}
    for path in table_files(folder):
        with located(path):
            if path.stem in sheets:
                raise InputError("another file in the folder has this name")
            sheet = text_sheet(decode(read_bytes(path), options.encoding, path))
        # A plan that was saved into the folder is no part of the shop.
        if not any(cells[:5] == _OF_A_SCHEDULE for _, cells in sheet.rows[:1]):
            sheets[path.stem] = sheet
    return sheets
