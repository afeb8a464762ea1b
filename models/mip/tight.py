"""A stronger MIP: one start per node, one order variable per pair, loads and symmetry breaking."""

from collections.abc import Iterable
from itertools import combinations, pairwise
from typing import Any

import pulp

from ippsbench.problem.graph import TRUNK, Graph, Placement
from ippsbench.problem.objectives import Objective

from ..known import Known
from ..symmetry import Symmetry
from ..windows import Windows
from .extensions import extensions
from .formulation import Formulation, Rows, Value


class TightModel(Formulation):
    def __init__(self, graph: Graph, objective: Objective, windows: Windows) -> None:
        reach = max(windows.horizon, *graph.rules.release) + graph.rules.longest_gap()
        super().__init__(graph, objective, "tight", max(reach, graph.longest_time()))
        self.windows, self.symmetry = windows, Symmetry(graph, objective)
        self.s = [
            self.problem.add_variable(
                f"s_{k}",
                windows.earliest[k],
                windows.latest_end[k] - graph.shortest[k] * (branch == TRUNK),
            )
            for k, branch in enumerate(graph.branch)
        ]
        self.decided: set[tuple[int, int]] = set()

    def families(self) -> dict[str, Rows]:
        return {
            "range": iter([self.value >= self.windows.bound]),
            "horizon": iter([self.value <= self.windows.ceiling]),
            "branch": self.one_branch_each(),
            "machine": self.one_machine_each(),
            "precedence": self.predecessors_end_first(),
            "job": self.jobs_do_one_thing(),
            "disjunction": self.machines_do_one_thing(),
            "load": self.loads_fit(),
            "symmetry": self.twins_keep_their_order(),
            **extensions(self),
        }

    def predecessors_end_first(self) -> Rows:
        for k, successors in enumerate(self.graph.successors):
            for later in [self.s[g] for g in successors] or [self.windows.latest_end[k]]:
                yield self.end(k) <= later

    def end(self, node: int) -> Any:
        return self.s[node] + self.time[node]

    def _ends_before(self, k: int, g: int, unless: Any) -> Any:
        """The big-M is the most by which k can end after g starts."""
        big_m = max(0, self.windows.latest_end[k] - self.windows.earliest[g])
        return self.s[k] + self.time[k] <= self.s[g] + big_m * unless

    def jobs_do_one_thing(self) -> Rows:
        graph = self.graph
        for job, is_chain in enumerate(graph.is_chain):
            for k, g, ordered in () if is_chain else graph.job_pairs(job):
                if ordered or not graph.assembly:
                    self.decided.add((k, g))
                if not ordered and not graph.assembly:
                    first = self.order_variable(f"d_{k}_{g}", k, g)
                    absent = 2 - self.z[graph.branch[k]] - self.z[graph.branch[g]]
                    yield self._ends_before(k, g, 1 - first + absent)
                    yield self._ends_before(g, k, first + absent)

    def machines_do_one_thing(self) -> Rows:
        graph = self.graph
        order: dict[tuple[int, int], Any] = {}
        for j, nodes in enumerate(graph.machine_nodes()):
            for k, g in combinations(nodes, 2):
                in_one_chain = graph.job[k] == graph.job[g] and graph.is_chain[graph.job[k]]
                if in_one_chain or (k, g) in self.decided or graph.exclude_each_other(k, g):
                    continue
                if (k, g) not in order:
                    order[k, g] = self.order_variable(f"v_{k}_{g}", k, g)
                apart = 2 - self.y[k][j] - self.y[g][j]
                yield self._ends_before(k, g, 1 - order[k, g] + apart)
                yield self._ends_before(g, k, order[k, g] + apart)

    def loads_fit(self) -> Rows:
        if not self.objective.is_makespan:
            return
        for load, margin in zip(self.loads(), self.windows.margins, strict=True):
            yield load + margin <= self.value
        for nodes in () if self.graph.assembly else self.graph.job_nodes:
            yield pulp.lpSum(self.time[k] for k in nodes) <= self.value

    def twins_keep_their_order(self) -> Rows:
        for anchors in self.symmetry.anchors:
            yield from (self.s[first] <= self.s[second] for first, second in pairwise(anchors))
        loads = self.loads()
        for twins in self.symmetry.twin_machines:
            yield from (loads[first] >= loads[second] for first, second in pairwise(twins))

    def start(self, node: int, machine: int, time: int, value: Value) -> float:
        return value(self.s[node])

    def values_for(self, placements: list[Placement]) -> list[tuple[Any, int]]:
        return super().values_for(self.symmetry.arrange(placements))

    def time_values(self, known: Known) -> Iterable[tuple[Any, int]]:
        return zip(self.s, (start for start, _ in known.spans), strict=True)
