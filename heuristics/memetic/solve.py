"""Each thread relinks two of the shared elites and improves the child by tabu search."""

import random
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ippsbench import Task
from ippsbench.bounds.assignment import machine_prices
from ippsbench.problem.graph import Graph

from ..draws import generator
from ..greedy import construct
from ..pacing import Reporter, Slices
from ..shop import NEVER, Array, build_shop, rehearsal_graph
from .elites import Elites, Solution, relink
from .parameters import MemeticParameters
from .tabu import Tuning
from .walker import Walker, solution_from


def run(task: Task) -> None:
    colony = Colony(task.instance.graph, task.parameters, task.seed)
    # Threads race, so a run that is to be repeatable uses one.
    threads = 1 if task.budget.evaluations else task.budget.threads
    in_parallel(task, [Lane(colony, index).work for index in range(threads)])


def warm_up(parameters: MemeticParameters) -> None:
    lane = Lane(Colony(rehearsal_graph(), parameters, seed=0), 0)
    lane.walker.begin(lane.fresh_solution(), lane.draw_option_costs())
    lane.walker.advance(1, 1, 0)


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


class Colony:
    """What the threads share."""

    def __init__(self, graph: Graph, parameters: MemeticParameters, seed: int) -> None:
        self.graph, self.parameters, self.seed = graph, parameters, seed
        self.shop = build_shop(graph)
        self.elites = Elites(parameters.population, parameters.spacing)
        self.best_seen = NEVER
        self.tuning = Tuning(
            parameters.pair_tenure,
            parameters.machine_tenure,
            parameters.weight_step * sum(graph.shortest) / graph.size,
            parameters.weight_decay,
            parameters.switch_rate,
        )
        prices = np.array(machine_prices(graph, [0] * len(graph.machines)))
        self.option_price = (prices / prices.max())[self.shop.option_machine]


class Lane:
    """One thread's part of the search. It can be paused and taken up again."""

    def __init__(self, colony: Colony, index: int) -> None:
        self.colony = colony
        self.rng = generator(colony.seed, index)
        self.walker = Walker(colony.graph, colony.shop, colony.tuning, self.rng)
        self.reporter, self.slices = Reporter(), Slices()
        self._is_walking = False

    def work(self, task: Task) -> None:
        colony, walker = self.colony, self.walker
        patience = colony.parameters.patience

        def advance(steps: int) -> None:
            steps = min(steps, task.evaluations_left())
            task.count_evaluations(walker.advance(steps, patience, task.lower_bound))

        while True:
            if not self._is_walking:
                walker.begin(self._next_start(task), self.draw_option_costs())
            if not self.reporter.out_of_time(task):
                self.slices.run(advance)
            self._is_walking = walker.stall < patience
            colony.best_seen = min(colony.best_seen, walker.best_makespan)
            is_over = self.reporter.out_of_time(task)
            is_last = is_over or not self._is_walking
            self.reporter.offer(task, walker.best_makespan, walker.best_schedule, is_last)
            if not self._is_walking:
                colony.elites.add(walker.best_solution(), _share_left(task))
            if is_over:
                return

    def fresh_solution(self) -> Solution:
        graph = self.colony.graph
        placed = construct(graph, random.Random(self.rng.random()), noise=0.5)
        return solution_from(graph, self.colony.shop, placed)

    def draw_option_costs(self) -> Array:
        """No one weight on machine time suits every shop, so each walk draws its own."""
        colony = self.colony
        price = colony.option_price + self.rng.random() ** 2 * (1 - colony.option_price)
        weight = colony.parameters.time_cost * self.rng.random()
        return np.asarray(weight * price * colony.shop.option_time)

    def _next_start(self, task: Task) -> Solution:
        colony, outside = self.colony, task.best
        if outside is not None and outside.makespan < colony.best_seen:
            colony.best_seen = outside.makespan
            return solution_from(colony.graph, colony.shop, colony.graph.placements(outside))
        if not colony.elites.is_full:
            return self.fresh_solution()
        members = colony.elites.members
        origin, guide = self.rng.choice(len(members), 2, replace=False)
        return relink(colony.shop, members[origin], members[guide], self.rng)


def _share_left(task: Task) -> float:
    if task.budget.evaluations:
        return task.evaluations_left() / task.budget.evaluations
    return task.seconds_left() / task.budget.seconds
