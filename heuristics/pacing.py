"""Spends a task's budget. Kernels see neither the clock nor Ctrl-C, so they get short slices."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from ippsbench import Budget, Schedule, Task

from .engine.shop import NEVER

_SLICE_SECONDS = 0.004
_REPORTING_SHARE = 0.1
_LONGEST_QUIET = 5
_BOOKING = threading.Lock()
# About how many nodes a thread times in a second. It only sets the length of searches.
_NODES_PER_SECOND = 1e8


def spend(task: Task, steps: int, advance: Callable[[int], int]) -> None:
    """Steps are booked before they are taken, so that threads cannot overdraw a budget together."""
    with _BOOKING:
        task.count_evaluations(steps := min(steps, task.evaluations_left()))
    if steps:
        task.count_evaluations(advance(steps) - steps)


def share_left(task: Task) -> float:
    if task.budget.evaluations:
        return task.evaluations_left() / task.budget.evaluations
    return task.seconds_left() / task.budget.seconds


def searches_in(budget: Budget, threads: int, nodes: int, length: int) -> float:
    """About how many searches of this many steps the budget holds."""
    return (budget.evaluations or budget.seconds * threads * _NODES_PER_SECOND / nodes) / length


class Slices:
    """Learns how many steps of a kernel fit in a few milliseconds."""

    def __init__(self) -> None:
        self._steps = 1

    def run(self, advance: Callable[[int], object]) -> None:
        started = time.perf_counter()
        advance(self._steps)
        fitting = self._steps * _SLICE_SECONDS / max(time.perf_counter() - started, 1e-6)
        self._steps = max(1, int(min(fitting, 2 * self._steps, 100_000)))


class ReportCost:
    """Learns how long a front's point takes to build and check, as a fading mean."""

    def __init__(self) -> None:
        self._seconds = 0.0

    def seconds_for(self, points: float) -> float:
        return points * self._seconds

    @contextmanager
    def measuring(self, points: int) -> Iterator[None]:
        started = time.perf_counter()
        yield
        if points:
            seconds = (time.perf_counter() - started) / points
            self._seconds += (seconds - self._seconds) / 4 if self._seconds else seconds


class Reporter:
    """Reports improvements, but holds them back while checking would crowd out the search."""

    def __init__(self) -> None:
        self._building = self._cost = self._quiet_until = 0.0
        self._offered = NEVER

    def out_of_time(self, task: Task) -> bool:
        """True early enough for a last schedule to be built before the deadline."""
        reserve = 2 * self._building + self._cost + 3 * _SLICE_SECONDS
        return task.should_stop() or task.seconds_left() < reserve

    def offer(self, task: Task, value: int, build: Callable[[], Schedule], last: bool) -> None:
        if value >= min(self._offered, NEVER if task.best_value is None else task.best_value):
            return
        started = time.perf_counter()
        # A check that would run into the deadline would hold up the last schedule.
        is_due = started >= self._quiet_until and task.seconds_left() > 3 * self._cost
        if last or is_due or value <= task.lower_bound:
            self._offered, self._quiet_until = value, math.inf
            schedule = build()
            # The least seen, because a pause of the whole process says nothing about the next.
            self._building = min(time.perf_counter() - started, self._building or 1.0)
            task.report(schedule)
            self._cost = min(time.perf_counter() - started, self._cost or 2.0)
            self._quiet_until = started + min(self._cost / _REPORTING_SHARE, _LONGEST_QUIET)


def in_parallel(task: Task, workers: list[Callable[[Task], None]]) -> None:
    """Run each in a thread of its own. If one fails, the others stop."""
    failures: list[BaseException] = []
    shared = task.part(task.budget.seconds, 1, until=lambda: bool(failures))

    def guarded(worker: Callable[[Task], None]) -> None:
        try:
            worker(shared)
        except BaseException as error:
            failures.append(error)

    with ThreadPoolExecutor(len(workers)) as pool:
        for worker in workers[1:]:
            pool.submit(guarded, worker)
        guarded(workers[0])
    if failures:
        raise failures[0]
