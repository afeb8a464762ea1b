"""The memetic search and CP-SAT in one budget. Each starts from the other's best schedule.

Half the threads search throughout. The others search too, but turn to CP-SAT for a bound early on,
and for a proof whenever the search has stalled.
"""

import time
from collections.abc import Sequence

from ippsbench import Task
from ippsbench.errors import TooLargeError
from ippsbench.methods.parameters import build_parameters
from ippsbench.methods.registry import find_method

from .memetic import solve as memetic
from .memetic.lanes import Lane
from .memetic.parameters import MemeticParameters

# CP-SAT gets a turn only on models that it can load in a small part of the time.
_RELAXATION_OPTIONS_PER_SECOND = 1500
_PROOF_OPTIONS_PER_SECOND = 250
_MOST_OPTIONS = 50_000
# With set-ups or a sum, proofs are out of reach much sooner, and one short turn for a bound is all.
_MOST_NODES_FOR_HARD_PROOF = 50
_MOST_NODES_FOR_HARD_BOUND = 50


def warm_up(parameters: MemeticParameters, rules: frozenset[str], objective: str) -> None:
    memetic.warm_up(parameters, rules, objective)
    cpsat = find_method("cpsat")
    cpsat.get_ready(build_parameters(cpsat, {}), rules, objective)


def run(task: Task) -> None:
    lanes = memetic.new_lanes(
        task.instance, task.goal, task.parameters, task.budget, task.seed, task.budget.threads
    )
    shared = max(1, len(lanes) // 2)
    exchange = _Exchange(lanes[:shared], is_alone=len(lanes) == 1)
    memetic.in_parallel(task, [exchange.work, *(lane.work for lane in lanes[shared:])])


class _Exchange:
    """The threads that alternate between searching and CP-SAT."""

    def __init__(self, lanes: Sequence[Lane], is_alone: bool) -> None:
        self.lanes, self.is_alone = lanes, is_alone
        self.cpsat = find_method("cpsat")
        self.began = self.improved = time.perf_counter()
        self.value: int | None = None

    def work(self, task: Task) -> None:
        seconds = task.budget.seconds
        graph, kind = task.instance.graph, task.goal.objective
        options = sum(map(len, graph.options))
        allowance = seconds if options <= _MOST_OPTIONS else 0
        self._search(task, min(0.05 * seconds, 0.1 + options / 5000))
        if options <= _RELAXATION_OPTIONS_PER_SECOND * allowance:
            self._solve(task, "relaxation", min(0.06 * seconds, 10))
        if options > _PROOF_OPTIONS_PER_SECOND * max(allowance, 1):
            return self._search(task, seconds)
        turn = min(0.07 * seconds, 10)
        is_hard = kind.on_jobs and (graph.rules.has_setups or not kind.is_max)
        if is_hard and graph.size > _MOST_NODES_FOR_HARD_PROOF * max(1, seconds / 10) ** 0.25:
            if graph.size <= _MOST_NODES_FOR_HARD_BOUND * seconds**0.5:
                self._solve(task, "descent", turn / 2, follows_search=False)
            return self._search(task, seconds)
        if kind.is_max:
            self._solve(task, "core", turn)
        while not self._is_over(task):
            self._search(task, seconds, until_stalled=True)
            turn *= 2
            self._solve(task, "descent", turn if self.is_alone else seconds)
            self._search(task, turn if self.is_alone else 0.02 * seconds)

    def _is_over(self, task: Task) -> bool:
        return self.lanes[0].reporter.out_of_time(task)

    def _has_stalled(self, task: Task) -> bool:
        """No gain for as long again as the last gain took."""
        now = time.perf_counter()
        if task.best_value != self.value:
            self.value, self.improved = task.best_value, now
        return now - self.improved > self.improved - self.began

    def _search(self, task: Task, seconds: float, until_stalled: bool = False) -> None:
        end = time.perf_counter() + seconds

        def is_done() -> bool:
            return (self._has_stalled(task) and until_stalled) or time.perf_counter() > end

        # The whole budget goes along, because the population's spacing depends on it.
        turn = task.part(task.budget.seconds, 1, until=is_done)
        memetic.in_parallel(turn, [lane.work for lane in self.lanes])

    def _solve(
        self, task: Task, strategy: str, seconds: float, follows_search: bool = True
    ) -> None:
        if self._is_over(task):
            return
        parameters = build_parameters(self.cpsat, {"strategy": strategy})
        colony = self.lanes[0].colony
        seen = colony.best_seen

        def is_outdated() -> bool:
            self._has_stalled(task)
            return follows_search and strategy == "descent" and colony.best_seen < seen

        try:
            self.cpsat.run(task.part(seconds, len(self.lanes), parameters, until=is_outdated))
        except TooLargeError as error:
            task.note("cpsat", error)
            self._search(task, task.budget.seconds)
