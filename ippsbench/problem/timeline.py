"""Builds a schedule by appending operations, each as early as every rule allows."""

from collections.abc import Iterable, Mapping
from types import MappingProxyType

from ippsbench.problem.graph import Graph, Placement
from ippsbench.problem.rules.matrices import START
from ippsbench.problem.rules.workers import NOBODY


class Timeline:
    """Every node must be placed or skipped after its predecessors."""

    def __init__(self, graph: Graph) -> None:
        self.graph, self.rules = graph, graph.rules
        known = "release", "setups", "transport", "downtime", "workers", "vehicles", "breaks"
        self.rules.require_known("the timeline", *known)
        self.placed: list[Placement] = []
        self._machines = [(START, 0)] * len(graph.machines)
        self._jobs = [{START: release} for release in self.rules.release]
        self._handed_on: dict[int, dict[int, int]] = {}
        self._workers = [0] * len(graph.workers)
        self._vehicles = {0: (START, 0)}
        """Where and when each is free. Of those still at the station, one stands for all."""
        self._trips: dict[int, tuple[int, int]] = {}
        """By node, the vehicle that has brought its job, and the departure."""

    def _origins(self, node: int) -> dict[int, int]:
        """The machines that a node's parts come from, and when they leave each."""
        if not self.graph.assembly:
            return self._jobs[self.graph.job[node]]
        origins: dict[int, int] = {}
        for before in self.graph.predecessors[node]:
            for machine, end in self._handed_on[before].items():
                origins[machine] = max(end, origins.get(machine, 0))
        return origins

    def _pickup(self, node: int, vehicles: Iterable[int]) -> tuple[int, int]:
        """The vehicle that can leave with a node's job first, and when it can."""
        ((origin, ready),) = self._origins(node).items()
        arrivals = {}
        for vehicle in vehicles:
            place, free = self._vehicles.get(vehicle, (START, 0))
            arrivals[vehicle] = free + self.rules.empty_drive(place, origin)
        # Of those that are there in time, the last keeps the others free for earlier work.
        best = min(arrivals, key=lambda v: (max(arrivals[v], ready), -arrivals[v]))
        return best, max(arrivals[best], ready)

    def carry(self, node: int, machine: int, vehicle: int = NOBODY) -> None:
        """Bring a node's job to its machine, if that needs a vehicle. By default the first does."""
        (origin,) = self._origins(node)
        if node not in self._trips and (time := self.rules.trip(origin, machine)):
            choices = self._vehicles if vehicle == NOBODY else [vehicle]
            vehicle, departure = self._trips[node] = self._pickup(node, choices)
            self._vehicles[vehicle] = machine, departure + time
            if vehicle + 1 < self.rules.vehicles:
                self._vehicles.setdefault(vehicle + 1, (START, 0))

    def starts(self, node: int, machines: Iterable[int]) -> dict[int, int]:
        """The earliest on each machine, whatever the workers are doing."""
        rules, found = self.rules, {}
        origins = self._origins(node) or self._jobs[self.graph.job[node]]
        if not rules.in_force:
            ready = max(origins.values())
            return {machine: max(ready, self._machines[machine][1]) for machine in machines}
        leaves = 0
        if rules.vehicles:
            leaves = (self._trips.get(node) or self._pickup(node, self._vehicles))[1]
        for machine in machines:
            before, free = self._machines[machine]
            arrives = 0
            for origin, end in origins.items():
                trip = rules.trip(origin, machine)
                arrives = max(arrives, (max(end, leaves) if trip else end) + trip)
            ready = max(arrives, rules.set_up_by(machine, before, node, free))
            time = self.graph.options[node][machine]
            found[machine] = rules.earliest_run(node, machine, NOBODY, ready, time)[0]
        return found

    def start_with(self, node: int, machine: int, worker: int, start: int) -> int:
        """The earliest with this worker, from the one that `starts` gave."""
        ready = start if worker == NOBODY else max(start, self._workers[worker])
        time = self.graph.time_of(node, machine, worker)
        return self.rules.earliest_run(node, machine, worker, ready, time)[0]

    def place(self, node: int, machine: int, start: int, worker: int = NOBODY) -> int:
        """Return the end."""
        if self.rules.vehicles:
            self.carry(node, machine)
        placed = Placement(node, machine, start, worker, *self._trips.get(node, ()))
        self.placed.append(placed)
        end = self.graph.end_of(placed)
        if worker != NOBODY:
            self._workers[worker] = end
        self._machines[machine] = node, end
        if self.graph.assembly:
            self._handed_on[node] = {machine: end}
        else:
            self._jobs[self.graph.job[node]] = {machine: end}
        return end

    def skip(self, node: int) -> None:
        if self.graph.assembly:
            self._handed_on[node] = self._origins(node)


def in_order_of(
    graph: Graph,
    machine_of: Mapping[int, int],
    moment: list[float],
    worker_of: Mapping[int, int] = MappingProxyType({}),
    trips: Mapping[int, tuple[float, int]] = MappingProxyType({}),
    not_before: Mapping[int, int] = MappingProxyType({}),
) -> list[Placement]:
    """The earliest schedule with these machines that keeps the nodes in order of `moment`.

    A node without a worker in `worker_of` gets the fastest. `trips` may give the trip to a node a
    moment of its own, and a vehicle.
    """
    moment = list(moment)
    for node, before in enumerate(graph.predecessors):
        moment[node] = max([moment[node], *(moment[other] for other in before)])
    timeline = Timeline(graph)
    events = [(at, node, NOBODY) for node, at in enumerate(moment)]
    for _, node, vehicle in sorted(events + [(at, n, v) for n, (at, v) in trips.items()]):
        if (machine := machine_of.get(node)) is None:
            timeline.skip(node)
        elif vehicle != NOBODY:
            timeline.carry(node, machine, vehicle)
        else:
            worker = worker_of.get(node, graph.modes_on(node, machine)[0][1])
            start = max(timeline.starts(node, [machine])[machine], not_before.get(node, 0))
            timeline.place(node, machine, timeline.start_with(node, machine, worker, start), worker)
    return timeline.placed
