"""Set-ups, transport, downtime and rates as tables: long, with a row per value, or as a matrix."""

from collections.abc import Collection
from decimal import Decimal
from typing import Any

from ippsbench import limits
from ippsbench.errors import InputError, located, quoted, unknown
from ippsbench.formats.tables.plant.grids import Grid
from ippsbench.formats.tables.plant.layouts import table_rows
from ippsbench.formats.tables.sheet import require_sound
from ippsbench.formats.text.durations import in_unit, looks_like_duration, parse_amount, unit_in
from ippsbench.problem.instance import Instance
from ippsbench.problem.units import Time, to_text

KINDS = ("setups", "transport", "downtime", "rates")
_START_WORDS = ("", "start", "initial")
_EVERY_WORDS = ("", "*", "all")
_EVERY = _START = None


class PlantTables:
    """Gathers tables, and refuses a cell that contradicts an earlier one."""

    def __init__(self, instance: Instance, unit: str | None) -> None:
        self._unit = unit
        self._machines, self._families = dict.fromkeys(instance.machines), instance.families()
        self._cells: dict[str, dict[tuple[str | None, ...], Time]] = {kind: {} for kind in KINDS}
        self._downtime: dict[str, list[tuple[Time, Time]]] = {}

    def add(self, kind: str, grid: Grid, owner: str | None = None) -> None:
        for place, row in table_rows(kind, grid, self._machines, self._families):
            with located(place):
                if kind == "downtime":
                    self._add_window(grid, row)
                elif kind == "rates":
                    self._put(
                        kind, (self._machine(row["machine"]),), self._number(grid, row, "rate")
                    )
                else:
                    names, noun = (
                        (self._families, "family")
                        if kind == "setups"
                        else (self._machines, "machine")
                    )
                    pair = (
                        _known(row["from"], names, noun, _START_WORDS),
                        _known(row["to"], names, noun),
                    )
                    machine = self._machine(row.get("machine") or owner or "")
                    self._put(kind, (machine, *pair), self._number(grid, row, "time"))

    def names_anything(self, grid: Grid) -> bool:
        cells = (cell for _, row in grid.rows for cell in row)
        return any(
            cell in self._machines or cell in self._families or cell == "*" for cell in cells
        )

    def _machine(self, cell: str) -> str | None:
        return _known(cell, self._machines, "machine", _EVERY_WORDS)

    def _number(self, grid: Grid, row: dict[str, str], column: str) -> Time:
        if not (cell := row[column]):
            raise InputError(f"the {column} is missing")
        require_sound(cell, f"the {column}")
        if column == "rate":
            with located(f"column {column!r}"):
                value = grid.time(cell)
        else:
            amount = parse_amount(cell, unit_in(row.get(f"{column} header", "")), grid.time)
            if not self._unit and looks_like_duration(cell):
                raise InputError(f"{quoted(cell)} has a unit, but the operations' times have none")
            value = in_unit(amount, self._unit)
        if value < 0:
            raise InputError(f"the {column} {value} is negative")
        return value

    def _put(self, kind: str, key: tuple[str | None, ...], value: Time) -> None:
        if (earlier := self._cells[kind].setdefault(key, value)) != value:
            names = ", ".join(quoted(name) for name in key if name)
            raise InputError(f"there are two values for {names}: {earlier} and {value}")

    def _add_window(self, grid: Grid, row: dict[str, str]) -> None:
        start, end = self._number(grid, row, "start"), self._number(grid, row, "end")
        if end < start:
            raise InputError(f"the downtime ends at {end}, before it starts at {start}")
        machine = self._machine(row["machine"])
        for name in [machine] if machine else self._machines:
            self._downtime.setdefault(name, []).append((start, end))

    def plant(self) -> dict[str, Any]:
        """In the user's unit. A machine's own value overrides one that is for every machine."""
        plant: dict[str, Any] = {"downtime": self._downtime} if self._downtime else {}
        shared = sum(key[0] is _EVERY for key in self._cells["setups"]) * len(self._machines)
        limits.require_within(shared, limits.RULE_ENTRIES, "set-up times")
        for kind, cells in self._cells.items():
            for (machine, *pair), value in sorted(
                cells.items(), key=lambda cell: cell[0][0] is not _EVERY
            ):
                owners = [[machine]] if machine else [[name] for name in self._machines]
                key = f"initial_{kind}" if pair and pair[0] is _START else kind
                for owner in [[]] if kind == "transport" else owners:
                    *path, last = [key, *owner, *filter(None, pair)]
                    nest = plant
                    for name in path:
                        nest = nest.setdefault(name, {})
                    nest[last] = value
        return plant


def _known(
    cell: str, names: Collection[str], noun: str, specials: Collection[str] = ()
) -> str | None:
    if cell in names:
        return cell
    if cell.lower() in specials:
        return None
    raise unknown(noun, cell, names)


def plant_sheets(instance: Instance) -> dict[str, list[list[object]]]:
    """The long tables that hold an instance's rules, by kind."""

    def time(ticks: int) -> Decimal:
        return Decimal(to_text(ticks, instance.decimals))

    def cells(matrix: Any, initial: Any) -> list[list[object]]:
        rows = [("", initial), *matrix.items()]
        return [[origin, target, time(t)] for origin, row in rows for target, t in row.items()]

    setups = (
        (m, cells(instance.setups.get(m, {}), instance.initial_setups.get(m, {})))
        for m in instance.machines
    )
    tables: dict[str, list[Any]] = {
        "setups": [
            ["machine", "from", "to", "time"],
            *([m, *row] for m, rows in setups for row in rows),
        ],
        "transport": [
            ["from", "to", "time"],
            *cells(instance.transport, instance.initial_transport),
        ],
        "downtime": [
            ["machine", "start", "end"],
            *([m, *map(time, w)] for m, own in instance.downtime.items() for w in own),
        ],
        "rates": [
            ["machine", "rate"],
            *([machine, rate] for machine, rate in instance.rates.items()),
        ],
    }
    return {kind: rows for kind, rows in tables.items() if len(rows) > 1}
