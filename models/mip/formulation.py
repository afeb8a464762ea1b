"""What the two MIPs share: the plan and machine variables, and reading a solution back."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

import pulp

from ippsbench import Task
from ippsbench.problem.graph import Graph, Placement
from ippsbench.problem.objectives import Objective
from ippsbench.problem.plans import plan_of
from ippsbench.problem.rules.workers import NOBODY
from ippsbench.problem.timeline import in_order_of

from ..known import Known
from ..symmetry import by_falling_load, twin_workers
from ..trips import vehicles_along

Value = Callable[[Any], float]
Rows = Iterator[Any]
# A solver rounds up a whole variable's bound, and with a larger big-M also its errors.
_LARGEST_ROUNDED_BIG_M = 10**4


class Formulation(ABC):
    """y[k][j] is 1 when node k runs on machine j, z[b] when branch b is taken.

    Where that needs a worker, a[k][j][w] is 1 when it is worker w.

    No time and no coefficient of one exceeds `big_m`. F is the objective's value.
    """

    def __init__(self, graph: Graph, objective: Objective, name: str, big_m: int) -> None:
        self.graph, self.objective, self.big_m = graph, objective, big_m
        self.problem = pulp.LpProblem(name, pulp.LpMinimize)
        self.largest_coefficient = big_m * max(1, *objective.weights)
        self.is_rounded = self.largest_coefficient <= _LARGEST_ROUNDED_BIG_M
        self.value = self.amount("F", objective.ceiling(big_m))
        self.problem += self.value
        self.derived: list[tuple[Any, Callable[[Known], int]]] = []
        """Further variables, each with how to read its value from a known schedule."""
        self.z = [1, *(self.binary(f"z_{b}") for b in range(1, len(graph.branch_choice)))]
        self.y = [
            {j: self.binary(f"y_{k}_{j}") for j in options}
            for k, options in enumerate(graph.options)
        ]
        self.a = [
            {j: {w: self._staffing(k, j, w) for w in crew} for j, crew in crews.items()}
            for k, crews in enumerate(graph.rules.crews)
        ]
        self.time = [pulp.lpSum(self.work(k, j) for j in ys) for k, ys in enumerate(self.y)]
        self.twin_workers = twin_workers(graph)
        self.next_in_job: dict[tuple[int, int], Any] = {}
        """Where jobs travel, for each pair that may be consecutive, whether it is."""
        self.next_on_vehicle: dict[tuple[int, int], Any] = {}
        self.trip_times: dict[int, tuple[Any, Any]] = {}
        """By node, the departure and the arrival of its job."""

    def _staffing(self, k: int, j: int, w: int) -> Any:
        return self.binary(f"a_{k}_{j}_{w}", partial(Known.runs_as, node=k, machine=j, worker=w))

    def work(self, k: int, j: int) -> Any:
        """The time that a node takes on a machine, which is 0 unless it runs there."""
        if j not in self.a[k]:
            return self.graph.options[k][j] * self.y[k][j]
        return pulp.lpSum(self.graph.time_of(k, j, w) * a for w, a in self.a[k][j].items())

    def moment(self, name: str, read: Callable[[Known], int]) -> Any:
        self.derived.append((self.problem.add_variable(name, 0, self.big_m), read))
        return self.derived[-1][0]

    def amount(self, name: str, most: int) -> Any:
        """It is whole at the optimum, and the solver is told so only where that is safe."""
        is_whole = self.is_rounded or most <= 1
        return self.problem.add_variable(name, 0, most, "Integer" if is_whole else "Continuous")

    def binary(self, name: str, holds: Callable[[Known], int] | None = None) -> Any:
        variable = self.problem.add_variable(name, 0, 1, "Integer")
        self.derived += [(variable, holds)] if holds else []
        return variable

    def order_variable(self, name: str, first: int, second: int) -> Any:
        """A binary that is 1 when the first node goes before the second."""
        return self.binary(name, lambda known: known.spans[first] <= known.spans[second])

    @abstractmethod
    def families(self) -> dict[str, Rows]:
        """The constraints, by the name that their rows get."""

    @abstractmethod
    def end(self, node: int) -> Any:
        """An expression for when a performed operation ends."""

    def begin(self, node: int) -> Any:
        return self.end(node) - self.time[node]

    @abstractmethod
    def start(self, node: int, machine: int, time: int, value: Value) -> float: ...

    @abstractmethod
    def time_values(self, known: Known) -> Iterable[tuple[Any, int]]: ...

    def build(self, should_stop: Callable[[], bool]) -> bool:
        """Add every row, unless told to stop first."""
        for family, rows in self.families().items():
            for number, row in enumerate(rows):
                self.problem += row, f"{family}_{number}"
                if number % 500 == 499 and should_stop():
                    return False
        return True

    def loads(self) -> list[Any]:
        return [
            pulp.lpSum(self.work(k, j) for k in nodes)
            for j, nodes in enumerate(self.graph.machine_nodes())
        ]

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
        middle = [0.0] * graph.size
        chosen = {k: j for k, ys in enumerate(self.y) for j, y in ys.items() if value(y) > 0.5}
        workers = {
            k: w
            for k, j in chosen.items()
            for w, a in self.a[k].get(j, {}).items()
            if value(a) > 0.5
        }
        for k, j in chosen.items():
            time = graph.time_of(k, j, workers.get(k, NOBODY))
            middle[k] = self.start(k, j, time, value) + time / 2
        vehicles = vehicles_along(p for p, v in self.next_on_vehicle.items() if value(v) > 0.5)
        trips = {k: (sum(map(value, self.trip_times[k])) / 2, v) for k, v in vehicles.items()}
        return in_order_of(graph, chosen, middle, workers, trips)

    def values_for(self, placements: list[Placement]) -> list[tuple[Any, int]]:
        """Every variable's value in a known schedule, for a warm start."""
        placements = by_falling_load(self.graph, placements, self.twin_workers, "worker")
        known = Known(self.graph, placements)
        taken, machine = plan_of(self.graph, set(known.machine)), known.machine
        return [
            (self.value, self.objective.value(self.graph.schedule(placements))),
            *zip(self.z[1:], map(int, taken[1:]), strict=True),
            *((y, int(machine.get(k) == j)) for k, ys in enumerate(self.y) for j, y in ys.items()),
            *((variable, int(read(known))) for variable, read in self.derived),
            *self.time_values(known),
        ]
