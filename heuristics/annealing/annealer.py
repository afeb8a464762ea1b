"""One thread's annealing, behind a Python face."""

import numpy as np

from ippsbench import Schedule
from ippsbench.problem.graph import Graph

from ..engine.bookings import placements_with
from ..engine.decoding import Encoding
from ..engine.objectives import LEAD
from ..engine.shop import Array, placements
from ..engine.solutions import Solution, timed_solution
from .loop import FrontState, anneal, load, new_annealing_state
from .problem import Problem
from .sequence import NONE
from .settings import AcceptanceRates, FleetWeights, MoveRates


class Annealer:
    def __init__(
        self, graph: Graph, problem: Problem, rates: MoveRates, rng: np.random.Generator
    ) -> None:
        self.graph, self.problem, self._rates = graph, problem, rates
        # Reading the best back must not disturb the search or its random numbers.
        self.state, self._spare = (new_annealing_state(problem, rates, rng) for _ in range(2))
        self.progress = self.state.progress[0]
        self.progress["scale"] = 1 + graph.mean_time

    @property
    def best_value(self) -> int:
        return int(self.progress["best"])

    @property
    def is_cold(self) -> bool:
        return bool(self.progress["step"] >= self.progress["length"])

    def begin(
        self,
        solution: Solution,
        length: int,
        acceptance: AcceptanceRates,
        work_price: float,
        fleet: FleetWeights | None = None,
    ) -> None:
        best, progress = self.state.best, self.progress
        best.order[:], best.option[:], best.taken[:] = solution.encoding()
        progress["best"] = load(self.problem, self.state, best)
        progress["step"], progress["length"], progress["work_price"] = 0, length, work_price
        progress["hot"], progress["cold"], progress["degree"] = *acceptance, 0
        if fleet and self._price_fleet(fleet):
            load(self.problem, self.state, best)
        progress["temperature"] = max(progress["temperature"], 0.02 * progress["scale"])

    def _price_fleet(self, weights: FleetWeights) -> bool:
        """By how busy the vehicles are in the schedule that is loaded. False if there are none."""
        self.state = self.state._replace(rates=self._rates)
        resources, sequence = self.problem.rules.resources, self.state.sequence
        kinds, job_weights, _ = self.problem.objectives
        is_timed = kinds[LEAD]["on_jobs"] and not kinds[LEAD]["is_count"]
        if not (is_timed and resources and (vehicles := resources.stop - resources.first_vehicle)):
            return False
        # In a sum, a delay holds up the jobs that are still to end.
        worth = 1 if kinds[LEAD]["is_max"] else weights.held_up * job_weights[LEAD].sum()
        free, jobs = sequence.checkpoints.free[-1], len(self.problem.shop.is_chain)
        driven, trips = free[resources.stop], np.sum(sequence.trips["vehicle"] != NONE)
        busy = driven / max(1, vehicles * free[resources.first_vehicle : resources.stop].max())
        share = worth * busy**3 / vehicles
        self.progress["work_price"] *= 1 - busy**3
        if busy > weights.busy:
            self.progress["hot"], self.progress["cold"] = weights.temperatures
            self.progress["degree"] = worth * driven / trips / vehicles
            own = self._rates
            rates = weights.rates._replace(switch=own.switch, whole_job=own.whole_job)
            self.state = self.state._replace(rates=rates)
        prices = (
            weights.driving * share,
            weights.job_end * busy**3 / jobs * kinds[LEAD]["is_max"],
            weights.lookout * share,
        )
        sequence.fleet_prices[0] = prices
        return True

    def end_within(self, steps: int, longest: int) -> None:
        """Be cold after so many more steps, or once the search has its longest length."""
        self.progress["length"] = min(longest, int(self.progress["step"]) + steps)

    def advance(self, steps: int, bound: int, front: FrontState | None = None) -> int:
        return anneal(self.problem, self.state, front, steps, bound)

    def _timed(self, encoding: Encoding) -> tuple[int, Array]:
        """Its value, and each node's step."""
        value, sequence = load(self.problem, self._spare, encoding), self._spare.sequence
        return value, sequence.steps[sequence.position]

    def best_solution(self) -> Solution:
        (_, option, taken), (value, steps) = self.state.best, self._timed(self.state.best)
        turn = None if self.problem.may_sort else self._spare.sequence.position
        times = steps["start"], steps["end"], turn
        solution = timed_solution(self.problem.shop, option, taken, *times)
        return solution._replace(value=value)

    def schedule_of(self, encoding: Encoding) -> Schedule:
        starts, sequence = self._timed(encoding)[1]["start"], self._spare.sequence
        shop, resources = self.problem.shop, self.problem.rules.resources
        if resources is None:
            return self.graph.schedule(placements(shop, encoding.option, starts))
        trips = sequence.trips[sequence.position]
        return self.graph.schedule(placements_with(shop, resources, encoding.option, starts, trips))

    def best_schedule(self) -> Schedule:
        return self.schedule_of(self.state.best)
