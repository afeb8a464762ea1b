"""Search threads that use annealing, for the full shop and every objective."""

import time

from ippsbench import Budget, Task

from ..annealing.annealer import Annealer
from ..annealing.problem import Problem, build_problem
from ..annealing.settings import (
    FLEET_WEIGHTS,
    FOR_JOB_SHOP_SUM,
    FOR_SUM,
    AnnealingSettings,
    for_maximum,
)
from ..engine.objectives import build_objectives
from ..engine.rules import build_rules
from ..engine.shop import NEVER
from ..engine.solutions import Solution, settled
from ..pacing import searches_in
from .elites import mix_jobs
from .population import SharedPopulation
from .search_thread import BreedingThread

_FEWEST_STEPS = 2000
_MOST_ELITES = 60


def new_threads(
    population: SharedPopulation, budget: Budget, count: int
) -> list["AnnealingThread"]:
    parameters, size = population.parameters, population.graph.size
    for_sum = FOR_JOB_SHOP_SUM if population.is_job_shop_sum else FOR_SUM
    settings = for_maximum(population.graph) if population.objective.kind.is_max else for_sum
    settings = settings._replace(rates=settings.rates._replace(switch=parameters.switch_rate))
    steps = searches_in(budget, count, size, length=1)
    length = int(settings.length(size, steps)) + _FEWEST_STEPS
    searches = steps / length
    if searches < settings.fewest_searches and parameters.population is None:
        settings, length = settings._replace(fresh=settings.alone), NEVER
    population.fit_to(searches, _MOST_ELITES)
    rules, objectives = build_rules(population.graph), build_objectives([population.objective])
    problem = build_problem(population.graph, population.shop, rules, objectives)
    return [AnnealingThread(population, index, problem, settings, length) for index in range(count)]


class AnnealingThread(BreedingThread):
    local_search: Annealer

    def __init__(
        self,
        population: SharedPopulation,
        index: int,
        problem: Problem,
        settings: AnnealingSettings,
        length: int,
    ) -> None:
        super().__init__(population, index)
        self.local_search = Annealer(population.graph, problem, settings.rates, self.rng)
        self._settings, self._length = settings, length
        self._steps, self._seconds = 0.0, 0.0

    def warm_up(self) -> None:
        self.local_search.begin(self.fresh_solution(), 1, self._settings.alone, 0.0)
        self.local_search.advance(1, 0)

    def begin(self, task: Task) -> None:
        population = self.population
        acceptance = self._settings.bred if population.elites.is_full else self._settings.fresh
        # No one price of machine time suits every shop, so each search draws its own.
        most = 2 / len(population.graph.machines) if population.objective.kind.on_jobs else 0
        price = most * self.rng.random()
        length = min(self._length, task.evaluations_left())
        self.local_search.begin(self.next_start(task), length, acceptance, price, FLEET_WEIGHTS)

    def fresh_solution(self) -> Solution:
        """In a job shop, each job follows the lower bound's start times, a little shifted."""
        population, fresh = self.population, super().fresh_solution()
        if population.relaxed_starts is None or not population.is_job_shop_sum:
            return fresh
        shop = population.shop
        shifts = self.rng.normal(0, population.graph.mean_time, len(shop.is_chain))
        return fresh._replace(moment=settled(shop, population.relaxed_starts + shifts[shop.job]))

    def breed(self, origin: Solution, guide: Solution) -> Solution:
        if self.rng.random() < self._settings.whole_jobs:
            return mix_jobs(self.population.shop, origin, guide, self.rng)
        return super().breed(origin, guide)

    def advance(self, task: Task, steps: int) -> int:
        started = time.perf_counter()
        taken = self.local_search.advance(steps, task.lower_bound)
        if not task.budget.evaluations:
            # The pace is a fading mean, and sets the search to be cold by the deadline.
            self._steps = 0.98 * self._steps + taken
            self._seconds = 0.98 * self._seconds + time.perf_counter() - started
            fitting = 0.9 * task.seconds_left() * self._steps / self._seconds
            self.local_search.end_within(int(max(0, fitting)) + 1, self._length)
        return taken

    def is_search_over(self) -> bool:
        return self.local_search.is_cold
