"""One thread's search for a front: short walks, each from a known point in a new direction."""

import random
import time

import numpy as np

from ippsbench import Instance, Schedule, Task
from ippsbench.problem.objectives import Goal

from ..aims import build_aims
from ..annealing.annealer import Annealer
from ..annealing.sequence import Choices, Problem
from ..annealing.settings import FOR_MAXIMUM, FOR_SUM, Heat
from ..draws import generator
from ..greedy import construct
from ..pacing import Slices, spend
from ..shop import NEVER, Array, build_shop
from ..shop_rules import build_rules, build_terms
from ..solutions import solution_from
from .exploring import Blend, Finds, explore

# A walk's steps per node, and the share of them that is at first accepted though worse.
_STEPS_PER_NODE, _FIRST_HEAT, _LAST_HEAT = (100, 1500), (0.01, 0.06), 0.004
# In a small budget walks are cut to fit so many. A thread times about so many nodes a second.
_FEWEST_WALKS, _NODES_PER_SECOND = 20, 1e8
# The share of moves off the critical path, which is where loads are saved.
_ANYWHERE = 0.1, 0.6
# The front's extent in each objective is this much energy, and a walk begins at this temperature.
_SPAN, _FIRST_TEMPERATURE = 1e4, 5.0
# The share of walks that push one objective while holding the others, and what a lapse costs them.
_HOLDING_SHARE, _PENALTIES = 0.5, (0.5, 4.0)
_LEAST_WEIGHT, _LEAST_EXTENT = 0.02, 0.01
# Checking a point costs a pass over the shop, so a walk keeps fewer in a larger one.
_MOST_FINDS, _NODES_IN_FINDS = 32, 10_000
_LONGEST_QUIET = 1.0


class Explorer:
    def __init__(self, instance: Instance, goals: tuple[Goal, ...], seed: int, index: int) -> None:
        self._graph, self._goals, self._index = instance.graph, goals, index
        graph, self._rng = instance.graph, generator(seed, index)
        self._shop = shop = build_shop(graph)
        self._timed = [index for index, goal in enumerate(goals) if goal.objective.on_jobs]
        self._aims, self._rules = build_aims(goals), build_rules(graph)
        self._annealers = {lead: self._annealer(goals[lead]) for lead in self._timed or [0]}
        slots = min(max(2, _NODES_IN_FINDS // graph.size), _MOST_FINDS)
        stored = Choices(
            *(np.tile(part, (slots, 1)) for part in self._annealers[[*self._timed, 0][0]].walk.best)
        )
        self._finds = Finds(np.full((slots, len(goals)), NEVER), stored, np.zeros(1, np.int64))
        self._amounts = (
            np.zeros(len(shop.is_chain), np.int64),
            np.zeros(len(graph.machines), np.int64),
        )
        self._slices, self._reporting_seconds = Slices(), 0.0

    def _annealer(self, goal: Goal) -> Annealer:
        style = FOR_MAXIMUM if goal.objective.is_max else FOR_SUM
        problem = Problem(self._shop, self._rules, build_terms(goal))
        return Annealer(self._graph, problem, style.mix, self._rng)

    def _greedy(self, goal: Goal) -> Schedule:
        rng = random.Random(self._rng.random())
        return self._graph.schedule(
            construct(self._graph, goal, rng, noise=0.5 * bool(self._index))
        )

    def rehearse(self) -> None:
        known = np.ones((1, len(self._goals)), np.int64)
        blend, _ = self._draw_blend(known)
        annealer = self._begin(blend, self._greedy(self._goals[0]), 1)
        explore(annealer.problem, annealer.line, annealer.walk, blend, known, self._finds, 1)

    def start(self, task: Task) -> None:
        """A first point for each objective."""
        for goal in self._goals:
            if task.best is None or not task.should_stop():
                started = time.perf_counter()
                task.report(self._greedy(goal))
                self._reporting_seconds = (time.perf_counter() - started) / 2

    def out_of_time(self, task: Task) -> bool:
        """True early enough for the finds in hand to be checked."""
        held = int(np.count_nonzero(self._finds.values[:, 0] < NEVER))
        return (
            task.should_stop() or task.seconds_left() < (1.5 * held + 1) * self._reporting_seconds
        )

    def walk(self, task: Task) -> None:
        points = list(task.frontier.points.items())
        if not points:
            return self.start(task)
        blend, start = self._draw_blend(np.array([values for values, _ in points]))
        size = self._graph.size
        steps = size * np.exp(self._rng.uniform(*np.log(_STEPS_PER_NODE)))
        budget = task.budget.evaluations or task.budget.seconds * _NODES_PER_SECOND / size
        length = 1 + int(min(steps, budget / _FEWEST_WALKS))
        annealer, reported = self._begin(blend, points[start][1], length), time.perf_counter()

        def advance(steps: int) -> int:
            state = annealer.problem, annealer.line, annealer.walk
            explore(*state, blend, task.frontier.values, self._finds, steps)
            return steps

        while not annealer.is_cold and not self.out_of_time(task):
            self._slices.run(lambda n: spend(task, min(n, length - annealer.steps), advance))
            if time.perf_counter() - reported > _LONGEST_QUIET + 20 * self._reporting_seconds:
                self._report(task, annealer)
                reported = time.perf_counter()
        self._report(task, annealer)

    def _draw_blend(self, points: Array) -> tuple[Blend, int]:
        """With the point to start from."""
        rng, count = self._rng, len(self._goals)
        extent = np.maximum(np.ptp(points, axis=0), 1 + _LEAST_EXTENT * points.min(axis=0))
        share = rng.dirichlet(np.full(count, 0.5))
        start, penalty = int((points @ (share / extent)).argmin()), np.zeros(count)
        if rng.random() < _HOLDING_SHARE:
            start = start if rng.random() < 0.3 else int(rng.integers(len(points)))
            share = np.eye(count)[rng.integers(count)]
            penalty = (1 - share) * rng.uniform(*_PENALTIES)
        blend = Blend(
            self._aims,
            int(rng.choice(self._timed or [0])),
            len(self._timed) == 1,
            _SPAN * (share + _LEAST_WEIGHT) / extent,
            points[start].copy(),
            _SPAN * penalty / extent,
            np.zeros(count, np.int64),
            *self._amounts,
        )
        return blend, start

    def _begin(self, blend: Blend, start: Schedule, length: int) -> Annealer:
        graph, rng, annealer = self._graph, self._rng, self._annealers[blend.lead]
        if len(self._timed) < len(self._goals):
            mix = annealer.walk.mix._replace(anywhere=rng.uniform(*_ANYWHERE))
            annealer.walk = annealer.walk._replace(mix=mix)
        heat = Heat(rng.uniform(*_FIRST_HEAT), _LAST_HEAT)
        annealer.begin(solution_from(graph, self._shop, graph.placements(start)), length, heat, 0.0)
        annealer.progress["temperature"] = _FIRST_TEMPERATURE
        return annealer

    def _report(self, task: Task, annealer: Annealer) -> None:
        finds = self._finds
        for slot in np.flatnonzero(finds.values[:, 0] < NEVER):
            if task.frontier.admits(tuple(finds.values[slot])):
                started = time.perf_counter()
                task.report(annealer.schedule_of(Choices(*(part[slot] for part in finds.choices))))
                self._reporting_seconds += (
                    time.perf_counter() - started - self._reporting_seconds
                ) / 4
        finds.values[:] = NEVER
