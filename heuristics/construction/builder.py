"""Builds and tightens schedules of a shop whose jobs do one thing at a time."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..engine.shop import SKIPPED, Array, Shop
from ..engine.solutions import Solution, timed_solution
from ..engine.timelines import new_timelines
from ..engine.timetable import new_timetable
from .dispatching import dispatch, new_dispatch_state
from .serial import pack

_KEEP_MACHINES = np.zeros(0)
# Trying every gap of a machine would make a large shop cost its size squared.
_LOOK_BACK = 64


class Steps(NamedTuple):
    """The performed nodes, job by job and each job's in order."""

    route: Array
    time: Array
    head: Array
    """The job's work before the step."""
    tail: Array
    scarcity: Array
    """The load of the step's machine, as a share of the greatest."""
    last: Array
    """The last step of the same job."""

    def later(self, amounts: Array) -> Array:
        """For each step, the sum over the later steps of its job."""
        totals = np.cumsum(amounts)
        return np.asarray(totals[self.last] - totals)


class PriorityRule(NamedTuple):
    urgency: Callable[[Steps], Array]
    is_serial: bool = False
    """Whether steps are packed in order of urgency, which may keep a machine waiting."""


def _share_left(steps: Steps) -> Array:
    return np.asarray((steps.tail + steps.time / 2) / (steps.head + steps.time + steps.tail + 1e-9))


MOST_WORK_LEFT = PriorityRule(lambda steps: steps.tail)
LEAST_PROGRESS = PriorityRule(_share_left, is_serial=True)
RULES = (
    LEAST_PROGRESS,
    # Most work left, but short steps first.
    PriorityRule(lambda steps: steps.tail - 4 * steps.time),
    # Most work left on the busiest machines.
    PriorityRule(lambda steps: steps.later(steps.time * steps.scarcity**8) - steps.time),
    MOST_WORK_LEFT,
    LEAST_PROGRESS._replace(is_serial=False),
    PriorityRule(lambda steps: steps.tail + steps.time / 2, is_serial=True),
)


class ScheduleBuilder:
    def __init__(self, shop: Shop) -> None:
        self.shop, self._dispatch_state = shop, new_dispatch_state(shop)
        timelines = new_timelines(shop, keeps_empty_gaps=True, look_back=_LOOK_BACK)
        self._table = new_timetable(shop, None, timelines)

    def _in_order(self, solution: Solution) -> Array:
        nodes = np.flatnonzero(solution.option != SKIPPED).astype(np.uint32)
        return np.asarray(nodes[np.argsort(solution.moment[nodes], kind="stable")])

    def steps(self, solution: Solution) -> Steps:
        shop, nodes = self.shop, self._in_order(solution)
        route = nodes[np.argsort(shop.job[nodes], kind="stable")]
        job, option = shop.job[route], solution.option[route]
        time, machine = shop.option_time[option].astype(float), shop.option_machine[option]
        first, stop = (np.searchsorted(job, job, side) for side in ("left", "right"))
        before, load = np.cumsum(time) - time, np.bincount(machine, time)
        tail = (before + time)[stop - 1] - before - time
        scarcity = load[machine] / load.max(initial=1)
        return Steps(route, time, before - before[first], tail, scarcity, stop - 1)

    def by_rule(
        self, solution: Solution, rule: PriorityRule, cost: Array = _KEEP_MACHINES
    ) -> Solution:
        """The same plans in a new order. Given options' costs, a serial rule picks machines."""
        steps, option = self.steps(solution), solution.option.copy()
        urgency = rule.urgency(steps)
        if rule.is_serial:
            order = steps.route[np.argsort(-urgency, kind="stable")]
            pack(self.shop, self._table, order, option, cost)
        else:
            dispatch(self.shop, self._dispatch_state, steps.route, option, urgency, self._table)
        return self._solution(option, solution.taken)

    def packed(self, solution: Solution, cost: Array = _KEEP_MACHINES) -> Solution:
        option = solution.option.copy()
        pack(self.shop, self._table, self._in_order(solution), option, cost)
        return self._solution(option, solution.taken)

    def justified(self, solution: Solution, cost: Array = _KEEP_MACHINES) -> Solution:
        """Packed towards the end and then towards the start, which closes gaps on both ways."""
        option, order = solution.option.copy(), self._in_order(solution)
        finish = solution.moment[order] + self.shop.option_time[option[order]] / 2
        for _ in range(2):
            order = order[np.argsort(finish, kind="stable")][::-1].copy()
            pack(self.shop, self._table, order, option, cost)
            finish = self._table.end[order].astype(float)
        return self._solution(option, solution.taken)

    def _solution(self, option: Array, taken: Array) -> Solution:
        return timed_solution(self.shop, option, taken, self._table.start, self._table.end)
