"""Finds and reads the tables that add rules to an instance: further sheets and further files."""

import os
import warnings
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from ippsbench.errors import InputError, listed, located, quoted, unknown, warn
from ippsbench.formats.dating import clock_for, with_clock
from ippsbench.formats.draft import Reading, with_fleet, with_plant
from ippsbench.formats.mapping import ColumnRole, StatedTitle, record
from ippsbench.formats.options import IGNORE, ReadOptions
from ippsbench.formats.tables.plant.gathering import PlantTables
from ippsbench.formats.tables.plant.grids import Grid, grid_of, sheet_grid, text_grid
from ippsbench.formats.tables.plant.layouts import OFTEN_ANOTHER_TABLE, Layout, LayoutError, kind_of
from ippsbench.formats.tables.sheet import HOW_TO_SKIP, Sheet, without_comments
from ippsbench.formats.tables.workbooks import is_workbook, read_workbook
from ippsbench.formats.text.archives import plain_name, unpack_one
from ippsbench.formats.text.durations import bracket_of, unit_in
from ippsbench.formats.text.files import read_bytes
from ippsbench.problem.instance import Instance, clock_of

_SPELLINGS = {
    "setups": ("setups", "setup", "set-ups", "changeovers"),
    "transport": ("transport", "travel"),
    "downtime": ("downtime", "downtimes", "maintenance"),
    "rates": ("rates", "rate"),
}


class Companion(NamedTuple):
    kind: str
    source: str
    data: bytes


def load(kind: str, path: Path) -> Companion:
    with located(path):
        return Companion(kind, str(path), unpack_one(read_bytes(path)))


def with_sheets(
    reading: Reading, sheets: dict[str, Sheet], options: ReadOptions, source: object
) -> Reading:
    """A sheet that has a rule's name but is about something else is passed over with a warning."""
    instance = reading.instance
    tables = PlantTables(reading, options)
    for title, sheet in sheets.items():
        if (
            sheet.rows
            and title not in reading.sheets
            and (found := kind_of(title, instance.machines))
        ):
            with located(f"sheet {quoted(title)}"):
                try:
                    if not tables.names_anything(grid := grid_of(sheet, options)):
                        raise LayoutError("it names no machine or family of the table")
                    if OFTEN_ANOTHER_TABLE.search(title) and options.mapping is None:
                        _require_readable(reading, options, grid, found, title)
                    _add_sheet(tables, instance, grid, *found, title, source)
                    _record(options, title, found[0], tables.layout(found[0], grid))
                except LayoutError as error:
                    if options.mapping is not None:
                        raise
                    record(options, title, IGNORE, {})
                    warn(source, f"ignoring the sheet {quoted(title)}: {error}; {HOW_TO_SKIP}")
    summary = "; ".join(filter(None, (reading.summary, tables.summary())))
    return reading._replace(instance=_with_tables(reading, tables), summary=summary)


def _record(options: ReadOptions, title: str, kind: str, layout: Layout) -> None:
    if layout.is_matrix:
        unit = unit_in(layout.headers["time"]) or unit_in(bracket_of(title))
        return record(options, title, kind, {}, unit)
    columns = dict.fromkeys(filter(None, layout.spare), ColumnRole(IGNORE))
    for role, header in layout.headers.items():
        if role:
            columns[header] = ColumnRole(
                role, unit_in(header) if role in ("time", "start", "end") else None
            )
    record(options, title, kind, columns, unit_in(bracket_of(title)))


def _with_tables(reading: Reading, tables: PlantTables) -> Instance:
    try:
        return with_plant(reading.instance, tables.plant())
    except InputError as error:
        if reading.zero_time and "has a zero time" in str(error):
            raise InputError(f"{error}; see {reading.zero_time}") from None
        raise


def _require_readable(
    reading: Reading, options: ReadOptions, grid: Grid, found: tuple[str, str], title: str
) -> None:
    """A trial on tables of its own, so that a sheet which fails halfway adds nothing."""
    trial = PlantTables(reading, options)
    try:
        with warnings.catch_warnings(action="ignore"):
            _add_sheet(trial, reading.instance, grid, *found, title, "")
    except InputError as error:
        raise LayoutError(str(error)) from None


def _add_sheet(
    tables: PlantTables,
    instance: Instance,
    grid: Grid,
    kind: str,
    rest: str,
    title: str,
    source: object,
) -> None:
    """For set-ups, the rest of a sheet's name is its machine, unless every row names its own."""
    owner = rest if kind == "setups" else ""
    is_stranger = owner and owner not in instance.machines
    if is_stranger and not all(entry.machine for entry in tables.layout(kind, grid).entries):
        raise unknown("machine", owner, instance.machines)
    unit = bracket_of(title.replace(owner, "") if owner in instance.machines else title)
    unit = (title.unit or "") if isinstance(title, StatedTitle) else unit
    tables.add(kind, grid, f"{source}: sheet {quoted(title)}", owner, unit)


def companion_names(name: str) -> Iterator[tuple[str, str]]:
    """Such as shop.setups.csv for shop.csv, each with its kind."""
    plain, packing = plain_name(name), PurePosixPath(name).suffix
    endings = dict.fromkeys(["", packing * (plain.name != PurePosixPath(name).name)])
    for kind, spellings in _SPELLINGS.items() if plain.suffix.lower() in (".csv", ".tsv") else ():
        for word in spellings:
            yield from ((kind, f"{plain.with_suffix('')}.{word}{plain.suffix}{e}") for e in endings)


def files_beside(path: Path) -> Iterator[tuple[str, Path]]:
    files = ((kind, path.with_name(name)) for kind, name in companion_names(path.name))
    return ((kind, file) for kind, file in files if os.path.isfile(file))


def with_files(
    reading: Reading, files: list[Companion], options: ReadOptions, source: object
) -> Instance:
    """With the rules in these files, its dates and shifts, and the fleet that is asked for."""
    instance = _with_rule_files(reading, files, options) if files else reading.instance
    with located(source):
        instance = _dated(instance, reading, options, source)
    return with_fleet(instance, options.vehicles, source)


def _dated(instance: Instance, reading: Reading, options: ReadOptions, source: object) -> Instance:
    begin, own = reading.begin or options.begin, clock_of(instance)
    if own and begin not in (None, own.begin):
        raise InputError(f"it begins at {own.text(0)}, and its times count from then; omit --begin")
    if own:
        is_finer = instance.decimals > reading.instance.decimals
        return with_clock(instance, own, (), source) if is_finer else instance
    if begin is None:
        return instance
    clock = clock_for(begin, reading.unit or options.unit)
    if reading.with_shifts:
        return reading.with_shifts(instance, clock, source)
    return with_clock(instance, clock, (), source)


def _with_rule_files(reading: Reading, files: list[Companion], options: ReadOptions) -> Instance:
    tables = PlantTables(reading, options)
    for kind, source, data in files:
        with located(source):
            if is_workbook(data):
                _add_workbook(
                    tables, reading.instance, kind, without_comments(read_workbook(data)), source
                )
            else:
                tables.add(kind, text_grid(data, options, source), source)
    if options.tell and (summary := tables.summary()):
        options.tell(summary)
    with located(", ".join(file.source for file in files)):
        return _with_tables(reading, tables)


def _add_workbook(
    tables: PlantTables, instance: Instance, kind: str, sheets: dict[str, Sheet], source: str
) -> None:
    """Its sheets that are named for the kind or for a machine, or else its only one."""
    filled, chosen = [title for title, sheet in sheets.items() if sheet.rows], {}
    for title in filled:
        if kind == "setups" and title in instance.machines:
            chosen[title] = title
        elif (found := kind_of(title, instance.machines)) and found[0] == kind:
            chosen[title] = found[1]
    if not chosen and len(filled) != 1:
        raise InputError(f"it has no sheet called {kind!r}")
    for title, rest in (chosen or {filled[0]: ""}).items():
        with located(f"sheet {quoted(title)}"):
            _add_sheet(tables, instance, sheet_grid(sheets[title].rows), kind, rest, title, source)
    # A workbook may hold every kind, and be named once for each.
    if unread := [
        title for title in filled if chosen and title not in chosen and not kind_of(title)
    ]:
        warn(source, f"the sheet {listed(unread)} is not read as {kind}; {HOW_TO_SKIP}")
