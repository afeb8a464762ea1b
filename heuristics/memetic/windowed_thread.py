"""Search threads for large shops, which improve one shared schedule window by window."""

from collections.abc import Iterator

from ippsbench import Task

from ..construction.builder import RULES
from ..engine.shop import NEVER
from ..pacing import Reporter, share_left, spend
from .population import SharedPopulation
from .search_thread import SearchThread, wait_for_first_schedule
from .tabu_thread import TabuSettings, new_windowed_search, settings_for

SMALLEST_SHOP = 2000
_THRESHOLD = 1.0
"""At the start, in mean operations."""


def new_threads(population: SharedPopulation, count: int) -> list["WindowedThread"]:
    settings, rules, reporter = settings_for(population), iter(range(len(RULES))), Reporter()
    threads = [WindowedThread(population, index, settings, rules) for index in range(count)]
    for thread in threads:
        thread.windowed.shared, thread.reporter = threads[0].windowed.shared, reporter
    return threads


class WindowedThread(SearchThread):
    def __init__(
        self, population: SharedPopulation, index: int, settings: TabuSettings, rules: Iterator[int]
    ) -> None:
        super().__init__(population, index)
        self.windowed = new_windowed_search(population, settings, self.rng)
        self._untried_rules, self._is_first = rules, index == 0

    def work(self, task: Task) -> None:
        windowed = self.windowed

        def advance(steps: int) -> None:
            threshold = _THRESHOLD * self.population.graph.mean_time * share_left(task)
            spend(task, steps, lambda booked: windowed.advance(booked, threshold))

        if self._is_first and windowed.best_value == NEVER:
            task.count_evaluations()
            windowed.offer(windowed.initial.quick())
            if self.population.graph.has_decisions:
                windowed.offer(self.dispatched_solution())
            self._report(task, is_last=True)
        wait_for_first_schedule(task, lambda: windowed.best_value < NEVER)
        while not self.reporter.out_of_time(task) and windowed.best_value > task.lower_bound:
            if (outside := self.population.outside_start(task)) is not None:
                windowed.offer(outside)
            elif (rule := next(self._untried_rules, None)) is not None:
                task.count_evaluations()
                windowed.offer(windowed.initial.by_rule(rule, task))
            else:
                self.slices.run(advance)
            self._report(task, is_last=False)
        windowed.settle()
        self._report(task, is_last=True)

    def _report(self, task: Task, is_last: bool) -> None:
        value = self.windowed.best_value
        self.population.best_seen = min(self.population.best_seen, value)
        self.reporter.offer(task, value, self.windowed.best_schedule, is_last)
