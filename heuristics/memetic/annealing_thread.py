"""Lanes that walk by annealing, for the full shop and every objective."""

import time

from ippsbench import Budget, Task

from ..annealing.annealer import Annealer
from ..annealing.sequence import Problem
from ..annealing.settings import FOR_MAXIMUM, FOR_SUM, ONE_WALK, Style
from ..engine.rules import build_rules, build_terms
from ..engine.shop import NEVER
from ..engine.solutions import Solution
from .elites import Elites, mix_jobs
from .search_thread import Colony, Lane, population_for, walks_in

_SHORTEST_WALK = 2000
_MOST_ELITES = 60


def new_lanes(colony: Colony, budget: Budget, count: int) -> list["AnnealingLane"]:
    parameters, size = colony.parameters, colony.graph.size
    style = FOR_MAXIMUM if colony.goal.objective.is_max else FOR_SUM
    style = style._replace(mix=style.mix._replace(switch=parameters.switch_rate))
    length = int(style.length * size**2) + _SHORTEST_WALK
    walks = walks_in(budget, count, size, length)
    if walks < style.fewest_walks and parameters.population is None:
        style, length = style._replace(fresh=ONE_WALK), NEVER
    population = parameters.population or population_for(walks, _MOST_ELITES)
    colony.elites = Elites(population, parameters.spacing)
    problem = Problem(colony.shop, build_rules(colony.graph), build_terms(colony.goal))
    return [AnnealingLane(colony, index, problem, style, length) for index in range(count)]


class AnnealingLane(Lane):
    walker: Annealer

    def __init__(
        self, colony: Colony, index: int, problem: Problem, style: Style, length: int
    ) -> None:
        super().__init__(colony, index)
        self.walker = Annealer(colony.graph, problem, style.mix, self.rng)
        self._style, self._length = style, length
        self._steps, self._seconds = 0.0, 0.0

    def rehearse(self) -> None:
        self.walker.begin(self.fresh_solution(), 1, ONE_WALK, 0.0)
        self.walker.advance(1, 0)

    def begin(self, task: Task) -> None:
        colony = self.colony
        heat = self._style.bred if colony.elites.is_full else self._style.fresh
        # No one price of machine time suits every shop, so each walk draws its own.
        price = 2 * self.rng.random() / len(colony.graph.machines) * colony.goal.objective.on_jobs
        length = min(self._length, task.evaluations_left())
        self.walker.begin(self.next_start(task), length, heat, price)

    def breed(self, origin: Solution, guide: Solution) -> Solution:
        if self.rng.random() < self._style.whole_jobs:
            return mix_jobs(self.colony.shop, origin, guide, self.rng)
        return super().breed(origin, guide)

    def advance(self, task: Task, steps: int) -> int:
        started = time.perf_counter()
        taken = self.walker.advance(steps, task.lower_bound)
        if not task.budget.evaluations:
            # The pace is a fading mean, and sets the walk to be cold by the deadline.
            self._steps = 0.98 * self._steps + taken
            self._seconds = 0.98 * self._seconds + time.perf_counter() - started
            fitting = 0.9 * task.seconds_left() * self._steps / self._seconds
            self.walker.set_length(min(self._length, self.walker.steps + int(fitting) + 1))
        return taken

    def is_walk_over(self) -> bool:
        return self.walker.is_cold
