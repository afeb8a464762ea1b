"""The threads of the memetic search."""

import random
import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Protocol

from ippsbench import Schedule, Task

from ..construction.greedy import construct
from ..dispatching.dispatcher import Dispatcher, ShopFacts
from ..dispatching.named_rules import named_rules
from ..draws import generator
from ..engine.rules import build_rules
from ..engine.solutions import Solution, solution_from
from ..pacing import Reporter, Slices, share_left, spend
from .elites import relink
from .population import SharedPopulation

_WAIT_SECONDS = 0.005


def wait_for_first_schedule(task: Task, is_built: Callable[[], bool]) -> None:
    """Threads share the interpreter, so the others would only hold up the one that builds it."""
    while (not is_built() or task.best is None) and not task.should_stop():
        time.sleep(_WAIT_SECONDS)


class LocalSearch(Protocol):
    @property
    def best_value(self) -> int: ...

    def best_solution(self) -> Solution: ...
    def best_schedule(self) -> Schedule: ...


class SearchThread(ABC):
    """One thread's part of the search. It can be paused and taken up again."""

    def __init__(self, population: SharedPopulation, index: int) -> None:
        self.population, self.rng = population, generator(population.seed, index)
        self.reporter, self.slices = Reporter(), Slices()

    @abstractmethod
    def work(self, task: Task) -> None:
        """Search until the task should stop."""

    def dispatched_solution(self) -> Solution:
        """By the best named rule, which a search on a large shop is slow to catch up with."""
        graph, objective = self.population.graph, self.population.objective
        facts = ShopFacts(graph, self.population.shop, build_rules(graph))
        dispatcher, best = Dispatcher(facts, objective), None
        for scoring in named_rules(facts, self.population.instance, objective):
            value = dispatcher.run(scoring)
            if best is None or value < best.value:
                best = dispatcher.solution()
        assert best is not None
        return best


class BreedingThread(SearchThread):
    """Relinks two of the elites, improves the child by a local search, and starts again."""

    local_search: LocalSearch
    first_start: Solution | None = None
    _is_searching = False

    @property
    def search(self) -> LocalSearch:
        """The local search that is running now."""
        return self.local_search

    @abstractmethod
    def warm_up(self) -> None:
        """Call every kernel once."""

    @abstractmethod
    def begin(self, task: Task) -> None:
        """Start a local search."""

    @abstractmethod
    def advance(self, task: Task, steps: int) -> int:
        """Return the number of steps taken."""

    @abstractmethod
    def is_search_over(self) -> bool: ...

    def work(self, task: Task) -> None:
        population = self.population

        def advance(steps: int) -> None:
            spend(task, steps, lambda booked: self.advance(task, booked))

        while True:
            if not self._is_searching:
                self.begin(task)
            local_search = self.search
            if not self.reporter.out_of_time(task):
                self.slices.run(advance)
            self._is_searching = not self.is_search_over()
            population.best_seen = min(population.best_seen, local_search.best_value)
            is_over = self.reporter.out_of_time(task)
            is_last = is_over or not self._is_searching
            self.reporter.offer(task, local_search.best_value, local_search.best_schedule, is_last)
            if not self._is_searching:
                self.finish(task)
            if is_over:
                return

    def finish(self, task: Task) -> None:
        """Take in the result of a local search."""
        self.population.elites.add(self.search.best_solution(), share_left(task))

    def fresh_solution(self) -> Solution:
        population, rng = self.population, random.Random(self.rng.random())
        placed = construct(population.graph, population.objective, rng, noise=0.5)
        return solution_from(population.graph, population.shop, placed)

    def given_start(self, task: Task) -> Solution | None:
        first, self.first_start = self.first_start, None
        return first or self.population.outside_start(task)

    def next_start(self, task: Task) -> Solution:
        if (given := self.given_start(task)) is not None:
            return given
        # Another thread may replace the elites at any moment.
        if not (elites := self.population.elites).is_full:
            return self.fresh_solution()
        members = elites.members
        origin, guide = self.rng.choice(len(members), 2, replace=False)
        return self.breed(members[origin], members[guide])

    def breed(self, origin: Solution, guide: Solution) -> Solution:
        return relink(self.population.shop, origin, guide, self.rng)
