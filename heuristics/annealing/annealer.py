"""One thread's annealing, behind a Python face."""

import numpy as np

from ippsbench import Schedule
from ippsbench.problem.graph import Graph

from ..draws import new_state
from ..engine.shop import SKIPPED, Array, placements
from ..engine.solutions import Solution, settled
from .compaction import new_idle_time
from .edits import new_journal
from .loop import PROGRESS, Walk, anneal, load
from .sequence import Choices, Problem, new_choices, new_sequence
from .settings import Heat, Mix


class Annealer:
    def __init__(self, graph: Graph, problem: Problem, mix: Mix, rng: np.random.Generator) -> None:
        self.graph, self.problem, shop = graph, problem, problem.shop
        self.line, self._spare_line = new_sequence(problem), new_sequence(problem)
        path, amounts = (
            np.zeros(graph.size, np.int64),
            np.zeros(len(problem.terms.weights), np.int64),
        )
        progress = np.zeros(1, PROGRESS)
        self.walk = Walk(
            progress,
            new_choices(shop),
            new_journal(shop),
            new_idle_time(shop),
            path,
            amounts,
            mix,
            new_state(rng),
        )
        # Reading the best back must not disturb the walk or its random numbers.
        self._spare_walk = self.walk._replace(progress=progress.copy(), random=new_state(rng))
        self.progress = progress[0]
        self.progress["scale"] = 1 + sum(graph.shortest) / graph.size

    @property
    def best_value(self) -> int:
        return int(self.progress["best"])

    @property
    def steps(self) -> int:
        return int(self.progress["step"])

    @property
    def is_cold(self) -> bool:
        return bool(self.progress["step"] >= self.progress["length"])

    def begin(self, solution: Solution, length: int, heat: Heat, work_price: float) -> None:
        best, progress = self.walk.best, self.progress
        best.order[:] = np.argsort(solution.moment, kind="stable")
        best.option[:], best.taken[:] = solution.option, solution.taken
        progress["best"] = load(self.problem, self.line, self.walk, best)
        progress["step"], progress["length"], progress["work_price"] = 0, length, work_price
        progress["hot"], progress["cold"] = heat
        progress["temperature"] = max(progress["temperature"], 0.02 * progress["scale"])

    def set_length(self, steps: int) -> None:
        self.progress["length"] = max(1, steps)

    def advance(self, steps: int, bound: int) -> int:
        return anneal(self.problem, self.line, self.walk, steps, bound)

    def _ends(self) -> Array:
        """By node, of the best as last loaded."""
        return self._spare_line.steps["end"][self._spare_line.position]

    def best_solution(self) -> Solution:
        shop, line, best = self.problem.shop, self._spare_line, self.walk.best
        value = load(self.problem, line, self._spare_walk, best)
        is_performed = best.option != SKIPPED
        time, end = is_performed * shop.option_time[best.option], is_performed * self._ends()
        moment = settled(shop, end - time / 2)
        return Solution(
            moment, best.option.copy(), best.taken.copy(), value, int(end.max()), int(time.sum())
        )

    def schedule_of(self, choices: Choices) -> Schedule:
        load(self.problem, self._spare_line, self._spare_walk, choices)
        return self.graph.schedule(placements(self.problem.shop, choices.option, self._ends()))

    def best_schedule(self) -> Schedule:
        return self.schedule_of(self.walk.best)
