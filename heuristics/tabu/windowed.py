"""Short tabu searches, each confined to one window of time, under threshold accepting.

A window's result is taken even if it is worse, within a threshold of the best so far that falls to
nothing. An iteration costs what its window does, whatever the size of the shop.
"""

import math
from collections.abc import Callable

import numpy as np

from ippsbench import Schedule, Task

from ..construction.initial_solutions import InitialSolutions
from ..engine.decoding import Encoding
from ..engine.shop import Array
from ..engine.solutions import Solution
from ..shared_schedule import SharedSchedule, Window, merged
from .search import TabuSearch

# A window that has not gained after this many iterations forgets its start, so it must move on.
_KICK = 100
# Starting and ending a window costs a pass over the whole shop, so in a larger one it lasts longer.
_PATIENCE, _NODES_PER_MORE_PATIENCE, _PATIENCES_PER_WINDOW = 300, 35, 5
# A window holds about so many nodes for each of the square root of the shop's.
_WIDTH_FACTORS, _WIDEST_ROOT = (7.5, 16.0), 110
# With few nodes to a machine a window may offer no move. While nearly all end so, they widen, up
# to so many nodes for each machine.
_WIDENING, _NARROWING, _MOST_NODES_PER_MACHINE = 1.1, 1.5, 12
# Plans change only when the whole shop is open, which a small one can afford.
_WHOLE_RATE, _MOST_NODES_FOR_WHOLE = 0.7, 2000


class FallingThreshold:
    """Shrinks the threshold, so that it is gone when either the search or the budget ends."""

    def __init__(self, task: Task, threshold: float, steps: int) -> None:
        self._threshold_now, self._seconds = threshold, task.seconds_left()
        self._steps = self.steps_left = max(1, min(steps, task.evaluations_left()))

    def threshold(self, task: Task) -> float:
        share = max(0, self.steps_left) / self._steps
        if not task.budget.evaluations:
            share = min(share, task.seconds_left() / max(self._seconds, 1e-9))
        return self._threshold_now * share


class WindowedTabuSearch:
    def __init__(
        self,
        tabu: TabuSearch,
        initial: InitialSolutions,
        costs: Callable[[], Array],
        rng: np.random.Generator,
    ) -> None:
        self.tabu, self.initial, self.draw_option_costs, self._rng = tabu, initial, costs, rng
        self.shared = SharedSchedule()
        self._window: tuple[Encoding, Window, int] | None = None
        """Its start, its window, and the value that it began with."""
        self._steps, self._widening, self._threshold_now = 0, 1.0, 0.0
        self._held: Encoding | None = None
        """The encoding that the tabu search holds, if no move has changed it."""
        self._patience = _PATIENCE + tabu.graph.size // _NODES_PER_MORE_PATIENCE

    @property
    def best_value(self) -> int:
        return self.shared.best_value

    @property
    def is_between_windows(self) -> bool:
        return self._window is None

    def best_solution(self) -> Solution:
        return self.tabu.solution_of(self.shared.best)

    def best_schedule(self) -> Schedule:
        return self.tabu.schedule_of(self.shared.best)

    def begin(self, solution: Solution) -> None:
        self.shared, self._window, self._held = SharedSchedule(), None, None
        self.offer(solution)

    def offer(self, solution: Solution) -> None:
        self.shared.offer(*self.tabu.centred(solution.encoding()))

    def advance(self, steps: int, threshold: float) -> int:
        """Take at least one step and at most `steps`, and return how many."""
        tabu, longest = self.tabu, _PATIENCES_PER_WINDOW * self._patience
        # A window keeps its first threshold, so that how it is sliced changes nothing.
        self._threshold_now = self._threshold_now if self._window else threshold
        self._window = base, window, first_value = self._window or self._begin_window()
        stop = _KICK if self._steps < _KICK else longest
        taken = tabu.advance(min(steps, stop - self._steps), self._patience, 0)
        self._steps += taken
        if tabu.is_stuck and self._steps == 1 and window != (0, tabu.graph.size):
            self._window, self._held = None, base
            self._adapt_width()
        elif not taken or tabu.stall >= self._patience or self._steps == longest:
            self._adapt_width()
            self._end_window(base, window, self._threshold_now)
        elif self._steps == _KICK and tabu.best_value == first_value:
            tabu.forget_best()
        return max(taken, 1)

    def settle(self) -> None:
        """Take in what an unfinished window has found."""
        if self._window:
            self._end_window(*self._window[:2], threshold=0)

    def _adapt_width(self) -> None:
        is_cramped = self.tabu.is_stuck and self._steps < _KICK
        widening = self._widening * _WIDENING if is_cramped else self._widening / _NARROWING
        self._widening = min(max(1.0, widening), _MOST_NODES_PER_MACHINE)

    def _width(self) -> int:
        graph = self.tabu.graph
        usual = self._rng.uniform(*_WIDTH_FACTORS) * min(math.sqrt(graph.size), _WIDEST_ROOT)
        may_replan = graph.choices and graph.size <= _MOST_NODES_FOR_WHOLE
        if may_replan and self._rng.random() < _WHOLE_RATE:
            return graph.size
        widest = _MOST_NODES_PER_MACHINE * len(graph.machines)
        return int(max(usual, min(usual * self._widening, widest)))

    def _begin_window(self) -> tuple[Encoding, Window, int]:
        tabu, shared, size = self.tabu, self.shared, self.tabu.graph.size
        if not shared.windows:
            # A pass begins by sorting the nodes by time, and closing gaps.
            shared.offer(*tabu.centred(shared.current))
            if not tabu.shop.assembly:
                self.offer(self.initial.tightened(tabu.last_timed()))
        window, base = shared.next_window(size, self._width(), self._rng), shared.current
        if base is not self._held:
            tabu.begin(base, self.draw_option_costs())
        tabu.confine(*window)
        self._steps, self._held = 0, None
        return base, window, tabu.best_value

    def _end_window(self, base: Encoding, window: Window, threshold: float) -> None:
        tabu, shared, self._window = self.tabu, self.shared, None
        found, current = Encoding(*(part.copy() for part in tabu.state.best)), shared.current
        if current is not base:
            both = merged(current, found, slice(*window))
            if both and shared.offer(both, tabu.makespan_of(both), threshold):
                return
            threshold = 0
        shared.offer(found, tabu.makespan_of(found), threshold)
