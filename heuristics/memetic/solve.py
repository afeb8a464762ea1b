"""Runs the memetic search's lanes, one to a thread."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

from ippsbench import Budget, Instance, Task
from ippsbench.problem.objectives import Goal

from ..engine.rules import is_classic
from ..engine.shop import rehearsal
from . import annealing_thread, tabu_thread, windowed_thread
from .parameters import MemeticParameters
from .search_thread import Colony, Lane


def run(task: Task) -> None:
    # Threads race, so a run that is to be repeatable uses one.
    threads = 1 if task.budget.evaluations else task.budget.threads
    lanes = new_lanes(task.instance, task.goal, task.parameters, task.budget, task.seed, threads)
    in_parallel(task, [lane.work for lane in lanes])


def warm_up(parameters: MemeticParameters, rules: frozenset[str], objective: str) -> None:
    new_lanes(*rehearsal(is_classic(rules, objective)), parameters, Budget(), seed=0, count=1)[
        0
    ].rehearse()


def new_lanes(
    instance: Instance,
    goal: Goal,
    parameters: MemeticParameters,
    budget: Budget,
    seed: int,
    count: int,
) -> Sequence[Lane]:
    colony = Colony(instance, goal, parameters, seed)
    if not is_classic(instance.rules, goal.name):
        return annealing_thread.new_lanes(colony, budget, count)
    if colony.graph.size < windowed_thread.SMALLEST_SHOP or colony.shop.assembly:
        return tabu_thread.new_lanes(colony, budget, count)
    return windowed_thread.new_lanes(colony, count)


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
