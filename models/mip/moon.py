"""Moon et al.'s model, constraints (1) to (8), in the paper's letters.

Operations are k and g, machines j and q. x[k][j] is k's completion time on j, and 0 if k is not
on j. As printed, (2), (3) and (6) also bind machines that were not chosen; each is relaxed here by
its y. For OR branches, (4) asks for one machine if the operation's branch is taken, else none.
The objective and the rules of the full shop are in `extensions`.
"""

from collections.abc import Iterable
from itertools import combinations, product
from typing import Any

import pulp

from ippsbench.problem.graph import Graph
from ippsbench.problem.objectives import Objective

from ..known import Known
from .extensions import extensions
from .formulation import Formulation, Rows, Value


class MoonModel(Formulation):
    """Constraints (7) and (8) are the domains: `y` and every `order_variable` are binary."""

    def __init__(self, graph: Graph, objective: Objective) -> None:
        # A relaxed row must hold for the latest completion plus the longest time or gap.
        slack = max(graph.longest_time(), graph.rules.longest_gap())
        super().__init__(graph, objective, "moon", graph.horizon() + slack)
        self.p = graph.options
        self.x = [
            {j: self.problem.add_variable(f"x_{k}_{j}", 0, self.big_m) for j in times}
            for k, times in enumerate(self.p)
        ]

    def families(self) -> dict[str, Rows]:
        return {
            "c1": self.constraint_1_precedence(),
            "c2": self.constraint_2_job_does_one_operation(),
            "c3": self.constraint_3_machine_does_one_operation(),
            "c4": self.constraint_4_one_machine(),
            "c5": self.constraint_5_no_time_unless_assigned(),
            "c6": self.constraint_6_completion_covers_processing(),
            "branch": self.one_branch_each(),
            **extensions(self),
        }

    def _follows(self, k: int, j: int, g: int, q: int, unless: Any = 0) -> Any:
        slack = self.big_m * (1 - self.y[g][q] + unless)
        return self.x[g][q] - self.x[k][j] + slack >= (
            self.work(g, q) if q in self.a[g] else self.p[g][q]
        )

    def constraint_1_precedence(self) -> Rows:
        for g, before in enumerate(self.graph.binding_predecessors()):
            for k, q in product(before, self.p[g]):
                yield from (self._follows(k, j, g, q) for j in self.p[k])

    def constraint_2_job_does_one_operation(self) -> Rows:
        for job, is_chain in enumerate(self.graph.is_chain):
            for k, g, ordered in (
                () if self.graph.assembly or is_chain else self.graph.job_pairs(job)
            ):
                if not ordered:
                    d = self.order_variable(f"d_{k}_{g}", k, g)
                    for j, q in product(self.p[k], self.p[g]):
                        yield self._follows(k, j, g, q, unless=1 - d)
                        yield self._follows(g, q, k, j, unless=d)

    def constraint_3_machine_does_one_operation(self) -> Rows:
        graph = self.graph
        for j, nodes in enumerate(graph.machine_nodes()):
            for k, g in combinations(nodes, 2):
                if graph.job[k] != graph.job[g] or graph.assembly:
                    v = self.order_variable(f"v_{k}_{g}_{j}", k, g)
                    yield self._follows(k, j, g, j, unless=1 - v)
                    yield self._follows(g, j, k, j, unless=v)

    def constraint_4_one_machine(self) -> Rows:
        return self.one_machine_each()

    def constraint_5_no_time_unless_assigned(self) -> Rows:
        for k, times in enumerate(self.p):
            yield from (self.x[k][j] <= self.big_m * self.y[k][j] for j in times)

    def constraint_6_completion_covers_processing(self) -> Rows:
        for k, times in enumerate(self.p):
            yield from (self.x[k][j] >= self.work(k, j) for j in times)

    def end(self, node: int) -> Any:
        return pulp.lpSum(self.x[node].values())

    def start(self, node: int, machine: int, time: int, value: Value) -> float:
        return value(self.x[node][machine]) - time

    def time_values(self, known: Known) -> Iterable[tuple[Any, int]]:
        ends = {(k, j): known.spans[k][1] for k, j in known.machine.items()}
        return [(x, ends.get((k, j), 0)) for k, xs in enumerate(self.x) for j, x in xs.items()]
