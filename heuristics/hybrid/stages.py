"""The memetic search and CP-SAT in one budget. Each starts from the other's best schedule.

Half the threads search throughout. The others search too, but turn to the bound early on, and to a
proof whenever the search has stalled. A turn lasts while it gains, or while a proof is in reach.
"""

import time
from collections.abc import Callable, Sequence

from ippsbench import Task

from ..engine.rules import is_classic
from ..engine.shop import NEVER, build_shop, warm_up_instance
from ..lagrangian import search as lagrangian
from ..memetic import solve as memetic
from ..memetic.parameters import MemeticParameters
from ..memetic.search_thread import SearchThread
from ..pacing import in_parallel
from ..shaving.shaver import Shaver
from . import prospects
from .cpsat_turns import give_cpsat_a_turn, warm_up_cpsat

# Shares of the budget. No early turn is longer than _LONGEST_EARLY_TURN seconds.
_OPENING, _RELAXATION, _FIRST_PROOF, _SHAVING, _BETWEEN_PROOFS = 0.05, 0.06, 0.07, 0.1, 0.02
_LONGEST_EARLY_TURN = 10
# The opening search ends sooner on a small shop: after this many seconds, and more by its size.
_SHORTEST_OPENING, _OPENING_OPTIONS_PER_SECOND = 0.1, 5000
# After a turn that gained nothing, the search gets this many times as long.
_SEARCH_PER_IDLE_TURN = 5
# With OR choices CP-SAT gains about as fast as the search, and loses much by starting again. A turn
# that is likely to prove goes on unless the search gains this share.
_GAIN_THAT_ENDS_A_TURN = 0.015


def warm_up(
    parameters: MemeticParameters, rules: frozenset[str], objective_name: str, size: int = NEVER
) -> None:
    memetic.warm_up(parameters, rules, objective_name, size)
    if is_classic(rules, objective_name):
        graph = warm_up_instance(is_classic=True)[0].graph
        Shaver(graph, build_shop(graph)).warm_up()
    if prospects.is_priced(objective_name):
        lagrangian.warm_up()
    warm_up_cpsat(rules, objective_name)


def run(task: Task) -> None:
    threads = memetic.new_threads(task, task.budget.threads)
    shared = max(1, len(threads) // 2)
    stages = _Stages(threads[:shared], is_alone=len(threads) == 1)
    in_parallel(task, [stages.run, *(thread.work for thread in threads[shared:])])


class _StallClock:
    """Watches a figure, to tell how long ago it last changed."""

    def __init__(self, figure: Callable[[], object]) -> None:
        self._figure, self._value = figure, figure()
        self.began = self._changed = time.perf_counter()

    def idle_seconds(self) -> float:
        if (value := self._figure()) != self._value:
            self._value, self._changed = value, time.perf_counter()
        return time.perf_counter() - self._changed

    def has_stalled(self) -> bool:
        """No gain for as long again as the last gain took."""
        return self.idle_seconds() > self._changed - self.began


class _Stages:
    """What the threads do that both search and prove."""

    def __init__(self, threads: Sequence[SearchThread], is_alone: bool) -> None:
        self._threads, self._is_alone, self._population = threads, is_alone, threads[0].population

    def run(self, task: Task) -> None:
        self._searching = _StallClock(lambda: task.best_value)
        if prospects.fits_relaxation(task):
            self._search_briefly(task)
            self._bound_by_relaxation(task)
        if seconds := prospects.seconds_for_prices(task):
            self._bound_by_prices(task, seconds)
        if prospects.may_be_proved(task):
            prospect = prospects.proof_prospect(task)
            self._refute_low_values(task, prospect)
            self._search_and_prove_in_turn(task, prospect)
            return
        if prospects.may_be_bounded(task):
            self._solve(task, "descent", _early_turn(task, _FIRST_PROOF) / 2)
        self._search(task, task.budget.seconds)

    def _search_briefly(self, task: Task) -> None:
        opening = _SHORTEST_OPENING + task.instance.graph.option_count / _OPENING_OPTIONS_PER_SECOND
        self._search(task, min(_OPENING * task.budget.seconds, opening))

    def _bound_by_relaxation(self, task: Task) -> None:
        """In a job shop without rules it has no choice, and would repeat the simple bound."""
        graph = task.instance.graph
        is_plain = not graph.rules.in_force and task.goal.kind.on_jobs
        if graph.has_decisions or not is_plain:
            self._solve(task, "relaxation", _early_turn(task, _RELAXATION))

    def _bound_by_prices(self, task: Task, seconds: float) -> None:
        self._search(task, task.budget.seconds, until=lambda: task.best is not None)
        if task.best is not None and not self._is_over(task):
            turn = task.part(seconds, 1)
            search = lagrangian.PriceSearch(task.instance, task.goal, task.best.makespan)
            in_parallel(turn, [search.raise_bound, *(thread.work for thread in self._threads[1:])])
            self._population.follow(search.mean_start)

    def _refute_low_values(self, task: Task, prospect: prospects.ProofProspect) -> None:
        """By shaving where a proof is far off and the shop suits it, or else by CP-SAT's cores."""
        population = self._population
        shaver = None if prospect.is_in_reach else Shaver(population.graph, population.shop)
        if shaver and shaver.is_promising:
            shaver.raise_bound(task.part(_early_turn(task, _SHAVING), 1))
        elif task.goal.kind.is_max:
            self._solve(task, "core", _early_turn(task, _FIRST_PROOF))

    def _search_and_prove_in_turn(self, task: Task, prospect: prospects.ProofProspect) -> None:
        seconds, turn = task.budget.seconds, _early_turn(task, _FIRST_PROOF)
        while not self._is_over(task):
            if not prospect.is_in_reach:
                self._search(task, _SEARCH_PER_IDLE_TURN * turn)
            self._search(task, prospect.longest_wait, until=self._searching.has_stalled)
            turn *= 2
            self._prove(task, turn, prospect)
            self._search(task, turn if self._is_alone else _BETWEEN_PROOFS * seconds)

    def _prove(self, task: Task, turn: float, prospect: prospects.ProofProspect) -> None:
        """Until the search betters its start, or until it has gained nothing for half a turn."""
        population = self._population
        is_slow_to_restart = prospect.is_near and bool(task.instance.graph.choices)
        outdated = population.best_seen * (1 - _GAIN_THAT_ENDS_A_TURN * is_slow_to_restart)
        proving = _StallClock(lambda: (task.best_value, task.lower_bound))

        def is_spent() -> bool:
            self._searching.idle_seconds()
            is_idle = not prospect.is_in_reach and proving.idle_seconds() > turn / 2
            # The search also takes up CP-SAT's own schedules, and those are no news.
            return population.best_seen < min(outdated, population.best_from_outside) or is_idle

        self._solve(task, "descent", turn if self._is_alone else task.budget.seconds, is_spent)

    def _is_over(self, task: Task) -> bool:
        return self._threads[0].reporter.out_of_time(task)

    def _search(self, task: Task, seconds: float, until: Callable[[], bool] = bool) -> None:
        end = time.perf_counter() + seconds

        def is_done() -> bool:
            self._searching.idle_seconds()
            return until() or time.perf_counter() > end

        # The whole budget goes along, because the population's spacing depends on it.
        turn = task.part(task.budget.seconds, 1, until=is_done)
        in_parallel(turn, [thread.work for thread in self._threads])

    def _solve(
        self, task: Task, strategy: str, seconds: float, until: Callable[[], bool] | None = None
    ) -> None:
        if self._is_over(task):
            return
        if not give_cpsat_a_turn(task, seconds, len(self._threads), strategy, until):
            self._search(task, task.budget.seconds)


def _early_turn(task: Task, share: float) -> float:
    return min(share * task.budget.seconds, _LONGEST_EARLY_TURN)
