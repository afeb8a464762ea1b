"""A first schedule in one pass, with nothing to compile."""

import heapq
import math
import random
from itertools import starmap

from ippsbench import Task
from ippsbench.problem.graph import Graph, Placement
from ippsbench.problem.objectives import Objective
from ippsbench.problem.plans import cheapest_plan
from ippsbench.problem.rules.workers import NOBODY
from ippsbench.problem.timeline import Timeline

# How far an urgent job may jump ahead of one that is ready sooner.
_URGENCY = 0.4


def warm_up(*_: object) -> None:
    """Importing this module is all there is to do."""


def run(task: Task) -> None:
    graph = task.instance.graph
    task.report(graph.schedule(construct(graph, task.goal, random.Random(task.seed), noise=0.0)))


def construct(
    graph: Graph, objective: Objective, rng: random.Random, noise: float
) -> list[Placement]:
    """Take the cheapest plans, then always place the node that is ready first and most urgent."""
    scheduler = _ListScheduler(graph, objective, rng, noise)
    # A job that does one thing at a time queues once, however many of its nodes are free to go.
    waits_as = list(range(graph.size)) if graph.assembly else graph.job
    free: dict[int, list[tuple[float, int]]] = {}
    queue: list[tuple[float, int]] = []
    waiting = [len(nodes) for nodes in graph.predecessors]
    released = [node for node in range(graph.size) if not waiting[node]]
    while released or queue:
        for node in released:
            if waits_as[node] not in free:
                heapq.heappush(queue, (scheduler.priority(node), waits_as[node]))
            heapq.heappush(free.setdefault(waits_as[node], []), (-scheduler.path_left[node], node))
        _, current = heapq.heappop(queue)
        _, node = heapq.heappop(free[current])
        scheduler.take(node)
        if free[current]:
            heapq.heappush(queue, (scheduler.priority(node), current))
        else:
            del free[current]
        for after in graph.successors[node]:
            waiting[after] -= 1
        released = [after for after in graph.successors[node] if not waiting[after]]
    return scheduler.timeline.placed


class _ListScheduler:
    def __init__(
        self, graph: Graph, objective: Objective, rng: random.Random, noise: float
    ) -> None:
        self.graph, self.objective, self.timeline = graph, objective, Timeline(graph)
        cost = [time * (1 + noise * rng.random()) for time in graph.shortest]
        prices = (min(starmap(objective.term, own.items()), default=0) for own in graph.options)
        self.taken = cheapest_plan(graph, list(prices) if objective.kind.is_priced_work else cost)
        self.cost = [time * self.taken[b] for time, b in zip(cost, graph.branch, strict=True)]
        self.path_left = [0.0] * graph.size
        for node in reversed(range(graph.size)):
            later = max((self.path_left[n] for n in graph.successors[node]), default=0)
            self.path_left[node] = self.cost[node] + later
        self.job_left = [sum(self.cost[node] for node in nodes) for nodes in graph.job_nodes]
        self.job_free = list(graph.rules.release)
        self.ready = [self.job_free[job] for job in graph.job]
        self.load = [0] * len(graph.machines)
        self.lightest = min(filter(None, objective.weights), default=1)
        self.span = sum(self.job_left) / len(graph.machines) + max(self.job_free)

    def priority(self, node: int) -> float:
        """The least goes first."""
        objective, job = self.objective, self.graph.job[node]
        ready, left = self.job_free[job], self.job_left[job]
        if self.graph.assembly:
            ready, left = self.ready[node], self.path_left[node]
        if objective.kind.origin in (None, "zero"):
            return ready - _URGENCY * left
        if not objective.weights[job]:
            return ready + self.span
        slack = objective.origins[job] - ready - left
        if objective.kind.is_max:
            return ready + _URGENCY * slack
        # In a sum, short and heavy jobs go first, unless they have time to spare.
        return ready + _URGENCY * max(0, slack) + left * self.lightest / objective.weights[job]

    def take(self, node: int) -> None:
        graph, job, end = self.graph, self.graph.job[node], self.ready[node]
        if graph.options[node] and self.taken[graph.branch[node]]:
            machine, start, worker = self._best_mode(node)
            end = self.job_free[job] = self.timeline.place(node, machine, start, worker)
            self.job_left[job] -= self.cost[node]
            self.load[machine] += graph.options[node][machine]
        else:
            self.timeline.skip(node)
        for after in graph.successors[node]:
            self.ready[after] = max(self.ready[after], end)

    def _best_mode(self, node: int) -> tuple[int, int, int]:
        """A machine, a start and a worker."""
        times, crews = self.graph.options[node], self.graph.rules.crews[node]
        starts = self.timeline.starts(node, times)
        if not crews:
            machine = min(starts, key=lambda m: self._burden(m, starts[m], times[m]))
            return machine, starts[machine], NOBODY
        # The fastest come first, so most modes are ruled out before their workers are looked at.
        least, best = (math.inf, math.inf), (0, 0, NOBODY)
        for burden, machine in sorted((self._burden(m, starts[m], times[m]), m) for m in starts):
            if burden >= least:
                break
            for _, worker, time in self.graph.modes_on(node, machine):
                if self._burden(machine, starts[machine], time) >= least:
                    break
                start = self.timeline.start_with(node, machine, worker, starts[machine])
                if (own := self._burden(machine, start, time)) < least:
                    least, best = own, (machine, start, worker)
        return best

    def _burden(self, machine: int, start: int, time: int) -> tuple[int, int]:
        """A slow machine also costs capacity that later operations need, so time counts twice."""
        if (kind := self.objective.kind).on_jobs:
            return start + 2 * time, machine
        load = self.load[machine] + 2 * time
        return self.objective.term(machine, time) if kind.is_priced_work else load, start
