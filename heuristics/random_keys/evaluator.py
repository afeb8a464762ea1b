"""Evaluates rows through the public decoder, and hands the best of them to the task."""

import time

import numpy as np

from ippsbench import Decoder, Task
from ippsbench.problem.pareto import is_covered

from ..engine.shop import Array
from ..pacing import ReportCost

_REPORTING_SHARE = 0.15


class Evaluator:
    """A front's points wait a while, since most are soon beaten and checking them is slow."""

    def __init__(self, task: Task) -> None:
        self._task, self._decoder = task, Decoder(task.instance, task.objectives)
        self.size = self._decoder.size
        self._units = [10.0**objective.decimals for objective in task.goals]
        self._rows, self._values = np.zeros((0, self.size)), np.zeros((0, len(task.goals)))
        self._last_call = self._quiet_until = time.perf_counter()
        self._longest_round, self._reporting = 0.0, ReportCost()

    def evaluate(self, keys: Array) -> Array:
        """In whole units. Rows past the budget get infinity."""
        task, values = self._task, np.rint(self._decoder.evaluate(keys) * self._units)
        if len(task.goals) > 1:
            self._keep(keys, values)
        elif values.min() < (np.inf if task.best_value is None else task.best_value):
            task.report(self._decoder.schedule(keys[values.argmin()]))
        return np.asarray(values)

    def _keep(self, keys: Array, values: Array) -> None:
        from moocore import is_nondominated

        task, now = self._task, time.perf_counter()
        is_new = np.isfinite(values[:, 0]) & ~is_covered(values, task.frontier.values)
        if is_new.any():
            rows = np.vstack([self._rows, keys[is_new]])
            found = np.vstack([self._values, values[is_new]])
            stays = is_nondominated(found)
            self._rows, self._values = rows[stays], found[stays]
        self._longest_round = max(self._longest_round, now - self._last_call)
        reserve = 2 * (self._longest_round + self._reporting.seconds_for(len(self._rows)))
        if len(self._rows) and (now >= self._quiet_until or task.seconds_left() < reserve):
            self.report()
        self._last_call = time.perf_counter()

    def report(self) -> None:
        started = time.perf_counter()
        with self._reporting.measuring(len(self._rows)):
            for row in self._rows:
                self._task.report(self._decoder.schedule(row))
        seconds = time.perf_counter() - started
        self._quiet_until = started + min(seconds / _REPORTING_SHARE, seconds + 1)
        self._rows, self._values = self._rows[:0], self._values[:0]
