"""Builds a schedule by appending operations, each as early as every rule allows."""

from collections.abc import Iterable, Mapping

from ippsbench.problem.graph import Graph, Placement
from ippsbench.problem.rules.matrices import START


class Timeline:
    """Every node must be placed or skipped after its predecessors."""

    def __init__(self, graph: Graph) -> None:
        self.graph, self.rules = graph, graph.rules
        self.rules.require_known("the timeline", "release", "setups", "transport", "downtime")
        self.placed: list[Placement] = []
        self._machines = [(START, 0)] * len(graph.machines)
        self._jobs = [{START: release} for release in self.rules.release]
        self._handed_on: dict[int, dict[int, int]] = {}

    def _origins(self, node: int) -> dict[int, int]:
        """The machines that a node's parts come from, and when they leave each."""
        if not self.graph.assembly:
            return self._jobs[self.graph.job[node]]
        origins: dict[int, int] = {}
        for before in self.graph.predecessors[node]:
            for machine, end in self._handed_on[before].items():
                origins[machine] = max(end, origins.get(machine, 0))
        return origins

    def starts(self, node: int, machines: Iterable[int]) -> dict[int, int]:
        rules, found = self.rules, {}
        origins = self._origins(node) or self._jobs[self.graph.job[node]]
        if not rules.in_force:
            ready = max(origins.values())
            return {machine: max(ready, self._machines[machine][1]) for machine in machines}
        for machine in machines:
            before, free = self._machines[machine]
            arrives = max(end + rules.trip(origin, machine) for origin, end in origins.items())
            start = max(arrives, free + rules.setup(machine, before, node))
            found[machine] = rules.clear_of_downtime(
                machine, start, self.graph.options[node][machine]
            )
        return found

    def place(self, node: int, machine: int, start: int) -> int:
        """Return the end."""
        end = start + self.graph.options[node][machine]
        self.placed.append(Placement(node, machine, start))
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
    graph: Graph, machine_of: Mapping[int, int], moment: list[float]
) -> list[Placement]:
    """The earliest schedule with these machines that keeps the nodes in order of `moment`."""
    moment = list(moment)
    for node, before in enumerate(graph.predecessors):
        moment[node] = max([moment[node], *(moment[other] for other in before)])
    timeline = Timeline(graph)
    for node in sorted(range(graph.size), key=moment.__getitem__):
        if (machine := machine_of.get(node)) is None:
            timeline.skip(node)
        else:
            timeline.place(node, machine, timeline.starts(node, [machine])[machine])
    return timeline.placed
