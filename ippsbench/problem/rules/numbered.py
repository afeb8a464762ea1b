"""The rules of the shop with everything numbered, as methods read them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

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

    def clear_of_downtime(self, machine: int, start: int, time: int, worker: int = NOBODY) -> int:
        return first_clear_start(self.downtime_of(machine, worker), start, time)

    def longest_gap(self) -> int:
        """No operation adds more than this to a path, with its set-up and its trip."""
        setup = longest_of(row for matrix in self.setups for row in matrix.values())
        trip = longest_of(self.trips.values())
        if not self.vehicles:
            return max(setup, trip)
        # A path can hold an operation's trip for the vehicle's sake, and then its set-up as well.
        return setup + trip + max(trip, longest_of([self.returns]))
