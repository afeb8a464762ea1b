"""A known schedule, in the terms of the models' variables, for a hint or a warm start."""

from ippsbench.problem.graph import Graph, Placement
from ippsbench.problem.rules.matrices import START


class Known:
    """A node that is not performed sits right after its predecessors."""

    def __init__(self, graph: Graph, placements: list[Placement]) -> None:
        self._graph = graph
        self.machine = {node: machine for node, machine, _ in placements}
        placed = {node: (at, at + graph.options[node][m]) for node, m, at in placements}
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
