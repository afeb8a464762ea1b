"""Set-ups, transport, downtime and rates as tables: long, with a row per value, or as a matrix."""

from collections.abc import Collection
from decimal import Decimal
from functools import cached_property
from itertools import compress
from typing import Any

from ippsbench import limits
from ippsbench.errors import InputError, listed, quoted, unknown, warn
from ippsbench.formats.dating import DateReader
from ippsbench.formats.draft import Reading
from ippsbench.formats.options import ReadOptions
from ippsbench.formats.tables.planner.header import is_time
from ippsbench.formats.tables.planner.vocabulary import roles_of
from ippsbench.formats.tables.plant.fleet import FLEET_SHEET
from ippsbench.formats.tables.plant.grids import Grid, Numbers
from ippsbench.formats.tables.plant.layouts import (
    NO_TIME,
    Layout,
    RuleEntry,
    find_layout,
    names_other_measure,
)
from ippsbench.formats.tables.plant.standing import START_WORDS, doubts_of_spelling
from ippsbench.formats.tables.sheet import is_faulty
from ippsbench.formats.text.date_numbers import doubt_of_dates
from ippsbench.formats.text.dates import looks_like_date
from ippsbench.formats.text.durations import unit_in
from ippsbench.formats.text.numbers import Rounding
from ippsbench.problem.instance import Instance
from ippsbench.problem.units import Time, to_text

KINDS = ("setups", "transport", "downtime", "rates")
_EVERY_WORDS = ("", "*", "all")
_STATION_WORDS = ("start", "initial", "station")
_NO_FAMILIES = (*_EVERY_WORDS, "any", "other", "others", "rest", "else", "default", "same")
"""Leaving these out as families that nobody ordered would lose set-ups."""
_ZEROS = frozenset(("0", "0.0", "0,0", "0.00", "0,00", "0:00", "0:00:00"))
_EVERY = _START = None

_Matrix = dict[str | None, dict[str, Time]]


class PlantTables:
    """Gathers tables, and refuses a cell that contradicts an earlier one."""

    def __init__(self, reading: Reading, options: ReadOptions) -> None:
        self._instance = instance = reading.instance
        self._unit, self._centres = reading.unit or instance.unit or options.unit, reading.centres
        self._options = options._replace(begin=instance.begin or reading.begin or options.begin)
        self._has_rates = reading.has_rates
        self._machines = dict.fromkeys(instance.machines)
        self._resources = self._machines | dict.fromkeys(instance.workers)
        self._setups: dict[str | None, _Matrix] = {}
        self._transport: _Matrix = {}
        self._rates: dict[str | None, Time] = {}
        self._downtime: dict[str, list[tuple[Time, Time]]] = {}
        self._known_targets: list[str] = []
        self._stated_setups: list[RuleEntry] = []
        self._left_out: dict[str, int] = {}

    @cached_property
    def _families(self) -> dict[str, None]:
        return self._instance.families()

    def layout(self, kind: str, grid: Grid) -> Layout:
        return find_layout(
            kind, grid, self._machines | dict.fromkeys(self._centres), self._families
        )

    def add(self, kind: str, grid: Grid, source: str, owner: str = "", unit: str = "") -> None:
        """`owner` and `unit` hold for set-ups and times that do not name their own."""
        layout = self.layout(kind, grid)
        if kind != "rates" and (units := [h for h in layout.spare if "unit" in roles_of(h)]):
            warn(
                source,
                f"ignoring the column {quoted(units[0])}; name the unit in the header of the "
                "times, as in 'time (min)', and remove that column",
            )
        if names_other_measure(kind, header := layout.headers.get("time", "")):
            warn(
                source,
                f"the numbers under {quoted(header)} are read as times, though that names no unit "
                "of time; if they are times, put their unit in the brackets, as in '(min)'",
            )
        entries = [
            e if e.machine or not owner else e._replace(machine=owner) for e in layout.entries
        ]
        if kind == "downtime" and self._instance.workers:
            entries = [entry for row in entries for entry in _for_each_resource(row)]
        if self._centres:
            entries = [own for entry in entries for own in self._for_each_member(kind, entry)]
        if kind in ("setups", "downtime"):
            entries = self._on_used_machines(entries, source)
        if kind == "setups":
            entries = self._of_ordered_families(entries, layout.is_matrix, source)
        if layout.is_matrix:
            entries = list(map(_without_blanks, entries))
        if kind == "setups":
            self._count_setups(entries)
        rounded, numbers = Rounding(source), {}
        for column in layout.headers.keys() & {"time", "start", "end", "rate"}:
            header = layout.headers[column] if unit_in(layout.headers[column]) else unit
            if column == "time" and self._has_rates and not unit_in(header):
                warn(
                    source,
                    f"times with no unit are read in {self._unit}; name theirs, as in '(min)'",
                )
            numbers[column] = Numbers(grid, column, header, self._unit, rounded)
        if kind == "downtime":
            cells = (cell for entry in entries for cell in entry.cells)
            self._dates = DateReader(self._options, self._unit, cells)
        for entry in entries:
            for column_numbers in numbers.values():
                column_numbers.line = entry.line
            try:
                self._add_entry(kind, entry, numbers)
            except InputError as error:
                raise InputError(f"line {entry.line}: {error}") from None
        if kind == "downtime":
            self._doubt_dates(layout, numbers, source)

    def _for_each_member(self, kind: str, entry: RuleEntry) -> list[RuleEntry]:
        """A work centre stands for each of its machines."""

        def members(name: str) -> list[str]:
            return self._centres.get(name, [name])

        if kind != "transport":
            return [entry._replace(machine=m) for m in members(entry.machine or "")]
        pairs = [
            (m, cell)
            for t, cell in zip(entry.targets, entry.cells, strict=True)
            for m in members(t)
        ]
        entry = entry._replace(targets=[m for m, _ in pairs], cells=[cell for _, cell in pairs])
        return [entry._replace(origin=machine) for machine in members(entry.origin)]

    def _window(self, cells: list[str], numbers: dict[str, Numbers]) -> tuple[Time, Time]:
        """From one bare date to another, the second day is lost too."""
        (first, last), dates = cells, self._dates
        start = dates.time(first) if dates.is_date(first) else numbers["start"][first]
        if not dates.is_date(last):
            return start, numbers["end"][last]
        if looks_like_date(first) and dates.stated(last).end < dates.stated(first).start:
            raise InputError(f"the downtime ends on {last}, before it starts on {first}")
        # A spreadsheet cannot tell midnight from a bare date, but the start shows which is meant.
        is_midnight = looks_like_date(first) and dates.stated(first).has_time and ":" in last
        is_midnight = is_midnight and dates.stated(last).start > dates.stated(first).start
        return start, dates.time(last, is_end=not is_midnight)

    def summary(self) -> str:
        """What the user should know of how the tables were read, if anything."""
        if not self._left_out:
            return ""
        names = listed(self._left_out, 50)
        return f"set-ups left out for families that no operation has: {names}"

    def names_anything(self, grid: Grid) -> bool:
        cells = (cell for _, row in grid.rows for cell in row)
        return any(
            cell in self._resources
            or cell in self._centres
            or cell in self._families
            or cell == "*"
            for cell in cells
        )

    def _on_used_machines(self, entries: list[RuleEntry], source: str) -> list[RuleEntry]:
        """A standing table may list machines that have no work, but not only such."""
        idle = {
            name: None
            for name in dict.fromkeys(entry.machine for entry in entries)
            if name and name not in self._resources and name.lower() not in _EVERY_WORDS
            if not is_faulty(name)
        }
        kept = [entry for entry in entries if entry.machine not in idle]
        if not idle or not kept:
            return entries
        warn(
            source,
            f"ignoring the rows of {listed(idle)}, since no operation uses such a machine; "
            "mend the spelling, or delete those rows",
        )
        return kept

    def _of_ordered_families(
        self, entries: list[RuleEntry], is_matrix: bool, source: str
    ) -> list[RuleEntry]:
        families = self._families
        unused: dict[str, int] = {}
        kept, targets, are_kept = [], None, []
        for entry in entries:
            if entry.targets is not targets:  # the rows of a matrix share theirs
                targets = entry.targets
                are_kept = [not self._is_unused(name) for name in targets]
                for name in filter(self._is_unused, targets):
                    unused.setdefault(name, entry.line)
            is_unused = entry.origin.lower() not in START_WORDS and self._is_unused(entry.origin)
            if is_unused and not (is_matrix and self._is_header(entry)):
                unused.setdefault(entry.origin, entry.line)
            elif all(are_kept):
                kept.append(entry)
            else:
                kept.append(_with_cells(entry, are_kept))
        if is_matrix and entries and not kept:
            raise InputError(
                f"line {entries[0].line}: {unknown('family', entries[0].origin, families)}"
            )
        self._left_out |= unused
        if unused:
            needed = self._families_on({entry.machine for entry in entries})
            if doubt := next(doubts_of_spelling(entries, unused, needed), None):
                warn(source, doubt)
        return kept

    def _is_header(self, entry: RuleEntry) -> bool:
        """Leaving out the top of a further matrix would put its times under the wrong families."""
        cells = set(entry.cells)
        return any(cell in self._families and not is_time(cell) for cell in cells) or (
            entry.origin in self._machines and entry.origin not in entry.targets
        )

    def _is_unused(self, name: str) -> bool:
        return not (name in self._families or name.lower() in _NO_FAMILIES or is_faulty(name))

    def _families_on(self, machines: set[str | None]) -> dict[str, None]:
        if not machines <= self._machines.keys():
            return self._families
        return {
            operation.family or job.name: None
            for job in self._instance.jobs
            for operation in job.operations
            if not machines.isdisjoint(operation.options)
        }

    def _count_setups(self, entries: list[RuleEntry]) -> None:
        """Refuses too many before any is parsed. One for every machine counts once for each."""
        self._stated_setups += entries
        rows = [
            (entry.cells, 1 if entry.machine in self._machines else len(self._machines))
            for entry in self._stated_setups
        ]
        if sum(len(cells) * copies for cells, copies in rows) > limits.RULE_ENTRIES:
            count = sum(sum(c not in _ZEROS for c in cells) * copies for cells, copies in rows)
            limits.require_within(count, limits.RULE_ENTRIES, "set-up times")

    def _add_entry(self, kind: str, entry: RuleEntry, numbers: dict[str, Numbers]) -> None:
        if not entry.cells:
            return
        owners = self._resources if kind == "downtime" else self._machines
        noun = "machine or worker" if len(owners) > len(self._machines) else "machine"
        machine = _known(entry.machine or "", owners, noun, _EVERY_WORDS)
        if kind == "downtime":
            start, end = self._window(entry.cells, numbers)
            if end < start:
                raise InputError(f"the downtime ends at {end}, before it starts at {start}")
            for name in [machine] if machine else self._machines:
                self._downtime.setdefault(name, []).append((start, end))
        elif kind == "rates":
            _put(self._rates, machine, numbers["rate"][entry.cells[0]], [])
        elif kind == "transport":
            origin = _known(entry.origin, self._machines, "machine", ("", *_STATION_WORDS))
            self._require_known(entry.targets, self._machines, "machine", _STATION_WORDS)
            _add_row(self._transport, [origin], entry, numbers["time"])
        else:
            origin = _known(entry.origin, self._families, "family", START_WORDS)
            self._require_known(entry.targets, self._families, "family")
            _add_row(
                self._setups.setdefault(machine, {}), [machine, origin], entry, numbers["time"]
            )

    def _require_known(
        self, targets: list[str], names: Collection[str], noun: str, specials: Collection[str] = ()
    ) -> None:
        if targets is not self._known_targets:  # the rows of a matrix share theirs
            for target in targets:
                _known(target, names, noun, specials)
            self._known_targets = targets

    def _doubt_dates(self, layout: Layout, numbers: dict[str, Numbers], source: str) -> None:
        def work() -> Time:
            operations = (op for job in self._instance.jobs for op in job.operations)
            ticks = sum(max(operation.options.values(), default=0) for operation in operations)
            return Decimal(ticks).scaleb(-self._instance.decimals)

        for column in ("start", "end"):
            if doubt := doubt_of_dates(
                layout.headers[column], numbers[column].values(), self._unit, work
            ):
                warn(source, doubt)
                return

    def plant(self) -> dict[str, Any]:
        """In the user's unit. A machine's own value overrides one that is for every machine."""
        plant: dict[str, Any] = {"downtime": self._downtime, "setups": {}, "initial_setups": {}}
        shared = self._setups.get(_EVERY, {})
        for machine in self._machines:
            matrix = dict(shared)
            for origin, row in self._setups.get(machine, {}).items():
                matrix[origin] = shared[origin] | row if origin in shared else row
            if _START in matrix:
                plant["initial_setups"][machine] = matrix.pop(_START)
            if matrix:
                plant["setups"][machine] = matrix
        plant["transport"], plant["return_transport"] = {}, {}
        for origin, row in self._transport.items():
            plant["transport"][origin] = {m: time for m, time in row.items() if m in self._machines}
            for station in row.keys() - self._machines.keys() if origin else ():
                _put(plant["return_transport"], origin, row[station], [])
        plant["initial_transport"] = plant["transport"].pop(_START, {})
        rates = ((m, self._rates.get(m, self._rates.get(_EVERY))) for m in self._machines)
        plant["rates"] = {machine: rate for machine, rate in rates if rate is not None}
        return {key: value for key, value in plant.items() if value}


def _for_each_resource(row: RuleEntry) -> list[RuleEntry]:
    """A row of downtime that names a machine and a worker takes both away."""
    if row.worker in NO_TIME:
        return [row]
    return [row._replace(machine=name) for name in (row.machine, row.worker) if name not in NO_TIME]


def _with_cells(entry: RuleEntry, are_kept: list[bool]) -> RuleEntry:
    return entry._replace(
        targets=list(compress(entry.targets, are_kept)), cells=list(compress(entry.cells, are_kept))
    )


def _without_blanks(entry: RuleEntry) -> RuleEntry:
    if NO_TIME.isdisjoint(entry.cells):
        return entry
    return _with_cells(entry, [cell not in NO_TIME for cell in entry.cells])


def _add_row(matrix: _Matrix, within: list[str | None], entry: RuleEntry, numbers: Numbers) -> None:
    """`within` names the row, and ends with its origin."""
    origin = within[-1]
    row = dict(zip(entry.targets, map(numbers.__getitem__, entry.cells), strict=True))
    if origin not in matrix and len(row) == len(entry.cells):
        matrix[origin] = row
        return
    for target, cell in zip(entry.targets, entry.cells, strict=True):
        _put(matrix.setdefault(origin, {}), target, numbers[cell], within)


def _put(values: dict[Any, Time], key: str | None, value: Time, within: list[str | None]) -> None:
    if (earlier := values.setdefault(key, value)) != value:
        names = ", ".join(quoted(name) for name in (*within, key) if name)
        raise InputError(f"there are two values for {names}: {earlier} and {value}")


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

    station = min(_STATION_WORDS, key=instance.machines.__contains__)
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
            *([m, station, time(t)] for m, t in instance.return_transport.items()),
        ],
        "downtime": [
            ["machine", "start", "end"],
            *([m, *map(time, w)] for m, own in instance.downtime.items() for w in own),
        ],
        "rates": [
            ["machine", "rate"],
            *([machine, rate] for machine, rate in instance.rates.items()),
        ],
        FLEET_SHEET: [[FLEET_SHEET], *[[instance.vehicles]] * bool(instance.vehicles)],
    }
    return {kind: rows for kind, rows in tables.items() if len(rows) > 1}
