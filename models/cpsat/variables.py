"""The decisions of the CP-SAT model."""

from collections.abc import Callable
from typing import Any

from ortools.sat.python import cp_model

from ippsbench.problem.graph import TRUNK, Graph, Placement
from ippsbench.problem.objectives import Objective
from ippsbench.problem.plans import plan_of

from ..known import Known
from ..windows import Windows


class Decisions:
    """The plan and the machines. On their own they make up the assignment relaxation."""

    def __init__(self, graph: Graph, objective: Objective, windows: Windows) -> None:
        self.graph, self.objective, self.windows = graph, objective, windows
        self.model = model = cp_model.CpModel()
        self.value = model.new_int_var(windows.bound, windows.ceiling, objective.name)
        self.taken = [model.new_constant(1)]
        self.taken += [model.new_bool_var("") for _ in graph.branch_choice[1:]]
        self.chosen = [
            {
                m: self.taken[branch] if len(options) == 1 else model.new_bool_var("")
                for m in options
            }
            for options, branch in zip(graph.options, graph.branch, strict=True)
        ]
        model.minimize(self.value)

    def work(self, options: list[tuple[int, int]]) -> Any:
        """The total time of those (node, machine) pairs that are chosen."""
        literals = [self.chosen[node][machine] for node, machine in options]
        times = [self.graph.options[node][machine] for node, machine in options]
        return cp_model.LinearExpr.weighted_sum(literals, times)

    def machines_in(self, values: list[int]) -> list[tuple[int, int]]:
        return [
            (node, machine)
            for node, literals in enumerate(self.chosen)
            for machine, literal in literals.items()
            if values[literal.index]
        ]

    def values_for(self, placements: list[Placement]) -> list[tuple[Any, int]]:
        graph = self.graph
        machine_of = {node: machine for node, machine, _ in placements}
        values = list(zip(self.taken, map(int, plan_of(graph, set(machine_of))), strict=True))
        for node, literals in enumerate(self.chosen):
            values += [(literal, int(machine_of.get(node) == m)) for m, literal in literals.items()]
        return [*values, (self.value, self.objective.value(graph.schedule(placements)))]

    def hint(self, placements: list[Placement]) -> None:
        values = {variable.index: value for variable, value in self.values_for(placements)}
        self.model.proto.solution_hint.vars.extend(list(values))
        self.model.proto.solution_hint.values.extend(list(values.values()))


class Timing(Decisions):
    """Adds a start and an end per node, and an optional interval per option.

    Every interval has a fixed size: with variable sizes, CP-SAT 9.15 proves false optima.
    A node that is not performed keeps only start <= end, so that precedence passes through it.
    """

    def __init__(self, graph: Graph, objective: Objective, windows: Windows) -> None:
        super().__init__(graph, objective, windows)
        self.derived: list[tuple[Any, Callable[[Known], int]]] = []
        """Further variables, each with how to read its value from a known schedule."""
        self.start: list[Any] = []
        self.end: list[Any] = []
        self.time: list[Any] = []
        self.in_job: list[list[Any]] = [[] for _ in graph.job_nodes]
        self.least_in_job: list[list[Any]] = [[] for _ in graph.job_nodes]
        self.on_machine: list[list[Any]] = [[] for _ in graph.machines]
        for node in range(graph.size):
            self._add_times(node)
            if graph.options[node]:
                self._add_intervals(node)

    def literal(self, holds: Callable[[Known], int]) -> Any:
        self.derived.append((self.model.new_bool_var(""), holds))
        return self.derived[-1][0]

    def order_literal(self, first: int, second: int) -> Any:
        return self.literal(lambda known: known.spans[first] <= known.spans[second])

    def performed(self, node: int) -> Any:
        return self.taken[self.graph.branch[node]]

    def _add_times(self, node: int) -> None:
        model, windows = self.model, self.windows
        certain = self.graph.branch[node] == TRUNK
        earliest, latest = windows.earliest[node], windows.latest_end[node]
        times = sorted(set(self.graph.options[node].values())) or [0]
        self.start.append(model.new_int_var(earliest, latest - times[0] * certain, ""))
        if len(times) == 1:
            self.time.append(times[0])
        else:
            self.time.append(model.new_int_var_from_domain(cp_model.Domain.from_values(times), ""))
        if certain and len(times) == 1:
            self.end.append(self.start[node] + times[0])
        else:
            self.end.append(model.new_int_var(earliest + times[0] * certain, latest, ""))

    def _add_intervals(self, node: int) -> None:
        model, graph, start = self.model, self.graph, self.start[node]
        taken = self.taken[graph.branch[node]]
        job = graph.job[node]
        least = model.new_optional_fixed_size_interval_var(start, graph.shortest[node], taken, "")
        self.least_in_job[job].append(least)
        for machine, literal in self.chosen[node].items():
            time = graph.options[node][machine]
            option = model.new_optional_fixed_size_interval_var(start, time, literal, "")
            self.on_machine[machine].append(option)
            self.in_job[job].append(option)

    def values_for(self, placements: list[Placement]) -> list[tuple[Any, int]]:
        values = super().values_for(placements)
        known = Known(self.graph, placements)
        values += [(variable, int(read(known))) for variable, read in self.derived]
        for node, (start, end) in enumerate(known.spans):
            time = max(end - start, self.graph.shortest[node])
            own = (self.start[node], start), (self.time[node], time), (self.end[node], end)
            values += [pair for pair in own if isinstance(pair[0], cp_model.IntVar)]
        return values

    def placements_in(self, values: list[int]) -> list[Placement]:
        return [Placement(n, m, values[self.start[n].index]) for n, m in self.machines_in(values)]
