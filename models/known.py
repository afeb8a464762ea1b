"""A known schedule, in the terms of the models' variables, for a hint or a warm start."""

from functools import cached_property

from ippsbench.problem.graph import Graph, Placement
from ippsbench.problem.rules.matrices import START
from ippsbench.problem.rules.workers import NOBODY


class Known:
    """A node that is not performed sits right after its predecessors."""

    def __init__(self, graph: Graph, placements: list[Placement]) -> None:
        self._graph = graph
        self.machine = {node: machine for node, machine, _ in placements}
        self.placement = {own.node: own for own in placements}
        placed = {own.node: (own.start, graph.end_of(own)) for own in placements}
        self.spans: list[tuple[int, int]] = []
        for node, before in enumerate(graph.predecessors):
            ready = max((self.spans[other][1] for other in before), default=0)
            self.spans.append(placed.get(node, (ready, ready)))
        self._on_machine: list[dict[int, int]] = [{START: START} for _ in graph.machines]
        self._in_job: list[dict[int, int]] = [{START: START} for _ in graph.job_nodes]
        # Backwards, so that each node is put in front of those that follow it.
        for node in sorted(placed, key=placed.__getitem__, reverse=True):
            for ring in (self._on_machine[self.machine[node]], self._in_job[graph.job[node]]):
                ring[node], ring[START] = ring[START], node

    def runs_as(self, node: int, machine: int, worker: int) -> bool:
        return self.machine.get(node) == machine and self.placement[node].worker == worker

    @cached_property
    def _previous(self) -> dict[int, int]:
        return {after: before for ring in self._in_job for before, after in ring.items()}

    def origin(self, node: int) -> int | None:
        """The machine that its job comes from, or START. None if it is not performed."""
        return self.machine.get(self._previous[node], START) if node in self.machine else None

    def travels(self, node: int) -> bool:
        return node in self.placement and self.placement[node].vehicle != NOBODY

    def departure(self, node: int) -> int:
        """A job that needs no vehicle leaves and arrives as the node starts."""
        return self.placement[node].departure if self.travels(node) else self.spans[node][0]

    def arrival(self, node: int) -> int:
        origin = self.origin(node)
        trip = 0 if origin is None else self._graph.rules.trip(origin, self.machine[node])
        return self.departure(node) + trip

    @cached_property
    def _on_vehicle(self) -> dict[int, int]:
        previous, last = {}, dict[int, int]()
        for node in sorted(filter(self.travels, self.placement), key=self.departure):
            vehicle = self.placement[node].vehicle
            previous[node], last[vehicle] = last.get(vehicle, START), node
        return previous

    def follows_on_vehicle(self, before: int, after: int) -> bool:
        """Whether one vehicle makes the trips to two nodes in a row. `before` may be START."""
        return self._on_vehicle.get(after) == before

    def follows_on(self, machine: int, before: int, after: int) -> bool:
        """Whether two nodes are consecutive there. START stands at both ends."""
        return self._on_machine[machine].get(before) == after

    def follows_in(self, job: int, before: int, after: int) -> bool:
        return self._in_job[job].get(before) == after

    def reaches(self, origin: int, node: int) -> bool:
        """Whether a path leads from one to the other with nothing performed on the way."""
        pending, seen = [node], set()
        while pending:
            fresh = [n for n in self._graph.predecessors[pending.pop()] if n not in seen]
            seen.update(fresh)
            pending += [other for other in fresh if other not in self.machine]
        return origin in seen

    def end_of(self, job: int) -> int:
        return max(self.spans[node][1] for node in self._graph.job_nodes[job])
