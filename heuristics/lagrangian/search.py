"""Searches for prices, first with a few long periods and then with ever shorter ones."""

import time

import numpy as np

from ippsbench import Instance, Task
from ippsbench.bounds.certificate import Certificate
from ippsbench.problem.objectives import Objective

from ..engine.shop import Array, warm_up_instance
from .relaxation import Relaxation
from .states import build_states
from .volume import VolumeAscent

_FIRST_PERIODS, _FIRST_STEP, _STEP_AFTER_HALVING, _LEAST_STEP = 16, 0.3, 2.5, 3e-5
_ITERATIONS_PER_LEVEL = 60
# An iteration costs as much as if there were so many more periods.
_OVERHEAD_PERIODS = 50
# Limits on a table's entries, on a certificate's prices, and on the work of one iteration.
_MOST_ENTRIES, _MOST_PRICES, _MOST_WORK = 2**24, 2**20, 2**27
_SECONDS_BETWEEN_REPORTS = 0.25


def warm_up() -> None:
    instance, objective = warm_up_instance(is_classic=True)
    Relaxation(instance, objective, build_states(instance, objective)[0], 1, 2).evaluate(
        np.zeros((2, 2))
    )


class PriceSearch:
    """For an objective of the jobs. Time is priced up to `horizon`, a good schedule's makespan."""

    def __init__(self, instance: Instance, objective: Objective, horizon: int) -> None:
        self._instance, self._objective, self._limit = instance, objective, 0
        self._states, self._enumerated = build_states(instance, objective)
        self.certificate = Certificate(objective.name, 0)
        period = 1 << ((max(1, horizon) - 1) // _FIRST_PERIODS).bit_length()
        periods, kind = horizon // period + 1, objective.kind
        # About what it costs the jobs if one machine loses a tick.
        self._unit = (
            sum(objective.weights) / len(instance.machines) / max(1, horizon * kind.is_count)
        )
        shape = np.ones(periods) if kind.is_max else np.linspace(0.7, 0, periods) ** 2
        prices = np.tile(self._unit * shape, (len(instance.machines), 1))
        self._ascent = self._begin(period, prices, _FIRST_STEP * self._unit)

    @property
    def mean_start(self) -> Array:
        """Per node, when the relaxation would like it to start."""
        return self._ascent.mean_start

    def _begin(self, period: int, prices: Array, step: float) -> VolumeAscent:
        relaxation = Relaxation(
            self._instance, self._objective, self._states, period, prices.shape[1]
        )
        relaxation.set_limit(self._limit)
        return VolumeAscent(relaxation, prices, step, self._objective.kind.is_max)

    def raise_bound(self, task: Task) -> None:
        """Until the task should stop, or no more is to be gained."""
        began = reported = time.perf_counter()
        self._aim_at(task.lower_bound)
        while True:
            ascent, now = self._ascent, time.perf_counter()
            pace = (now - began) / max(1, ascent.iterations)
            is_stuck = ascent.step < _LEAST_STEP * self._unit
            if task.should_stop() or task.seconds_left() < 3 * pace:
                break
            is_level_over = is_stuck or ascent.iterations >= _ITERATIONS_PER_LEVEL
            # For a maximum, a report is what sets the next value to refute.
            quiet = 0 if self._objective.kind.is_max else max(_SECONDS_BETWEEN_REPORTS, 20 * pace)
            if is_level_over and self._may_halve(task, pace):
                prices = np.repeat(ascent.prices, 2, axis=1)
                step = _STEP_AFTER_HALVING * max(ascent.step, 10 * _LEAST_STEP * self._unit)
                self._ascent, began = self._begin(ascent.relaxation.period // 2, prices, step), now
            elif is_stuck:
                break
            elif ascent.advance() and ascent.value > 0 and now >= reported + quiet:
                self._report(task)
                reported = now
        self._report(task)

    def _may_halve(self, task: Task, pace: float) -> bool:
        relaxation, states = self._ascent.relaxation, self._states
        periods, rows = (
            2 * relaxation.periods,
            max(len(self._instance.jobs), len(relaxation.tables.least)),
        )
        slower = (periods + _OVERHEAD_PERIODS) / (relaxation.periods + _OVERHEAD_PERIODS)
        return (
            relaxation.period > 1
            and periods * rows <= _MOST_ENTRIES
            and periods * len(self._instance.machines) <= _MOST_PRICES
            and periods * len(states.source) <= _MOST_WORK
            and task.seconds_left() > _ITERATIONS_PER_LEVEL * pace * slower
        )

    def _aim_at(self, limit: int) -> None:
        """For a maximum, try from now on to refute this value."""
        if self._objective.kind.is_max and limit > self._limit:
            ascent, self._limit = self._ascent, limit
            ascent.relaxation.set_limit(limit)
            ascent.value = ascent.relaxation.evaluate(ascent.prices)[0]

    def _report(self, task: Task) -> None:
        ascent = self._ascent
        bound, prices, scale = ascent.relaxation.proven_by(ascent.prices, ascent.value)
        if bound > self.certificate.lower_bound:
            rows = dict(zip(self._instance.machines, prices.astype(np.int64), strict=True))
            period = ascent.relaxation.period
            self.certificate = Certificate(
                self._objective.name, bound, rows, period, scale, self._enumerated
            )
            task.report_bound(bound)
        self._aim_at(task.lower_bound)
