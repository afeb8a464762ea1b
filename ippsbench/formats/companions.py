"""Finds and reads the tables that add rules to an instance: further sheets and further files."""

import os
import warnings
from collections.abc import Iterator
from pathlib import Path

from ippsbench.errors import InputError, InputWarning, located, quoted, unknown
from ippsbench.formats.draft import with_plant
from ippsbench.formats.grids import Grid, sheet_grid, text_grid
from ippsbench.formats.plant_layouts import LayoutError, kind_of, table_rows
from ippsbench.formats.plant_tables import PlantTables
from ippsbench.formats.text import ReadOptions, read_bytes
from ippsbench.formats.workbook import Sheets, is_workbook, workbook_cells
from ippsbench.problem.instance import Instance

_SPELLINGS = {
    "setups": ("setups", "setup", "set-ups"),
    "transport": ("transport", "travel"),
    "downtime": ("downtime", "downtimes"),
    "rates": ("rates", "rate"),
}


def with_sheets(instance: Instance, sheets: Sheets, source: object) -> Instance:
    """A sheet that has a rule's name but is about something else is passed over with a warning."""
    tables = PlantTables(instance)
    for title, cells in sheets.items():
        if cells and (found := kind_of(title, instance.machines)):
            with located(f"sheet {quoted(title)}"):
                try:
                    if not tables.names_anything(grid := sheet_grid(cells)):
                        raise LayoutError("it names no machine or family of the table")
                    _add_sheet(tables, instance, grid, *found)
                except LayoutError as error:
                    message = f"{source}: ignoring the sheet {quoted(title)}: {error}"
                    warnings.warn(message, InputWarning, stacklevel=1)
    return with_plant(instance, tables.plant())


def _add_sheet(tables: PlantTables, instance: Instance, grid: Grid, kind: str, rest: str) -> None:
    """For set-ups, the rest of a sheet's name is its machine, unless every row names its own."""
    if kind == "setups" and rest and rest not in instance.machines:
        rows = table_rows(kind, grid, instance.machines, instance.families())
        if not all(row.get("machine") for _, row in rows):
            raise unknown("machine", rest, instance.machines)
    tables.add(kind, grid, rest if kind == "setups" else None)


def files_beside(path: Path) -> Iterator[tuple[str, Path]]:
    """Those named like shop.setups.csv beside shop.csv."""
    for kind, spellings in _SPELLINGS.items() if path.suffix.lower() in (".csv", ".tsv") else ():
        files = (path.with_name(f"{path.stem}.{word}{path.suffix}") for word in spellings)
        yield from ((kind, file) for file in files if os.path.isfile(file))


def with_files(instance: Instance, files: list[tuple[str, Path]], options: ReadOptions) -> Instance:
    if not files:
        return instance
    tables = PlantTables(instance)
    for kind, path in files:
        with located(path):
            if is_workbook(data := read_bytes(path)):
                _add_workbook(tables, instance, kind, workbook_cells(data))
            else:
                tables.add(kind, text_grid(data, options, path))
    with located(", ".join(str(path) for _, path in files)):
        return with_plant(instance, tables.plant())


def _add_workbook(tables: PlantTables, instance: Instance, kind: str, sheets: Sheets) -> None:
    """Its sheets that are named for the kind or for a machine, or else its only one."""
    filled, chosen = [title for title, cells in sheets.items() if cells], {}
    for title in filled:
        if kind == "setups" and title in instance.machines:
            chosen[title] = title
        elif (found := kind_of(title, instance.machines)) and found[0] == kind:
            chosen[title] = found[1]
    if not chosen and len(filled) != 1:
        raise InputError(f"it has no sheet called {kind!r}")
    for title, rest in (chosen or {filled[0]: ""}).items():
        with located(f"sheet {quoted(title)}"):
            _add_sheet(tables, instance, sheet_grid(sheets[title]), kind, rest)
