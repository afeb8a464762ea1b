"""The memetic search and CP-SAT in one budget. Each starts from the other's best schedule.

Half the threads search throughout. The others search too, but turn to the bound early on, and to a
proof whenever the search has stalled. A turn lasts while it gains, or while a proof is in reach.
"""

import time
from collections import Counter
from collections.abc import Callable, Sequence

from ippsbench import Task
from ippsbench.errors import TooLargeError
from ippsbench.methods.parameters import build_parameters
from ippsbench.methods.registry import find_method

from .engine.rules import is_classic
from .engine.shop import build_shop, warm_up_instance
from .memetic import solve as memetic
from .memetic.parameters import MemeticParameters
from .memetic.search_thread import SearchThread
from .shaving.shaver import Shaver

# Shares of the budget. No early turn is longer than _LONGEST_EARLY_TURN seconds.
_OPENING, _RELAXATION, _FIRST_PROOF, _SHAVING, _BETWEEN_PROOFS = 0.05, 0.06, 0.07, 0.1, 0.02
_LONGEST_EARLY_TURN = 10
# The opening search ends sooner on a small shop: after this many seconds, and more by its size.
_SHORTEST_OPENING, _OPENING_OPTIONS_PER_SECOND = 0.1, 5000
# After a turn that gained nothing, the search gets this many times as long.
_SEARCH_PER_IDLE_TURN = 5
# CP-SAT gets a turn only on models that it can load in a small part of the time.
_RELAXATION_OPTIONS_PER_SECOND = 1500
_PROOF_OPTIONS_PER_SECOND = 250
_MOST_OPTIONS = 50_000
# The sizes below hold for a budget of so many seconds, and grow slowly with it.
_USUAL_SECONDS = 10
# A proof can come with no warning, so it is waited for if few pairs of operations share a machine.
_MOST_PAIRS_FOR_PROOF = 2500
# With fewer still it is likely, and waits at most this share of the budget for the search to stall.
_MOST_PAIRS_FOR_NEAR_PROOF, _WAIT_FOR_NEAR_PROOF = 700, 0.02
# With set-ups or a sum, proofs are out of reach much sooner, and one short turn for a bound is all.
_MOST_NODES_FOR_HARD_PROOF = 50
_MOST_NODES_FOR_HARD_BOUND = 160


def warm_up(parameters: MemeticParameters, rules: frozenset[str], objective: str) -> None:
    memetic.warm_up(parameters, rules, objective)
    if is_classic(rules, objective):
        graph = warm_up_instance(is_classic=True)[0].graph
        Shaver(graph, build_shop(graph)).warm_up()
    cpsat = find_method("cpsat")
    cpsat.get_ready(build_parameters(cpsat, {}), rules, objective)


def run(task: Task) -> None:
    threads = memetic.new_threads(
        task.instance, task.goal, task.parameters, task.budget, task.seed, task.budget.threads
    )
    shared = max(1, len(threads) // 2)
    exchange = _Exchange(threads[:shared], is_alone=len(threads) == 1)
    memetic.in_parallel(task, [exchange.work, *(thread.work for thread in threads[shared:])])


class _Gains:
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


class _Exchange:
    """The threads that alternate between searching and proving."""

    def __init__(self, threads: Sequence[SearchThread], is_alone: bool) -> None:
        self.threads, self.is_alone, self.population = threads, is_alone, threads[0].population
        self.cpsat = find_method("cpsat")

    def work(self, task: Task) -> None:
        seconds, graph, kind = task.budget.seconds, task.instance.graph, task.goal.objective
        self.searching = _Gains(lambda: task.best_value)
        options, scale = sum(map(len, graph.options)), seconds / _USUAL_SECONDS
        if options > min(_MOST_OPTIONS, _RELAXATION_OPTIONS_PER_SECOND * max(seconds, 1)):
            return self._search(task, seconds)
        opening = _SHORTEST_OPENING + options / _OPENING_OPTIONS_PER_SECOND
        self._search(task, min(_OPENING * seconds, opening))
        if graph.has_decisions or not graph.rules.is_plain or not task.goal.is_makespan:
            self._solve(task, "relaxation", _early_turn(task, _RELAXATION))
        if not fits_a_proof(options, seconds):
            return self._search(task, seconds)
        if kind.on_jobs and (graph.rules.has_setups or not kind.is_max):
            is_hopeless = graph.size > _MOST_NODES_FOR_HARD_PROOF * max(1, scale) ** 0.25
            if is_hopeless and graph.size <= _MOST_NODES_FOR_HARD_BOUND * scale**0.5:
                self._solve(task, "descent", _early_turn(task, _FIRST_PROOF) / 2)
            if is_hopeless:
                return self._search(task, seconds)
        pairs = _pairs(task) / max(1, scale) ** 0.5
        is_in_reach = pairs <= _MOST_PAIRS_FOR_PROOF
        is_plain = is_classic(task.instance.rules, task.objective)
        if not (is_plain and not is_in_reach and self._shave(task)) and kind.is_max:
            self._solve(task, "core", _early_turn(task, _FIRST_PROOF))
        wait = _WAIT_FOR_NEAR_PROOF if is_plain and pairs <= _MOST_PAIRS_FOR_NEAR_PROOF else 1
        self._alternate(task, is_in_reach or not is_plain, wait * seconds)

    def _alternate(self, task: Task, is_in_reach: bool, longest_wait: float) -> None:
        seconds, turn = task.budget.seconds, _early_turn(task, _FIRST_PROOF)
        while not self._is_over(task):
            if not is_in_reach:
                self._search(task, _SEARCH_PER_IDLE_TURN * turn)
            self._search(task, longest_wait, until=self.searching.has_stalled)
            turn *= 2
            self._prove(task, turn, is_in_reach)
            self._search(task, turn if self.is_alone else _BETWEEN_PROOFS * seconds)

    def _prove(self, task: Task, turn: float, is_patient: bool) -> None:
        """Until the search betters its start, or until it has gained nothing for half a turn."""
        seen, proving = (
            self.population.best_seen,
            _Gains(lambda: (task.best_value, task.lower_bound)),
        )

        def is_spent() -> bool:
            self.searching.idle_seconds()
            return self.population.best_seen < seen or (
                not is_patient and proving.idle_seconds() > turn / 2
            )

        self._solve(task, "descent", turn if self.is_alone else task.budget.seconds, is_spent)

    def _shave(self, task: Task) -> bool:
        """Whether the shop suits it."""
        shaver = Shaver(self.population.graph, self.population.shop)
        if shaver.is_promising:
            shaver.raise_bound(task.part(_early_turn(task, _SHAVING), 1))
        return shaver.is_promising

    def _is_over(self, task: Task) -> bool:
        return self.threads[0].reporter.out_of_time(task)

    def _search(self, task: Task, seconds: float, until: Callable[[], bool] = bool) -> None:
        end = time.perf_counter() + seconds

        def is_done() -> bool:
            self.searching.idle_seconds()
            return until() or time.perf_counter() > end

        # The whole budget goes along, because the population's spacing depends on it.
        turn = task.part(task.budget.seconds, 1, until=is_done)
        memetic.in_parallel(turn, [thread.work for thread in self.threads])

    def _solve(
        self, task: Task, strategy: str, seconds: float, until: Callable[[], bool] | None = None
    ) -> None:
        if self._is_over(task):
            return
        parameters = build_parameters(self.cpsat, {"strategy": strategy})
        try:
            self.cpsat.run(task.part(seconds, len(self.threads), parameters, until))
        except TooLargeError as error:
            task.note("cpsat", error)
            self._search(task, task.budget.seconds)


def _early_turn(task: Task, share: float) -> float:
    return min(share * task.budget.seconds, _LONGEST_EARLY_TURN)


def _pairs(task: Task) -> int:
    """Of operations that share a machine in the best schedule."""
    sizes = Counter(entry.machine for entry in task.best or ())
    return sum(size * (size - 1) // 2 for size in sizes.values())


def fits_a_proof(options: int, seconds: float) -> bool:
    return options <= _PROOF_OPTIONS_PER_SECOND * max(seconds, 1)
