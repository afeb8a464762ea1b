"""One thread's annealing, behind a Python face."""

import numpy as np

from ippsbench import Schedule
from ippsbench.problem.graph import Graph

from ..draws import new_state
from ..engine.decoding import Encoding, new_encoding
from ..engine.shop import Array, placements
from ..engine.solutions import Solution, timed_solution
from ..engine.timelines import new_timelines
from .edits import new_undo_log
from .loop import PROGRESS, AnnealingState, FrontState, anneal, load
from .problem import Problem
from .sequence import new_sequence
from .settings import AcceptanceRates, MoveRates


class Annealer:
    def __init__(
        self, graph: Graph, problem: Problem, rates: MoveRates, rng: np.random.Generator
    ) -> None:
        self.graph, self.problem, shop = graph, problem, problem.shop
        self.sequence, self._spare_sequence = new_sequence(problem), new_sequence(problem)
        path = np.zeros(graph.size, np.int64)
        amounts = np.zeros(max(len(graph.job_nodes), len(graph.machines)), np.int64)
        progress = np.zeros(1, PROGRESS)
        self.state = AnnealingState(
            progress,
            new_encoding(shop),
            new_undo_log(shop),
            new_timelines(shop, has_rules=False),
            path,
            amounts,
            rates,
            new_state(rng),
        )
        # Reading the best back must not disturb the search or its random numbers.
        self._spare_state = self.state._replace(progress=progress.copy(), random=new_state(rng))
        self.progress = progress[0]
        self.progress["scale"] = 1 + graph.mean_time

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
        best.order[:], best.option[:], best.taken[:] = solution.encoding()
        progress["best"] = load(self.problem, self.sequence, self.state, best)
        progress["step"], progress["length"], progress["work_price"] = 0, length, work_price
        progress["hot"], progress["cold"] = acceptance
        progress["temperature"] = max(progress["temperature"], 0.02 * progress["scale"])

    def set_length(self, steps: int) -> None:
        self.progress["length"] = max(1, steps)

    def advance(self, steps: int, bound: int, front: FrontState | None = None) -> int:
        return anneal(self.problem, self.sequence, self.state, front, steps, bound)

    def _timed(self, encoding: Encoding) -> tuple[int, Array]:
        """Its value, and each node's step."""
        sequence = self._spare_sequence
        value = load(self.problem, sequence, self._spare_state, encoding)
        return value, sequence.steps[sequence.position]

    def best_solution(self) -> Solution:
        (_, option, taken), (value, steps) = self.state.best, self._timed(self.state.best)
        solution = timed_solution(self.problem.shop, option, taken, steps["start"], steps["end"])
        return solution._replace(value=value)

    def schedule_of(self, encoding: Encoding) -> Schedule:
        starts = self._timed(encoding)[1]["start"]
        return self.graph.schedule(placements(self.problem.shop, encoding.option, starts))

    def best_schedule(self) -> Schedule:
        return self.schedule_of(self.state.best)
