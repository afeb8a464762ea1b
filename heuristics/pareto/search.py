"""One thread's search for a front: short searches, each from a known point in a new direction."""

import random
import time

import numpy as np

from ippsbench import Instance, Schedule, Task
from ippsbench.problem.objectives import Objective
from ippsbench.problem.pareto import NO_LIMIT

from ..annealing.annealer import Annealer
from ..annealing.archive import new_archive
from ..annealing.energy import Scalarisation
from ..annealing.loop import FrontState
from ..annealing.problem import build_problem
from ..annealing.settings import FOR_SUM, for_maximum
from ..construction.greedy import construct
from ..engine.decoding import Encoding
from ..engine.objectives import build_objectives
from ..engine.rules import build_rules
from ..engine.shop import NEVER, build_shop
from ..engine.solutions import solution_from
from ..pacing import ReportCost, Slices, searches_in, spend
from .weight_sampler import SearchDirection, WeightSampler

# The share of a search's steps that is accepted though worse, at first and at last.
_FIRST_ACCEPTANCE, _LAST_ACCEPTANCE, _FIRST_TEMPERATURE = (0.01, 0.06), 0.004, 5.0
# Most moves break a limit that must hold, so the same share accepted would be much hotter.
_HEAT_WHEN_HOLDING = 0.3
# In a small budget searches are cut to fit so many.
_FEWEST_SEARCHES = 20
# Checking a point costs a pass over the shop, so the archive holds fewer of a larger one.
_MOST_SLOTS, _NODES_IN_ARCHIVE = 32, 10_000
_NO_BOUND = -1


class SharedFront:
    """What the threads share. The annealing wants the lead first, so its objectives are rotated."""

    def __init__(self, instance: Instance, objectives: tuple[Objective, ...]) -> None:
        self.graph, self.objectives = instance.graph, objectives
        self.shop, self.sampler = build_shop(self.graph), WeightSampler(objectives)
        self.problems, rules = {}, build_rules(self.graph)
        for lead in self.sampler.leads:
            rows = build_objectives([*objectives[lead:], *objectives[:lead]])
            self.problems[lead] = build_problem(self.graph, self.shop, rules, rows)


class FrontSearch:
    def __init__(self, shared: SharedFront, rng: np.random.Generator) -> None:
        self._shared, self._rng, graph = shared, rng, shared.graph
        self._annealers = {}
        for lead, problem in shared.problems.items():
            settings = for_maximum(graph) if shared.objectives[lead].kind.is_max else FOR_SUM
            self._annealers[lead] = Annealer(graph, problem, settings.rates, rng)
        slots = min(max(2, _NODES_IN_ARCHIVE // graph.size), _MOST_SLOTS)
        self._archive = new_archive(shared.shop, slots, len(shared.objectives))
        self._slices, self._reporting = Slices(), ReportCost()

    def _greedy(self, objective: Objective) -> Schedule:
        graph, rng = self._shared.graph, random.Random(self._rng.random())
        return graph.schedule(construct(graph, objective, rng, noise=0.0))

    def warm_up(self) -> None:
        objectives = self._shared.objectives
        direction = self._shared.sampler.draw([(1,) * len(objectives)], self._rng)
        annealer, scalarisation = self._begin(direction, self._greedy(objectives[0]), 1)
        annealer.advance(1, _NO_BOUND, FrontState(scalarisation, self._archive))

    def start(self, task: Task) -> None:
        """A first point for each objective."""
        for objective in self._shared.objectives:
            if task.best is None or not task.should_stop():
                schedule = self._greedy(objective)
                with self._reporting.measuring(1):
                    task.report(schedule)

    def _held(self) -> list[int]:
        return np.flatnonzero(self._archive.values[:, 0] < NEVER).tolist()

    def out_of_time(self, task: Task) -> bool:
        """True early enough for the archive's points to be checked."""
        reserve = self._reporting.seconds_for(1.5 * len(self._held()) + 1)
        return task.should_stop() or task.seconds_left() < reserve

    def anneal_once(self, task: Task) -> None:
        if not (points := task.frontier.points):
            return self.start(task)
        sampler, frontier = self._shared.sampler, task.frontier
        draw = sampler.holding_first if frontier.is_confined else sampler.draw
        direction = draw(list(points), self._rng)
        size = self._shared.graph.size
        most = searches_in(task.budget, 1, size, 1) / _FEWEST_SEARCHES
        length = 1 + int(min(size * direction.steps_per_node, most))
        annealer, scalarisation = self._begin(direction, points[direction.start], length)
        if frontier.is_confined:
            annealer.progress["hot"] *= _HEAT_WHEN_HOLDING
            annealer.progress["cold"] *= _HEAT_WHEN_HOLDING
        reported = time.perf_counter()

        def advance(steps: int) -> int:
            # What lies beyond the region counts as beaten.
            beyond = np.diag(frontier.region)[np.array(frontier.region) < NO_LIMIT]
            known = np.roll(np.vstack([frontier.values, beyond]), -direction.lead, axis=1)
            archive = self._archive._replace(known=known)
            return annealer.advance(steps, _NO_BOUND, FrontState(scalarisation, archive))

        while not annealer.is_cold and not self.out_of_time(task):
            self._slices.run(lambda steps: spend(task, steps, advance))
            if time.perf_counter() - reported > 1 + self._reporting.seconds_for(20):
                self._report(task, direction.lead)
                reported = time.perf_counter()
        self._report(task, direction.lead)

    def _begin(
        self, direction: SearchDirection, start: Schedule, length: int
    ) -> tuple[Annealer, Scalarisation]:
        shared, annealer = self._shared, self._annealers[direction.lead]
        if len(shared.sampler.timed) < len(shared.objectives):
            rates = annealer.state.rates._replace(anywhere=direction.anywhere)
            annealer.state = annealer.state._replace(rates=rates)
        acceptance = self._rng.uniform(*_FIRST_ACCEPTANCE), _LAST_ACCEPTANCE
        solution = solution_from(shared.graph, shared.shop, shared.graph.placements(start))
        annealer.begin(solution, length, acceptance, 0.0)
        annealer.progress["temperature"] = _FIRST_TEMPERATURE
        terms = direction.weight, direction.start, direction.penalty
        weight, level, penalty = (np.roll(term, -direction.lead) for term in terms)
        is_only_lead_timed, values = len(shared.sampler.timed) == 1, np.zeros_like(level)
        return annealer, Scalarisation(weight, level, penalty, is_only_lead_timed, values)

    def _report(self, task: Task, lead: int) -> None:
        archive, annealer = self._archive, self._annealers[lead]
        for slot in self._held():
            if task.frontier.admits(values := tuple(np.roll(archive.values[slot], lead).tolist())):
                self._shared.sampler.found.add(values)
                encoding = Encoding(*(part[slot] for part in archive.encodings))
                with self._reporting.measuring(1):
                    task.report(annealer.schedule_of(encoding))
        archive.values[:] = NEVER
