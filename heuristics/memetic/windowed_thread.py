"""Lanes for large shops, which have no time for a population. All drift along one track."""

import time
from collections.abc import Iterator

from ippsbench import Task

from ..construction.builder import RULES
from ..pacing import Reporter, share_left, spend
from .search_thread import Colony
from .tabu_thread import Style, TabuLane, style_for

SMALLEST_SHOP = 2000
_LEEWAY = 1.0
"""At the start, in mean operations."""
_WAIT_SECONDS = 0.005


def new_lanes(colony: Colony, count: int) -> list["WindowLane"]:
    style, rules, reporter = style_for(colony), iter(range(len(RULES))), Reporter()
    lanes = [WindowLane(colony, index, style, rules) for index in range(count)]
    for lane in lanes:
        lane.drift.track, lane.reporter = lanes[0].drift.track, reporter
    return lanes


class WindowLane(TabuLane):
    def __init__(self, colony: Colony, index: int, style: Style, rules: Iterator[int]) -> None:
        super().__init__(colony, index, style)
        self._untried_rules, self._is_first = rules, index == 0

    def work(self, task: Task) -> None:
        drift = self.drift

        def advance(steps: int) -> None:
            leeway = _LEEWAY * self._style.mean_time * share_left(task)
            spend(task, steps, lambda booked: drift.advance(booked, leeway))

        if self._is_first and drift.track.current is None:
            task.count_evaluations()
            drift.offer(self.starter.quick())
            self._report(task, is_last=True)
        # Threads share the interpreter, so the others would only hold up the first schedule.
        while (drift.track.current is None or task.best is None) and not task.should_stop():
            time.sleep(_WAIT_SECONDS)
        while not self.reporter.out_of_time(task) and drift.best_value > task.lower_bound:
            if (outside := self.outside_start(task)) is not None:
                drift.offer(outside)
            elif (rule := next(self._untried_rules, None)) is not None:
                task.count_evaluations()
                drift.offer(self.starter.by_rule(rule, task))
            else:
                self.slices.run(advance)
            self._report(task, is_last=False)
        drift.settle()
        self._report(task, is_last=True)

    def _report(self, task: Task, is_last: bool) -> None:
        value = self.drift.best_value
        self.colony.best_seen = min(self.colony.best_seen, value)
        self.reporter.offer(task, value, self.drift.best_schedule, is_last)
