"""The decisions of the CP-SAT model."""

from collections.abc import Callable
from functools import partial
from itertools import chain
from typing import Any

from ortools.sat.python import cp_model

from ippsbench.problem.graph import TRUNK, Graph, Placement
from ippsbench.problem.objectives import Objective
from ippsbench.problem.plans import plan_of
from ippsbench.problem.rules.workers import NOBODY

from ..known import Known
from ..trips import vehicles_along
from ..windows import Windows
from .breaks import Starts, starts_by_length


def _total_time(modes: list[tuple[int, int, Any]]) -> Any:
    return cp_model.LinearExpr.weighted_sum(
        [mode[2] for mode in modes], [mode[1] for mode in modes]
    )


class Decisions:
    """The plan, machines and workers. On their own they make up the assignment relaxation."""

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
        self.modes = [
            {m: self._modes_on(node, m, literal) for m, literal in literals.items()}
            for node, literals in enumerate(self.chosen)
        ]
        """By node and machine, each worker, or NOBODY, with the time and a literal."""
        model.minimize(self.value)

    def _modes_on(self, node: int, machine: int, chosen: Any) -> list[tuple[int, int, Any]]:
        modes = self.graph.modes_on(node, machine)
        return [(w, t, self.model.new_bool_var("") if modes[1:] else chosen) for _, w, t in modes]

    def work(self, options: list[tuple[int, int]]) -> Any:
        """The total time of those (node, machine) pairs that are chosen."""
        return _total_time([mode for node, m in options for mode in self.modes[node][m]])

    def worker_loads(self) -> list[Any]:
        by_worker: list[list[tuple[int, int, Any]]] = [[] for _ in self.graph.workers]
        for by_machine in self.modes if by_worker else ():
            for mode in chain.from_iterable(by_machine.values()):
                if mode[0] != NOBODY:
                    by_worker[mode[0]].append(mode)
        return list(map(_total_time, by_worker))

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
        used = {(own.node, own.machine, own.worker) for own in placements}
        for node, crews in enumerate(graph.rules.crews):
            for m in crews:
                values += [(own, int((node, m, w) in used)) for w, _, own in self.modes[node][m]]
        return [*values, (self.value, self.objective.value(graph.schedule(placements)))]

    def hint(self, placements: list[Placement]) -> None:
        values = {variable.index: value for variable, value in self.values_for(placements)}
        self.model.proto.solution_hint.vars.extend(list(values))
        self.model.proto.solution_hint.values.extend(list(values.values()))


class Timing(Decisions):
    """Adds a start and an end per node, and an optional interval per mode.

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
        self.on_worker: list[list[Any]] = [[] for _ in graph.workers]
        self.next_in_job: dict[tuple[int, int], Any] = {}
        """Where jobs travel, a literal for each pair that may be consecutive, from START on."""
        self.next_on_vehicle: dict[tuple[int, int], Any] = {}
        self.departure: dict[int, Any] = {}
        self.lengths: list[list[tuple[int, Any]]] = [[] for _ in range(graph.size)]
        """By node, each time that it may last, with a literal that makes it so."""
        for node in range(graph.size):
            self._add_times(node, starts := self._starts_between_breaks(node))
            if graph.options[node]:
                self._add_intervals(node, starts)

    def literal(self, holds: Callable[[Known], int]) -> Any:
        self.derived.append((self.model.new_bool_var(""), holds))
        return self.derived[-1][0]

    def moment(self, least: int, most: int, read: Callable[[Known], int]) -> Any:
        self.derived.append((self.model.new_int_var(least, most, ""), read))
        return self.derived[-1][0]

    def order_literal(self, first: int, second: int) -> Any:
        return self.literal(lambda known: known.spans[first] <= known.spans[second])

    def performed(self, node: int) -> Any:
        return self.taken[self.graph.branch[node]]

    def _add_times(self, node: int, starts: dict[tuple[int, int], Starts]) -> None:
        model, windows = self.model, self.windows
        certain = self.graph.branch[node] == TRUNK
        earliest, latest = windows.earliest[node], windows.latest_end[node]
        lengths = (length for own in starts.values() for length in own)
        times = sorted({*lengths, *(time for _, _, time in self.graph.modes(node))}) or [0]
        self.start.append(model.new_int_var(earliest, latest - times[0] * certain, ""))
        if len(times) == 1:
            self.time.append(times[0])
        else:
            self.time.append(model.new_int_var_from_domain(cp_model.Domain.from_values(times), ""))
        if certain and len(times) == 1:
            self.end.append(self.start[node] + times[0])
        else:
            self.end.append(model.new_int_var(earliest + times[0] * certain, latest, ""))

    def _starts_between_breaks(self, node: int) -> dict[tuple[int, int], Starts]:
        """By machine and worker."""
        rules, span = self.graph.rules, (self.windows.earliest[node], self.windows.latest_end[node])
        return {
            (m, w): starts_by_length(rules.calendar(m, w, rules.pauses[node]), time, *span)
            for m, w, time in (self.graph.modes(node) if rules.has_breaks else ())
        }

    def _by_length(
        self, node: int, mode: tuple[int, int], literal: Any, starts: Starts
    ) -> list[tuple[int, Any]]:
        def lasts(length: int, known: Known) -> bool:
            start, end = known.spans[node]
            return known.runs_as(node, *mode) and end - start == length

        own = {length: self.literal(partial(lasts, length)) for length in starts}
        self.model.add_exactly_one([~literal, *own.values()])
        for length, ranges in starts.items():
            domain = cp_model.Domain.from_intervals(ranges)
            allowed = self.model.add_linear_expression_in_domain(self.start[node], domain)
            allowed.only_enforce_if(own[length])
        return list(own.items())

    def _add_intervals(self, node: int, starts: dict[tuple[int, int], Starts]) -> None:
        model, graph, start = self.model, self.graph, self.start[node]
        taken = self.taken[graph.branch[node]]
        job = graph.job[node]
        least = model.new_optional_fixed_size_interval_var(start, graph.shortest[node], taken, "")
        self.least_in_job[job].append(least)
        for machine, modes in self.modes[node].items():
            for worker, time, literal in modes:
                lengths, mode = [(time, literal)], (machine, worker)
                if starts:
                    lengths = self._by_length(node, mode, literal, starts[mode])
                new_interval = model.new_optional_fixed_size_interval_var
                intervals = [new_interval(start, length, own, "") for length, own in lengths]
                self.lengths[node] += lengths
                self.on_machine[machine] += intervals
                self.in_job[job] += intervals
                if worker != NOBODY:
                    self.on_worker[worker] += intervals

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
        vehicle_of, placements = self._vehicles_in(values), []
        for node, machine in self.machines_in(values):
            worker = next(w for w, _, literal in self.modes[node][machine] if values[literal.index])
            trip = (
                (vehicle_of[node], values[self.departure[node].index]) if node in vehicle_of else ()
            )
            placements.append(
                Placement(node, machine, values[self.start[node].index], worker, *trip)
            )
        return placements

    def _vehicles_in(self, values: list[int]) -> dict[int, int]:
        return vehicles_along(p for p, own in self.next_on_vehicle.items() if values[own.index])
