"""Kernels see neither the clock nor Ctrl-C, so they are called in short slices."""

import time
from collections.abc import Callable

from ippsbench import Schedule, Task

_SLICE_SECONDS = 0.004
_REPORTING_SHARE = 0.1


class Slices:
    """Learns how many steps of a kernel fit in a few milliseconds."""

    def __init__(self) -> None:
        self._steps = 1

    def run(self, advance: Callable[[int], object]) -> None:
        started = time.perf_counter()
        advance(self._steps)
        fitting = self._steps * _SLICE_SECONDS / max(time.perf_counter() - started, 1e-6)
        self._steps = max(1, int(min(fitting, 2 * self._steps, 100_000)))


class Reporter:
    """Reports improvements, but holds them back while checking would crowd out the search."""

    def __init__(self) -> None:
        self._cost = 0.0
        self._quiet_until = 0.0

    def out_of_time(self, task: Task) -> bool:
        """True early enough for a last schedule to be built before the deadline."""
        return task.should_stop() or task.seconds_left() < 2 * self._cost + 3 * _SLICE_SECONDS

    def offer(self, task: Task, value: int, build: Callable[[], Schedule], last: bool) -> None:
        if task.best_value is not None and value >= task.best_value:
            return
        started = time.perf_counter()
        if last or started >= self._quiet_until or value <= task.lower_bound:
            task.report(build())
            # The least seen, because a pause of the whole process says nothing about the next.
            self._cost = min(time.perf_counter() - started, self._cost or 1.0)
            self._quiet_until = started + min(self._cost / _REPORTING_SHARE, 0.5 + 2 * self._cost)
