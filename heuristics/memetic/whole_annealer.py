"""Anneals a large shop's whole schedule, where the windows do not know all its rules."""

import numpy as np

from ippsbench import Budget, Schedule
from ippsbench.problem.objectives import Objective

from ..annealing.annealer import Annealer
from ..annealing.problem import build_problem
from ..annealing.settings import FLEET_WEIGHTS, FOR_SUM, for_maximum
from ..dispatching.dispatcher import ShopFacts
from ..engine.objectives import build_objectives
from ..engine.shop import NEVER
from ..engine.solutions import Solution
from ..pacing import searches_in

# A short budget has no time to recover from any real heat. A longer one multiplies these.
_ACCEPTANCE, _FLEET_TEMPERATURES = (0.004, 0.001), (0.06, 0.03)
_SEARCHES_AT_LEAST_HEAT, _MOST_HEAT = 10, 4
_NO_BOUND = -1


class WholeAnnealer:
    def __init__(
        self, facts: ShopFacts, objective: Objective, budget: Budget, rng: np.random.Generator
    ) -> None:
        graph, is_max = facts.graph, objective.kind.is_max
        problem = build_problem(graph, facts.shop, facts.rules, build_objectives([objective]))
        rates = (for_maximum(graph) if is_max else FOR_SUM).rates
        self._annealer = Annealer(graph, problem, rates, rng)
        searches = searches_in(budget, 1, graph.size, graph.size**2)
        heat = float(np.clip((searches / _SEARCHES_AT_LEAST_HEAT) ** 0.5, 1, _MOST_HEAT))
        self._acceptance = heat * _ACCEPTANCE[0], heat**0.5 * _ACCEPTANCE[1]
        temperatures = heat * _FLEET_TEMPERATURES[0], heat**0.5 * _FLEET_TEMPERATURES[1]
        self._fleet = FLEET_WEIGHTS._replace(temperatures=temperatures)
        self._work_price = 1 / len(graph.machines) if is_max else 0.0
        self._evaluations, self.value = budget.evaluations, NEVER
        """The best that it has reached."""

    def begin(self, start: Solution, share_left: float) -> None:
        length = round(share_left * self._evaluations) + 1 if self._evaluations else NEVER
        self._annealer.progress["temperature"] = 0
        self._annealer.begin(start, length, self._acceptance, self._work_price, self._fleet)
        self.value = self._annealer.best_value

    def advance(self, steps: int, share_done: float) -> int:
        """It cools as the share of its budget that is spent goes from 0 to 1."""
        done = int(self._annealer.progress["step"]) + steps
        if not self._evaluations:
            self._annealer.end_within(int(done / max(share_done, 1e-3)) - done + steps, NEVER)
        taken = self._annealer.advance(steps, _NO_BOUND)
        self.value = self._annealer.best_value
        return taken

    def best_solution(self) -> Solution:
        return self._annealer.best_solution()

    def schedule_of(self, solution: Solution) -> Schedule:
        return self._annealer.schedule_of(solution.encoding())
