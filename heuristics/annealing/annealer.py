"""One thread's annealing, behind a Python face."""

import numpy as np

from ippsbench import Schedule
from ippsbench.problem.graph import Graph

from ..draws import new_state
from ..engine.shop import SKIPPED, Array, placements
from ..engine.solutions import Solution, settled
from .compaction import new_idle_time
from .edits import new_undo_log
from .loop import PROGRESS, AnnealingState, anneal, load
from .sequence import Choices, Problem, new_choices, new_sequence
from .settings import AcceptanceRates, MoveRates


class Annealer:
    def __init__(
        self, graph: Graph, problem: Problem, rates: MoveRates, rng: np.random.Generator
    ) -> None:
        self.graph, self.problem, shop = graph, problem, problem.shop
        self.sequence, self._spare_sequence = new_sequence(problem), new_sequence(problem)
        path, amounts = (
            np.zeros(graph.size, np.int64),
            np.zeros(len(problem.terms.weights), np.int64),
        )
        progress = np.zeros(1, PROGRESS)
        self.state = AnnealingState(
            progress,
            new_choices(shop),
            new_undo_log(shop),
            new_idle_time(shop),
            path,
            amounts,
            rates,
            new_state(rng),
        )
        # Reading the best back must not disturb the search or its random numbers.
        self._spare_state = self.state._replace(progress=progress.copy(), random=new_state(rng))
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

    def begin(
        self, solution: Solution, length: int, acceptance: AcceptanceRates, work_price: float
    ) -> None:
        best, progress = self.state.best, self.progress
        best.order[:] = np.argsort(solution.moment, kind="stable")
        best.option[:], best.taken[:] = solution.option, solution.taken
        progress["best"] = load(self.problem, self.sequence, self.state, best)
        progress["step"], progress["length"], progress["work_price"] = 0, length, work_price
        progress["hot"], progress["cold"] = acceptance
        progress["temperature"] = max(progress["temperature"], 0.02 * progress["scale"])

    def set_length(self, steps: int) -> None:
        self.progress["length"] = max(1, steps)

    def advance(self, steps: int, bound: int) -> int:
        return anneal(self.problem, self.sequence, self.state, steps, bound)

    def _ends(self) -> Array:
        """By node, of the best as last loaded."""
        return self._spare_sequence.steps["end"][self._spare_sequence.position]

    def best_solution(self) -> Solution:
        shop, sequence, best = self.problem.shop, self._spare_sequence, self.state.best
        value = load(self.problem, sequence, self._spare_state, best)
        is_performed = best.option != SKIPPED
        time, end = is_performed * shop.option_time[best.option], is_performed * self._ends()
        moment = settled(shop, end - time / 2)
        return Solution(
            moment, best.option.copy(), best.taken.copy(), value, int(end.max()), int(time.sum())
        )

    def schedule_of(self, choices: Choices) -> Schedule:
        load(self.problem, self._spare_sequence, self._spare_state, choices)
        return self.graph.schedule(placements(self.problem.shop, choices.option, self._ends()))

    def best_schedule(self) -> Schedule:
        return self.schedule_of(self.state.best)
