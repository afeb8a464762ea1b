"""Each thread relinks two of the shared elites and improves the child by a local search."""

import math
import random
from abc import ABC, abstractmethod
from typing import Protocol

from ippsbench import Budget, Instance, Schedule, Task
from ippsbench.problem.objectives import Goal

from ..construction.greedy import construct
from ..draws import generator
from ..engine.shop import NEVER, build_shop
from ..engine.solutions import Solution, solution_from
from ..pacing import Reporter, Slices, share_left, spend
from .elites import Elites, relink
from .parameters import MemeticParameters

_ELITES, _FEWEST_ELITES = 8, 4
# About how many nodes a thread times in a second. It only sizes the population.
_NODES_PER_SECOND = 1e8


class Colony:
    """What the threads share."""

    def __init__(
        self, instance: Instance, goal: Goal, parameters: MemeticParameters, seed: int
    ) -> None:
        self.graph, self.goal, self.parameters, self.seed = instance.graph, goal, parameters, seed
        self.shop = build_shop(self.graph)
        self.elites = Elites(parameters.population or _ELITES, parameters.spacing)
        self.best_seen = NEVER


class LocalSearch(Protocol):
    @property
    def best_value(self) -> int: ...

    def best_solution(self) -> Solution: ...
    def best_schedule(self) -> Schedule: ...


class Lane(ABC):
    """One thread's part of the search. It can be paused and taken up again."""

    walker: LocalSearch

    def __init__(self, colony: Colony, index: int) -> None:
        self.colony = colony
        self.rng = generator(colony.seed, index)
        self.reporter, self.slices = Reporter(), Slices()
        self._is_walking = False

    @property
    def search(self) -> LocalSearch:
        """What is making the present walk."""
        return self.walker

    @abstractmethod
    def rehearse(self) -> None:
        """Call every kernel once."""

    @abstractmethod
    def begin(self, task: Task) -> None:
        """Start a walk."""

    @abstractmethod
    def advance(self, task: Task, steps: int) -> int:
        """Return the number of steps taken."""

    @abstractmethod
    def is_walk_over(self) -> bool: ...

    def work(self, task: Task) -> None:
        colony = self.colony

        def advance(steps: int) -> None:
            spend(task, steps, lambda booked: self.advance(task, booked))

        while True:
            if not self._is_walking:
                self.begin(task)
            walker = self.search
            if not self.reporter.out_of_time(task):
                self.slices.run(advance)
            self._is_walking = not self.is_walk_over()
            colony.best_seen = min(colony.best_seen, walker.best_value)
            is_over = self.reporter.out_of_time(task)
            is_last = is_over or not self._is_walking
            self.reporter.offer(task, walker.best_value, walker.best_schedule, is_last)
            if not self._is_walking:
                self.finish(task)
            if is_over:
                return

    def finish(self, task: Task) -> None:
        """Take in the result of a walk."""
        self.colony.elites.add(self.search.best_solution(), share_left(task))

    def fresh_solution(self) -> Solution:
        colony = self.colony
        placed = construct(colony.graph, colony.goal, random.Random(self.rng.random()), noise=0.5)
        return solution_from(colony.graph, colony.shop, placed)

    def outside_start(self, task: Task) -> Solution | None:
        """The run's best schedule, if another method found it."""
        colony, value, outside = self.colony, task.best_value, task.best
        if outside is None or value is None or value >= colony.best_seen:
            return None
        colony.best_seen = value
        return solution_from(colony.graph, colony.shop, colony.graph.placements(outside))

    def next_start(self, task: Task) -> Solution:
        colony = self.colony
        if (outside := self.outside_start(task)) is not None:
            return outside
        if not colony.elites.is_full:
            return self.fresh_solution()
        members = colony.elites.members
        origin, guide = self.rng.choice(len(members), 2, replace=False)
        return self.breed(members[origin], members[guide])

    def breed(self, origin: Solution, guide: Solution) -> Solution:
        return relink(self.colony.shop, origin, guide, self.rng)


def walks_in(budget: Budget, threads: int, nodes: int, length: int) -> float:
    """About how many walks of this many steps the budget holds."""
    return (budget.evaluations or budget.seconds * threads * _NODES_PER_SECOND / nodes) / length


def population_for(walks: float, most: int) -> int:
    return min(max(_FEWEST_ELITES, round(0.55 * math.sqrt(walks))), most)
