"""Chooses the local search that suits a run, and runs it on every thread."""

from collections.abc import Sequence

from ippsbench import Budget, Task
from ippsbench.problem.objectives import kind_named

from ..engine.rules import is_classic
from ..engine.shop import NEVER, warm_up_instance
from ..pacing import in_parallel
from . import annealing_thread, large_shop_thread, tabu_thread, windowed_thread
from .parameters import MemeticParameters
from .population import SharedPopulation
from .search_thread import BreedingThread, SearchThread


def run(task: Task) -> None:
    # Threads race, so a run that is to be repeatable uses one.
    threads = new_threads(task, 1 if task.budget.evaluations else task.budget.threads)
    in_parallel(task, [thread.work for thread in threads])


def warm_up(
    parameters: MemeticParameters, rules: frozenset[str], objective_name: str, size: int = NEVER
) -> None:
    instance, objective = warm_up_instance(is_classic(rules, objective_name), rules)
    population = SharedPopulation(instance, objective, parameters, seed=0)
    if is_classic(rules, objective_name):
        thread = tabu_thread.new_threads(population, Budget(), 1)[0]
        if size >= windowed_thread.SMALLEST_SHOP:
            thread.dispatched_solution()
        return thread.warm_up()
    annealing_thread.new_threads(population, Budget(), 1)[0].warm_up()
    if kind_named(objective_name).on_jobs and size >= large_shop_thread.smallest_shop(rules):
        large_shop_thread.new_threads(population, Budget(), 1)[0].warm_up()


def new_threads(task: Task, count: int) -> Sequence[SearchThread]:
    population = SharedPopulation(task.instance, task.goal, task.parameters, task.seed)
    size, budget = population.graph.size, task.budget
    threads: Sequence[BreedingThread]
    if is_classic(task.instance.rules, task.objective):
        is_large = size >= windowed_thread.SMALLEST_SHOP
        if is_large and not population.shop.assembly:
            return windowed_thread.new_threads(population, count)
        threads = tabu_thread.new_threads(population, budget, count)
    else:
        is_large = size >= large_shop_thread.SMALLEST_SHOP and task.goal.kind.on_jobs
        if large_shop_thread.suits(population, budget, count):
            return large_shop_thread.new_threads(population, budget, count)
        threads = annealing_thread.new_threads(population, budget, count)
    if is_large:
        threads[0].first_start = threads[0].dispatched_solution()
    return threads
