"""Work centres, which stand for their machines, and the workers who can run those."""

from decimal import Decimal

from ippsbench import limits
from ippsbench.errors import InputError, located, quoted, unknown
from ippsbench.formats.benchmarks.tokens import whole_number
from ippsbench.formats.tables.book.sheets import CENTRE, SideTable, names_listed
from ippsbench.formats.tables.planner.table import PlannerTable
from ippsbench.formats.text.durations import Amount, in_unit, unit_in
from ippsbench.problem.units import Time


class ShopResources:
    def __init__(self, machines: SideTable | None, workers: SideTable | None) -> None:
        self._machine_sheet, self._worker_sheet = machines, workers
        self.machines: list[str] = []
        self.workers: list[str] = []
        self.centres: dict[str, list[str]] = {}
        self.shifts: dict[str, tuple[str, str]] = {}
        """By machine or worker, its row's place and the cell that names its shifts."""
        self._rates: dict[str, Time] = {}
        for place, row in machines.rows() if machines else ():
            with located(place):
                self._add_machines(place, row)

    def _add_machines(self, place: str, row: dict[str, str]) -> None:
        assert self._machine_sheet is not None
        if not (name := row["machine"] or row[CENTRE]):
            raise InputError("the machine is missing")
        names, count = [name], whole_number(row["count"] or "1", "the number of machines")
        limits.require_within(len(self.machines) + count, limits.MACHINES, "machines")
        if not count:
            raise InputError(
                f"{quoted(name)} has a count of 0; delete the row, or give it downtime"
            )
        if count > 1:
            names = [f"{name} {number + 1}" for number in range(count)]
        for centre in {row[CENTRE], name * (count > 1)} - {""}:
            self.centres.setdefault(centre, []).extend(names)
        for machine in names:
            # A machine in two work centres has a row for each.
            if (earlier := self.shifts.setdefault(machine, (place, row["shifts"])))[0] == place:
                self.machines.append(machine)
            elif earlier[1] != row["shifts"] or not (row["machine"] and row[CENTRE]):
                raise InputError(f"machine {quoted(machine)} appears twice")
            if row["rate"]:
                table = self._machine_sheet.table
                number = table.number_reader("rate", [*range(len(table.lines))])
                self._rates[machine] = number(row["rate"])

    def _members(self, name: str, machines: dict[str, None]) -> list[str]:
        if name not in self.centres and name not in machines:
            noun = "machine or work centre" if self.centres else "machine"
            raise unknown(noun, name, [*self.centres, *machines])
        return list(dict.fromkeys(self.centres.get(name, [name])))

    def add_unlisted(self, used: list[str]) -> None:
        """A sheet without work centres may list only the machines of which it has more to say."""
        listed_here, sheet = set(self.machines), self._machine_sheet
        if sheet and not sheet.table.headers.keys() & {CENTRE, "count", "shifts"}:
            self.machines += [name for name in used if name not in listed_here]

    def expand_centres(self, routings: PlannerTable) -> None:
        """Give each machine of a work centre a row."""
        if not self.machines:
            return
        cells, known, members = routings.columns["machine"], dict.fromkeys(self.machines), {}
        for row in routings.distinct("machine").rows:
            with located(routings.place(row)):
                members[cells[row]] = self._members(cells[row], known)
        limits.require_within(sum(len(members[c]) for c in cells), limits.SHEET_CELLS, "options")
        routings.select([row for row, cell in enumerate(cells) for _ in members[cell]])
        routings.columns["machine"] = [machine for cell in cells for machine in members[cell]]

    def crews(self, used: list[str]) -> dict[str, list[str]]:
        """The workers of each machine that needs one. `used` are those of the routings."""
        machines, crews = dict.fromkeys(self.machines or used), dict[str, list[str]]()
        known = machines.keys() | self.centres.keys()
        for place, row in self._worker_sheet.rows() if self._worker_sheet else ():
            with located(place):
                if not (name := row["worker"]):
                    raise InputError("the worker is missing")
                if name in known:
                    raise InputError(f"{quoted(name)} is the name of both a machine and a worker")
                if (earlier := self.shifts.setdefault(name, (place, row["shifts"])))[0] == place:
                    self.workers.append(name)
                elif row["shifts"] not in ("", earlier[1]):
                    raise InputError(f"worker {quoted(name)} has other shifts on an earlier row")
                for skill in names_listed(row["skills"], known):
                    for machine in self._members(skill, machines):
                        crews.setdefault(machine, []).append(name)
        return crews

    def staff(self, routings: PlannerTable, crews: dict[str, list[str]]) -> None:
        """Give each able worker a row, unless the routing names its own."""
        if not self.workers:
            return
        known, teams = {"", *self.workers}, []
        own = zip(routings.columns["machine"], routings.column("worker"), strict=True)
        for row, (machine, worker) in enumerate(own):
            if worker not in known:
                raise InputError(
                    f"{routings.place(row)}: {unknown('worker', worker, self.workers)}"
                )
            teams.append([worker] if worker else crews.get(machine, [""]))
        limits.require_within(sum(map(len, teams)), limits.SHEET_CELLS, "options")
        routings.select([row for row, team in enumerate(teams) for _ in team])
        routings.columns["worker"] = [worker for team in teams for worker in team]

    def rates(self, unit: str | None) -> dict[str, Time]:
        """For a unit of the operations' time, where the header says "per hour" or the like."""
        header = self._machine_sheet.table.headers.get("rate", "") if self._machine_sheet else ""
        share = in_unit(Amount(1, unit), unit_in(header))
        return {m: round(Decimal(r * share), limits.DECIMALS) for m, r in self._rates.items()}
