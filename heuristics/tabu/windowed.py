"""A drifting search: short bursts of tabu search, each in one window of time.

A burst's result is taken even if it is worse, within a leeway of the best so far that shrinks to
nothing. An iteration costs what its window does, whatever the size of the shop.
"""

import math
from collections.abc import Callable

import numpy as np

from ippsbench import Schedule, Task

from ..construction.initial_solutions import Starter
from ..engine.shop import Array
from ..engine.solutions import Solution
from .iteration import Snapshot
from .search import Walker
from .shared_schedule import Track, Window

# A burst that has not gained after this many iterations forgets its start, so it must move on.
_KICK = 100
# Starting and ending a burst costs a pass over the whole shop, so in a larger one it lasts longer.
_PATIENCE, _NODES_PER_MORE_PATIENCE, _PATIENCES_PER_BURST = 300, 35, 5
# A window holds about so many nodes for each of the square root of the shop's.
_WIDTH_FACTORS, _WIDEST_ROOT = (7.5, 16.0), 110
# With few nodes to a machine a window may offer no move. While nearly all end so, they widen, up
# to so many nodes for each machine.
_WIDENING, _NARROWING, _MOST_NODES_PER_MACHINE = 1.1, 1.5, 12
# Plans change only when the whole shop is open, which a small one can afford.
_WHOLE_RATE, _MOST_NODES_FOR_WHOLE = 0.7, 2000


class Cooling:
    """Shrinks the leeway, so that it is gone when either the walk or the budget ends."""

    def __init__(self, task: Task, leeway: float, steps: int) -> None:
        self._leeway, self._seconds = leeway, task.seconds_left()
        self._steps = self.steps_left = max(1, min(steps, task.evaluations_left()))

    def leeway(self, task: Task) -> float:
        share = max(0, self.steps_left) / self._steps
        if not task.budget.evaluations:
            share = min(share, task.seconds_left() / max(self._seconds, 1e-9))
        return self._leeway * share


class Drift:
    def __init__(
        self, walker: Walker, starter: Starter, costs: Callable[[], Array], rng: np.random.Generator
    ) -> None:
        self._walker, self._starter, self._costs, self._rng = walker, starter, costs, rng
        self.track = Track()
        self._burst: tuple[Snapshot, Window, int] | None = None
        """Its start, its window, and the value that it began with."""
        self._steps, self._widening, self._leeway = 0, 1.0, 0.0
        self._held: Snapshot | None = None
        """The state that the walker holds, if no move has changed it."""
        self._patience = _PATIENCE + walker.graph.size // _NODES_PER_MORE_PATIENCE

    @property
    def best_value(self) -> int:
        return self.track.record[0]

    @property
    def is_between_bursts(self) -> bool:
        return self._burst is None

    def _best(self) -> Snapshot:
        state = self.track.record[1]
        assert state is not None
        return state

    def best_solution(self) -> Solution:
        return self._walker.solution_of(self._best())

    def best_schedule(self) -> Schedule:
        return self._walker.schedule_of(self._best())

    def begin(self, solution: Solution) -> None:
        self.track, self._burst, self._held = Track(), None, None
        self.offer(solution)

    def offer(self, solution: Solution) -> None:
        self.track.offer(*self._walker.centred(Snapshot.of(solution)))

    def advance(self, steps: int, leeway: float) -> int:
        """Take at least one step and at most `steps`, and return how many."""
        walker, longest = self._walker, _PATIENCES_PER_BURST * self._patience
        # A burst keeps its first leeway, so that how it is sliced changes nothing.
        self._leeway = self._leeway if self._burst else leeway
        self._burst = base, window, first_value = self._burst or self._begin_burst()
        stop = _KICK if self._steps < _KICK else longest
        taken = walker.advance(min(steps, stop - self._steps), self._patience, 0)
        self._steps += taken
        if walker.is_stuck and self._steps == 1 and window != (0, walker.graph.size):
            self._burst, self._held = None, base
            self._adapt_width()
        elif not taken or walker.stall >= self._patience or self._steps == longest:
            self._adapt_width()
            self._end_burst(base, window, self._leeway)
        elif self._steps == _KICK and walker.best_value == first_value:
            walker.forget_best()
        return max(taken, 1)

    def settle(self) -> None:
        """Take in what an unfinished burst has found."""
        if self._burst:
            self._end_burst(*self._burst[:2], leeway=0)

    def _adapt_width(self) -> None:
        is_cramped = self._walker.is_stuck and self._steps < _KICK
        widening = self._widening * _WIDENING if is_cramped else self._widening / _NARROWING
        self._widening = min(max(1.0, widening), _MOST_NODES_PER_MACHINE)

    def _width(self) -> int:
        graph = self._walker.graph
        usual = self._rng.uniform(*_WIDTH_FACTORS) * min(math.sqrt(graph.size), _WIDEST_ROOT)
        may_replan = graph.choices and graph.size <= _MOST_NODES_FOR_WHOLE
        if may_replan and self._rng.random() < _WHOLE_RATE:
            return graph.size
        widest = _MOST_NODES_PER_MACHINE * len(graph.machines)
        return int(max(usual, min(usual * self._widening, widest)))

    def _begin_burst(self) -> tuple[Snapshot, Window, int]:
        walker, track, size = self._walker, self.track, self._walker.graph.size
        if not track.windows and track.current is not None:
            # A pass begins by sorting the nodes by time, and closing gaps.
            self.offer(solution := walker.solution_of(track.current))
            if not walker.shop.assembly:
                self.offer(self._starter.tightened(solution))
        window, base = track.next_window(size, self._width(), self._rng), track.current
        assert base is not None
        if base is not self._held:
            walker.resume(base, self._costs())
        walker.confine(*window)
        self._steps, self._held = 0, None
        return base, window, walker.best_value

    def _end_burst(self, base: Snapshot, window: Window, leeway: float) -> None:
        walker, track, self._burst = self._walker, self.track, None
        found, current = Snapshot(*(part.copy() for part in walker.walk.best)), track.current
        if current is not None and current is not base:
            merged = _merged(current, found, slice(*window))
            if merged and track.offer(merged, walker.makespan_of(merged), leeway):
                return
            leeway = 0
        track.offer(found, walker.makespan_of(found), leeway)


def _merged(current: Snapshot, found: Snapshot, ranks: slice) -> Snapshot | None:
    """Another thread has changed the schedule meanwhile, but perhaps not in this window."""
    nodes = found.order[ranks]
    is_same = np.array_equal(np.sort(nodes), np.sort(current.order[ranks]))
    if not is_same or not np.array_equal(current.taken, found.taken):
        return None
    merged = Snapshot(current.order.copy(), current.option.copy(), current.taken)
    merged.order[ranks], merged.option[nodes] = nodes, found.option[nodes]
    return merged
