"""The rules of the shop with everything numbered, as methods read them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ippsbench.problem.rules.breaks import Calendars
from ippsbench.problem.rules.calendars import Calendar
from ippsbench.problem.rules.downtime import Windows, first_clear_start, joined_windows
from ippsbench.problem.rules.matrices import START, longest_of
from ippsbench.problem.rules.setups import numbered_setups
from ippsbench.problem.rules.transport import numbered_trips
from ippsbench.problem.rules.workers import NOBODY, numbered_crews

if TYPE_CHECKING:
    from ippsbench.problem.graph import Graph
    from ippsbench.problem.instance import Instance

_NO_TIMES: dict[int, int] = {}


class NumberedRules:
    def __init__(self, instance: Instance, graph: Graph, families: Sequence[str]) -> None:
        machines, options = instance.machines, graph.options
        self.release = [job.release for job in instance.jobs]
        family_number = {name: number for number, name in enumerate(dict.fromkeys(families))}
        self.family = [family_number[name] for name in families]
        named = zip(families, self.family, strict=True)
        self.setups = numbered_setups(instance, machines, named, options)
        self.has_setups = any(self.setups)
        self.trips = numbered_trips(instance, machines, options)
        self.downtime = [tuple(instance.downtime.get(name, ())) for name in machines]
        self.worker_downtime = [tuple(instance.downtime.get(name, ())) for name in instance.workers]
        self._joined: dict[tuple[int, int], Windows] = {}
        self.crews = numbered_crews(instance, graph.names)
        self.vehicles = min(instance.vehicles or 0, graph.size) * bool(self.trips)
        """0 if trips need none. More than one for each node would never be used."""
        returns = enumerate(map(instance.return_transport.get, machines))
        self.returns = {machine: time for machine, time in returns if time and self.vehicles}
        self.has_breaks, self._calendars = "breaks" in instance.rules, Calendars(instance)
        self._machines, self._workers = machines, (*instance.workers, None)
        self.breaks = [self._calendars.absences(name)[:2] for name in machines]
        self.worker_breaks = [self._calendars.absences(name)[:2] for name in instance.workers]
        """Each one's single and repeating breaks."""
        jobs = instance.jobs if self.has_breaks else ()
        whole = {(job.name, op.name) for job in jobs for op in job.operations if not op.pauses}
        self.pauses = [name not in whole for name in graph.names] if whole else [True] * graph.size
        may_occur = {"setups": self.has_setups, "transport": bool(self.trips)}
        self.in_force = frozenset(name for name in instance.rules if may_occur.get(name, True))
        """The instance's rules, less any whose times no schedule can meet.

        A shortcut must test that these are among the rules that it knows.
        """

    def require_known(self, code: str, *known: str) -> None:
        """For code that has no general path to fall back on."""
        if unknown := self.in_force.difference(known):
            raise NotImplementedError(f"{code} does not allow for {', '.join(sorted(unknown))}")

    def setup(self, machine: int, before: int, node: int) -> int:
        """Between two nodes on a machine; `before` may be START."""
        family = START if before == START else self.family[before]
        return self.setups[machine].get(family, _NO_TIMES).get(self.family[node], 0)

    def trip(self, origin: int, machine: int) -> int:
        return self.trips.get(origin, _NO_TIMES).get(machine, 0)

    def empty_drive(self, origin: int, target: int) -> int:
        """Either place may be START, the station."""
        return self.returns.get(origin, 0) if target == START else self.trip(origin, target)

    def downtime_of(self, machine: int, worker: int) -> Windows:
        """When either of the two is down."""
        if worker == NOBODY or not self.worker_downtime[worker]:
            return self.downtime[machine]
        if (machine, worker) not in self._joined:
            both = self.downtime[machine] + self.worker_downtime[worker]
            self._joined[machine, worker] = joined_windows(both)
        return self._joined[machine, worker]

    def calendar(self, machine: int, worker: int = NOBODY, pauses: bool = True) -> Calendar:
        return self._calendars.of(self._machines[machine], self._workers[worker], pauses)

    def setup_calendar(self, machine: int) -> Calendar:
        return self._calendars.of(self._machines[machine], downtime=False)

    def set_up_by(self, machine: int, before: int, node: int, free: int) -> int:
        """When a machine that is free from a time on is ready for a node."""
        time = self.setup(machine, before, node)
        return self.setup_calendar(machine).after(free, time) if self.has_breaks else free + time

    def earliest_run(
        self, node: int, machine: int, worker: int, ready: int, time: int
    ) -> tuple[int, int]:
        """The start and the end."""
        if self.has_breaks:
            return self.calendar(machine, worker, self.pauses[node]).run(ready, time)
        start = first_clear_start(self.downtime_of(machine, worker), ready, time)
        return start, start + time

    def longest_gap(self) -> int:
        """No operation adds more than this to a path, with its set-up and its trip."""
        setup = longest_of(row for matrix in self.setups for row in matrix.values())
        trip = longest_of(self.trips.values())
        if not self.vehicles:
            return max(setup, trip)
        # A path can hold an operation's trip for the vehicle's sake, and then its set-up as well.
        return setup + trip + max(trip, longest_of([self.returns]))
