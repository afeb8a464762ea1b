"""An instance with everything numbered."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import chain, combinations
from typing import TYPE_CHECKING, NamedTuple, Self

from ippsbench.problem.job import Job
from ippsbench.problem.rows import WithExtras
from ippsbench.problem.rules.calendars import Calendar
from ippsbench.problem.rules.numbered import NumberedRules
from ippsbench.problem.rules.registry import RESOURCE_RULES
from ippsbench.problem.rules.workers import NOBODY
from ippsbench.problem.schedule import Entry, Schedule

if TYPE_CHECKING:
    from ippsbench.problem.instance import Instance

TRUNK = 0
"""The branch of the operations that are always performed."""


class Choice(NamedTuple):
    job: int
    parent: int
    branches: range


class _PlacementFields(NamedTuple):
    node: int
    machine: int
    start: int


class Placement(WithExtras, _PlacementFields):
    """An entry of a schedule in numbers. Vehicles count from 0."""

    worker = vehicle = NOBODY
    departure = 0

    def __new__(
        cls,
        node: int,
        machine: int,
        start: int,
        worker: int = NOBODY,
        vehicle: int = NOBODY,
        departure: int = 0,
    ) -> Self:
        if worker == vehicle == NOBODY:
            return tuple.__new__(cls, (node, machine, start))
        departure *= vehicle != NOBODY
        return cls._with(
            (node, machine, start), worker=worker, vehicle=vehicle, departure=departure
        )


Mode = tuple[int, int, int]
"""A way to perform a node: a machine, a worker or NOBODY, and the time that they take."""


@dataclass
class Graph:
    """Nodes are numbered job by job, each after its predecessors. Outer choices precede inner ones.

    A dummy has no options. Dummies remain only where removing them would multiply arcs. An option
    that needs a worker has the time of the fastest; `modes` has them all.
    """

    machines: Sequence[str]
    assembly: bool
    names: list[tuple[str, str]] = field(default_factory=list)
    job: list[int] = field(default_factory=list)
    options: list[dict[int, int]] = field(default_factory=list)
    shortest: list[int] = field(default_factory=list)
    predecessors: list[list[int]] = field(default_factory=list)
    successors: list[list[int]] = field(default_factory=list)
    branch: list[int] = field(default_factory=list)
    job_nodes: list[range] = field(default_factory=list)
    is_chain: list[bool] = field(default_factory=list)
    choices: list[Choice] = field(default_factory=list)
    branch_choice: list[int] = field(default_factory=lambda: [-1])
    workers: Sequence[str] = ()
    rules: NumberedRules = field(init=False)

    @property
    def size(self) -> int:
        return len(self.names)

    @cached_property
    def has_decisions(self) -> bool:
        """Whether any plan, machine or worker is to be chosen."""
        return bool(self.choices) or self.mode_count > len(self.operations())

    @cached_property
    def option_count(self) -> int:
        return sum(map(len, self.options))

    @cached_property
    def mode_count(self) -> int:
        crews = (crew for own in self.rules.crews if own for crew in own.values())
        return self.option_count + sum(len(crew) - 1 for crew in crews)

    def modes(self, node: int) -> list[Mode]:
        """By machine, and on each the fastest first."""
        return [mode for machine in self.options[node] for mode in self.modes_on(node, machine)]

    def modes_on(self, node: int, machine: int) -> list[Mode]:
        if crew := self.rules.crews[node].get(machine):
            return [(machine, worker, time) for worker, time in crew.items()]
        return [(machine, NOBODY, self.options[node][machine])]

    def time_of(self, node: int, machine: int, worker: int = NOBODY) -> int:
        if worker == NOBODY:
            return self.options[node][machine]
        return self.rules.crews[node][machine][worker]

    def end_of(self, placed: Placement) -> int:
        node, machine, start = placed
        time = self.time_of(node, machine, placed.worker)
        if self.rules.has_breaks:
            return self.rules.calendar(machine, placed.worker).after(start, time)
        return start + time

    @cached_property
    def longest_by_calendar(self) -> dict[Calendar, int]:
        """Each calendar that a mode follows, with the longest time of those that do."""
        by_key: dict[tuple[int, int, bool], int] = {}
        for node, pauses in enumerate(self.rules.pauses):
            for machine, worker, time in self.modes(node):
                if time > by_key.get(key := (machine, worker, pauses), 0):
                    by_key[key] = time
        by_time = sorted(by_key.items(), key=lambda item: item[1])
        return {self.rules.calendar(*key): time for key, time in by_time}

    @cached_property
    def longest(self) -> list[int]:
        """Each node's time in its slowest mode."""
        times = [max(options.values(), default=0) for options in self.options]
        for node, crews in enumerate(self.rules.crews):
            for crew in crews.values():
                times[node] = max(times[node], *crew.values())
        return times

    @cached_property
    def mean_time(self) -> float:
        """Of a node on its fastest machine."""
        return sum(self.shortest) / self.size

    def operations(self) -> list[int]:
        return [node for node, options in enumerate(self.options) if options]

    def machine_nodes(self) -> list[list[int]]:
        eligible: list[list[int]] = [[] for _ in self.machines]
        for node, options in enumerate(self.options):
            for machine in options:
                eligible[machine].append(node)
        return eligible

    def worker_nodes(self) -> list[list[int]]:
        eligible: list[list[int]] = [[] for _ in self.workers]
        for node, crews in enumerate(self.rules.crews if eligible else ()):
            for worker in set[int]().union(*crews.values()):
                eligible[worker].append(node)
        return eligible

    def is_fixed_route(self, job: int) -> bool:
        """Whether a job always performs all its nodes, in their order."""
        nodes = self.job_nodes[job]
        return self.is_chain[job] and all(
            self.options[n] and self.branch[n] == TRUNK for n in nodes
        )

    def longest_time(self) -> int:
        return max(self.longest)

    def horizon(self) -> int:
        """No schedule ends later unless it leaves an operation waiting for no reason."""
        # Too early a horizon would cut off good schedules, and so give false proofs.
        known = "release", "setups", "transport", "downtime", "workers", "vehicles", "breaks"
        self.rules.require_known("the horizon", *known)
        if self.rules.has_breaks:
            return self._horizon_with_breaks()
        rules, times = self.rules, [self.longest[node] for node in self.operations()]
        horizon = serial = max(rules.release) + sum(times) + len(times) * rules.longest_gap()
        last_window, longest = 0, max(times)
        for start, end in sorted(chain(*rules.downtime, *rules.worker_downtime)):
            if start < horizon:
                horizon, last_window = horizon + end - start + longest, max(last_window, end)
        return min(horizon, last_window + serial)

    def _horizon_with_breaks(self) -> int:
        """Once only repeating breaks are left, each operation in turn waits as long as it can."""
        rules, longest, gap = self.rules, self.longest_by_calendar, self.rules.longest_gap()
        run = max(calendar.longest_delay(time) for calendar, time in longest.items())
        changing = {rules.setup_calendar(m) for m, matrix in enumerate(rules.setups) if matrix}
        setup = max((calendar.longest_delay(gap) for calendar in changing), default=0)
        settled = max(calendar.settled for calendar in (*longest, *changing))
        return max(settled, *rules.release) + len(self.operations()) * (gap + setup + run)

    def ancestors(self, job: int) -> list[int]:
        """For each node of a job, a bit set of its ancestors, counted from the job's first."""
        nodes = self.job_nodes[job]
        sets: list[int] = []
        for node in nodes:
            bits = 0
            for before in self.predecessors[node]:
                bits |= sets[before - nodes.start] | 1 << (before - nodes.start)
            sets.append(bits)
        return sets

    def job_pairs(self, job: int) -> Iterator[tuple[int, int, bool]]:
        """A job's pairs of operations that can both be performed, and whether they are ordered."""
        nodes, ancestors = self.job_nodes[job], self.ancestors(job)
        for first, second in combinations((node for node in nodes if self.options[node]), 2):
            if not self.exclude_each_other(first, second):
                yield (
                    first,
                    second,
                    bool(ancestors[second - nodes.start] >> first - nodes.start & 1),
                )

    def binding_predecessors(self) -> list[list[int]]:
        """Per node, the operations to wait for, looking past any that may be left out."""
        return [self._binding(node) for node in range(self.size)]

    def _binding(self, node: int) -> list[int]:
        certain = {TRUNK, *self.enclosing(self.branch[node])}
        reached = set(self.predecessors[node])
        pending, found, implied = list(reached), set(), set()
        while pending:
            other = pending.pop()
            if self.options[other]:
                found.add(other)
                if self.branch[other] in certain:
                    continue
            for before in self.predecessors[other]:
                # Operations of one branch come and go together, so the later stands for both.
                if self.options[other] and self.branch[before] == self.branch[other]:
                    implied.add(before)
                if before not in reached:
                    reached.add(before)
                    pending.append(before)
        return sorted(
            other for other in found - implied if not self.exclude_each_other(other, node)
        )

    def enclosing(self, branch: int) -> list[int]:
        """A branch and those around it, from the inside out, without the trunk."""
        path = []
        while branch != TRUNK:
            path.append(branch)
            branch = self.choices[self.branch_choice[branch]].parent
        return path

    def exclude_each_other(self, first: int, second: int) -> bool:
        """Whether two nodes lie in different branches of one choice."""
        if self.job[first] != self.job[second]:
            return False
        taken = {self.branch_choice[b]: b for b in self.enclosing(self.branch[first])}
        return any(
            taken.get(self.branch_choice[b], b) != b for b in self.enclosing(self.branch[second])
        )

    def schedule(self, placements: Iterable[tuple[int, int, int]]) -> Schedule:
        """A schedule from placements. In a shop without workers or vehicles, triples will do."""
        if self.rules.in_force & RESOURCE_RULES or self.rules.has_breaks:
            return Schedule(
                self._entry(own if isinstance(own, Placement) else Placement(*own))
                for own in placements
            )
        names, machines, options = self.names, self.machines, self.options
        rows = [
            (*names[node], machines[machine], start, start + options[node][machine])
            for node, machine, start in placements
        ]
        return Schedule(map(partial(tuple.__new__, Entry), rows))

    def _entry(self, placed: Placement) -> Entry:
        node, machine, start = placed
        row = *self.names[node], self.machines[machine], start, self.end_of(placed)
        worker = None if placed.worker == NOBODY else self.workers[placed.worker]
        if placed.vehicle == NOBODY:
            return Entry(*row, worker)
        return Entry(*row, worker, str(placed.vehicle + 1), placed.departure)

    def placements(self, schedule: Schedule) -> list[Placement]:
        """Those of a valid schedule, in an order that respects every precedence."""
        nodes = {name: node for node, name in enumerate(self.names)}
        machines = {name: machine for machine, name in enumerate(self.machines)}
        rows = sorted((e.start, e.end, nodes[e.job, e.operation], e) for e in schedule)
        # Vehicles are alike, so they are numbered as they come, and none lies past those in use.
        workers: dict[str | None, int] = {name: n for n, name in enumerate(self.workers)}
        used = dict.fromkeys(e.vehicle for *_, e in rows if self.rules.vehicles and e.vehicle)
        vehicles: dict[str | None, int] = {name: number for number, name in enumerate(used)}
        return [
            Placement(
                node,
                machines[entry.machine],
                start,
                workers.get(entry.worker, NOBODY) if self.rules.crews[node] else NOBODY,
                vehicles.get(entry.vehicle, NOBODY),
                entry.departure or 0,
            )
            for start, _, node, entry in rows
        ]


def build_graph(instance: "Instance") -> Graph:
    machines, assembly = instance.machines, instance.assembly
    graph = Graph(machines, assembly, workers=instance.workers)
    machine_number = {name: number for number, name in enumerate(machines)}
    families: list[str] = []
    for job in instance.jobs:
        is_plain = not job.choices and all(op.after is None and op.options for op in job.operations)
        (_add_route if is_plain else _add_job)(graph, job, machine_number, families)
    graph.rules = NumberedRules(instance, graph, families)
    # An assembly of chains is an ordinary shop, unless an arc that skips a step carries a trip.
    has_shortcuts = bool(graph.rules.trips) and any(len(nodes) > 1 for nodes in graph.predecessors)
    graph.assembly = assembly and (has_shortcuts or not all(graph.is_chain))
    return graph


def _numbered(options: Mapping[str, int], machine_number: dict[str, int]) -> dict[int, int]:
    numbered = {machine_number[machine]: time for machine, time in options.items()}
    return numbered if len(numbered) < 2 else dict(sorted(numbered.items()))


def _add_route(graph: Graph, job: Job, machine_number: dict[str, int], families: list[str]) -> None:
    """A job that runs its operations as listed. Huge shops are of these, so it is done in bulk."""
    operations = job.operations
    nodes = range(graph.size, graph.size + len(operations))
    graph.names += [(job.name, operation.name) for operation in operations]
    graph.job += [len(graph.job_nodes)] * len(nodes)
    families += [operation.family or job.name for operation in operations]
    graph.options += [_numbered(operation.options, machine_number) for operation in operations]
    graph.shortest += [min(operation.options.values()) for operation in operations]
    graph.branch += [TRUNK] * len(nodes)
    graph.predecessors += [[], *([node] for node in nodes[:-1])]
    graph.successors += [*([node] for node in nodes[1:]), []]
    graph.job_nodes.append(nodes)
    graph.is_chain.append(True)


def _add_job(graph: Graph, job: Job, machine_number: dict[str, int], families: list[str]) -> None:
    number, first = len(graph.job_nodes), graph.size
    branches: dict[tuple[int, int] | None, int] = {None: TRUNK}
    for choice, parent in job.nesting.parent.items():
        start, count = len(graph.branch_choice), len(job.choices[choice])
        branches.update({(choice, index): start + index for index in range(count)})
        graph.branch_choice += [len(graph.choices)] * count
        graph.choices.append(Choice(number, branches[parent], range(start, start + count)))

    fan_out = dict.fromkeys(job.predecessors, 0)
    for names in job.predecessors.values():
        for name in names:
            fan_out[name] += 1
    stands_for: dict[str, list[int]] = {}
    for operation in job.in_order:
        before = sorted({n for name in job.predecessors[operation.name] for n in stands_for[name]})
        if operation.dummy and len(before) * fan_out[operation.name] <= 16:
            stands_for[operation.name] = before
            continue
        node = graph.size
        stands_for[operation.name] = [node]
        graph.names.append((job.name, operation.name))
        graph.job.append(number)
        families.append(operation.family or job.name)
        graph.options.append(_numbered(operation.options, machine_number))
        graph.shortest.append(min(operation.options.values(), default=0))
        graph.branch.append(branches[job.nesting.innermost.get(operation.name)])
        graph.predecessors.append(before)
        graph.successors.append([])
        for predecessor in before:
            graph.successors[predecessor].append(node)
    nodes = range(first, graph.size)
    graph.job_nodes.append(nodes)
    graph.is_chain.append(all(node - 1 in graph.predecessors[node] for node in nodes[1:]))
