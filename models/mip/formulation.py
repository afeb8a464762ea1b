"""What the two MIPs share: the plan and machine variables, and reading a solution back."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import pulp

from ippsbench import Task
from ippsbench.problem.graph import Graph, Placement
from ippsbench.problem.plans import plan_of

Value = Callable[[Any], float]
Rows = Iterator[Any]


class Formulation(ABC):
    """y[k][j] is 1 when node k runs on machine j, z[b] when branch b is taken.

    No coefficient and no variable exceeds `big_m`.
    """

    def __init__(self, graph: Graph, name: str, big_m: int) -> None:
        self.graph, self.big_m = graph, big_m
        self.problem = pulp.LpProblem(name, pulp.LpMinimize)
        self.makespan = self.problem.add_variable("F", 0, big_m, "Integer")
        self.problem += self.makespan
        self.z = [1, *(self.binary(f"z_{b}") for b in range(1, len(graph.branch_choice)))]
        self.y = [
            {j: self.binary(f"y_{k}_{j}") for j in options}
            for k, options in enumerate(graph.options)
        ]
        self.orders: list[tuple[Any, int, int]] = []

    def binary(self, name: str) -> Any:
        return self.problem.add_variable(name, 0, 1, "Integer")

    def order_variable(self, name: str, first: int, second: int) -> Any:
        """A binary that is 1 when the first node goes before the second."""
        self.orders.append((self.binary(name), first, second))
        return self.orders[-1][0]

    @abstractmethod
    def families(self) -> dict[str, Rows]:
        """The constraints, by the name that their rows get."""

    @abstractmethod
    def start(self, node: int, machine: int, value: Value) -> float: ...

    @abstractmethod
    def time_values(self, placements: list[Placement]) -> Iterable[tuple[Any, int]]: ...

    def build(self, should_stop: Callable[[], bool]) -> bool:
        """Add every row, unless told to stop first."""
        for family, rows in self.families().items():
            for number, row in enumerate(rows):
                self.problem += row, f"{family}_{number}"
                if number % 500 == 499 and should_stop():
                    return False
        return True

    def one_machine_each(self) -> Rows:
        for k in self.graph.operations():
            yield pulp.lpSum(self.y[k].values()) == self.z[self.graph.branch[k]]

    def one_branch_each(self) -> Rows:
        for choice in self.graph.choices:
            yield pulp.lpSum(self.z[b] for b in choice.branches) == self.z[choice.parent]

    def report(self, task: Task, value: Value) -> None:
        task.report(self.graph.schedule(self.placements(value)))

    def report_bound(self, task: Task, bound: float) -> None:
        """A solver's bound can be a little too high, so it is lowered before it is rounded up."""
        if math.isfinite(bound):
            task.report_bound(max(0, math.ceil(bound - 1e-4 - 1e-7 * abs(bound))))

    def placements(self, value: Value) -> list[Placement]:
        """Solvers return times such as 77.99999, so only their machines and order are used."""
        graph = self.graph
        middle, chosen = [0.0] * graph.size, {}
        for k, before in enumerate(graph.predecessors):
            for j, y in self.y[k].items():
                if value(y) > 0.5:
                    chosen[k], middle[k] = j, self.start(k, j, value) + graph.options[k][j] / 2
            middle[k] = max([middle[k], *(middle[other] for other in before)])
        end = [0] * graph.size
        machine_free, job_free = [0] * len(graph.machines), [0] * len(graph.job_nodes)
        placed = []
        for k in sorted(range(graph.size), key=middle.__getitem__):
            end[k] = max((end[other] for other in graph.predecessors[k]), default=0)
            if k in chosen:
                j, job = chosen[k], graph.job[k]
                begins = max(end[k], machine_free[j], 0 if graph.assembly else job_free[job])
                end[k] = machine_free[j] = job_free[job] = begins + graph.options[k][j]
                placed.append(Placement(k, j, begins))
        return placed

    def values_for(self, placements: list[Placement]) -> list[tuple[Any, int]]:
        """Every variable's value in a known schedule, for a warm start."""
        machine = {k: j for k, j, _ in placements}
        span = {k: (at, at + self.graph.options[k][j]) for k, j, at in placements}
        taken = plan_of(self.graph, set(machine))
        return [
            (self.makespan, max((end for _, end in span.values()), default=0)),
            *zip(self.z[1:], map(int, taken[1:]), strict=True),
            *((y, int(machine.get(k) == j)) for k, ys in enumerate(self.y) for j, y in ys.items()),
            *((v, int(span.get(k, (0, 0)) <= span.get(g, (0, 0)))) for v, k, g in self.orders),
            *self.time_values(placements),
        ]
