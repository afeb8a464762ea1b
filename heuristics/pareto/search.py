"""One thread's search for a front: short searches, each from a known point in a new direction."""

import random
import time

import numpy as np

from ippsbench import Instance, Schedule, Task
from ippsbench.problem.objectives import Goal

from ..annealing.annealer import Annealer
from ..annealing.scalarisation import Blend, Finds, explore
from ..annealing.sequence import Choices, Problem, new_choices
from ..annealing.settings import FOR_MAXIMUM, FOR_SUM, AcceptanceRates
from ..construction.greedy import construct
from ..engine.objectives import build_aims
from ..engine.rules import build_rules, build_terms
from ..engine.shop import NEVER, build_shop
from ..engine.solutions import solution_from
from ..memetic.search_thread import searches_in
from ..pacing import Slices, spend
from .weight_sampler import Course, WeightSampler

# The share of a search's steps that is accepted though worse, at first and at last.
_FIRST_ACCEPTANCE, _LAST_ACCEPTANCE, _FIRST_TEMPERATURE = (0.01, 0.06), 0.004, 5.0
# In a small budget searches are cut to fit so many.
_FEWEST_SEARCHES = 20
# Checking a point costs a pass over the shop, so a search keeps fewer in a larger one.
_MOST_FINDS, _NODES_IN_FINDS = 32, 10_000
_LONGEST_QUIET = 1.0


class FrontSearch:
    def __init__(
        self, instance: Instance, sampler: WeightSampler, rng: np.random.Generator
    ) -> None:
        self._graph = graph = instance.graph
        self._sampler, self._goals, self._rng = sampler, sampler.goals, rng
        self._shop, self._rules = build_shop(graph), build_rules(graph)
        self._aims = build_aims(self._goals)
        self._annealers = {lead: self._annealer(self._goals[lead]) for lead in sampler.leads}
        slots = min(max(2, _NODES_IN_FINDS // graph.size), _MOST_FINDS)
        stored = Choices(*(np.tile(part, (slots, 1)) for part in new_choices(self._shop)))
        values = np.full((slots, len(self._goals)), NEVER)
        self._finds = Finds(values, stored, np.zeros(1, np.int64))
        self._slices, self._reporting_seconds = Slices(), 0.0

    def _annealer(self, goal: Goal) -> Annealer:
        settings = FOR_MAXIMUM if goal.objective.is_max else FOR_SUM
        problem = Problem(self._shop, self._rules, build_terms(goal))
        return Annealer(self._graph, problem, settings.rates, self._rng)

    def _greedy(self, goal: Goal) -> Schedule:
        rng = random.Random(self._rng.random())
        return self._graph.schedule(construct(self._graph, goal, rng, noise=0.0))

    def warm_up(self) -> None:
        known = np.ones((1, len(self._goals)), np.int64)
        course = self._sampler.draw([tuple(known[0])], self._rng)
        annealer, blend = self._begin(course, self._greedy(self._goals[0]), 1), self._blend(course)
        explore(annealer.problem, annealer.sequence, annealer.state, blend, known, self._finds, 1)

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

    def anneal_once(self, task: Task) -> None:
        if not (points := task.frontier.points):
            return self.start(task)
        course, size = self._sampler.draw(list(points), self._rng), self._graph.size
        most = searches_in(task.budget, 1, size, 1) / _FEWEST_SEARCHES
        length = 1 + int(min(size * course.steps_per_node, most))
        annealer, blend = self._begin(course, points[course.start], length), self._blend(course)
        reported = time.perf_counter()

        def advance(steps: int) -> int:
            parts = annealer.problem, annealer.sequence, annealer.state
            explore(*parts, blend, task.frontier.values, self._finds, steps)
            return steps

        while not annealer.is_cold and not self.out_of_time(task):
            self._slices.run(lambda n: spend(task, min(n, length - annealer.steps), advance))
            if time.perf_counter() - reported > _LONGEST_QUIET + 20 * self._reporting_seconds:
                self._report(task, annealer)
                reported = time.perf_counter()
        self._report(task, annealer)

    def _blend(self, course: Course) -> Blend:
        return Blend(
            self._aims,
            course.lead,
            len(self._sampler.timed) == 1,
            course.weight,
            np.array(course.start),
            course.penalty,
            values=np.zeros(len(self._goals), np.int64),
            ends=np.zeros(len(self._graph.job_nodes), np.int64),
            loads=np.zeros(len(self._graph.machines), np.int64),
        )

    def _begin(self, course: Course, start: Schedule, length: int) -> Annealer:
        graph, rng, annealer = self._graph, self._rng, self._annealers[course.lead]
        if len(self._sampler.timed) < len(self._goals):
            rates = annealer.state.rates._replace(anywhere=course.anywhere)
            annealer.state = annealer.state._replace(rates=rates)
        acceptance = AcceptanceRates(rng.uniform(*_FIRST_ACCEPTANCE), _LAST_ACCEPTANCE)
        annealer.begin(
            solution_from(graph, self._shop, graph.placements(start)), length, acceptance, 0.0
        )
        annealer.progress["temperature"] = _FIRST_TEMPERATURE
        return annealer

    def _report(self, task: Task, annealer: Annealer) -> None:
        finds = self._finds
        for slot in np.flatnonzero(finds.values[:, 0] < NEVER):
            if task.frontier.admits(values := tuple(finds.values[slot].tolist())):
                self._sampler.found.add(values)
                started = time.perf_counter()
                task.report(annealer.schedule_of(Choices(*(part[slot] for part in finds.choices))))
                self._reporting_seconds += (
                    time.perf_counter() - started - self._reporting_seconds
                ) / 4
        finds.values[:] = NEVER
