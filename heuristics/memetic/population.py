"""What the threads of the memetic search share."""

import math

from ippsbench import Instance, Task
from ippsbench.problem.objectives import Objective

from ..engine.shop import NEVER, Array, build_shop
from ..engine.solutions import Solution, solution_from
from .elites import Elites
from .parameters import MemeticParameters

_ELITES, _FEWEST_ELITES = 8, 4


class SharedPopulation:
    def __init__(
        self, instance: Instance, objective: Objective, parameters: MemeticParameters, seed: int
    ) -> None:
        self.instance, self.graph, self.shop = instance, instance.graph, build_shop(instance.graph)
        self.objective, self.parameters, self.seed = objective, parameters, seed
        self.elites = Elites(parameters.population or _ELITES, parameters.spacing)
        self.is_job_shop_sum = not objective.kind.is_max and not self.graph.has_decisions
        self.best_seen = self.best_from_outside = NEVER
        self.relaxed_starts: Array | None = None
        """Per node, where the Lagrangian relaxation puts it, once that has been solved."""

    def follow(self, relaxed_starts: Array) -> None:
        self.relaxed_starts = relaxed_starts
        if self.is_job_shop_sum:
            # Schedules that follow them would not yet beat the elites, but lead to better ones.
            self.elites = self.elites.emptied()

    def outside_start(self, task: Task) -> Solution | None:
        """The run's best schedule, if another method found it."""
        value, outside = task.best_value, task.best
        if outside is None or value is None or value >= self.best_seen:
            return None
        self.best_from_outside = self.best_seen = value
        return solution_from(self.graph, self.shop, self.graph.placements(outside))

    def fit_to(self, searches: float, most: int) -> None:
        """Size it for a budget of so many local searches, unless the user has set its size."""
        fitting = min(max(_FEWEST_ELITES, round(0.55 * math.sqrt(searches))), most)
        self.elites = Elites(self.parameters.population or fitting, self.parameters.spacing)
