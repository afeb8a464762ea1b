"""The dispatching rules as methods of their own."""

from functools import partial

from ippsbench import Instance, Schedule, Task
from ippsbench.problem.objectives import Objective

from ..draws import generator, new_state
from ..engine.rules import is_classic
from ..engine.shop import warm_up_instance
from ..engine.timetable import table_placements
from .encoding import chromosome_view, new_population
from .population_generator import ATC, EDD, FIFO, LPT, SPT, PopulationGenerator


def _run(rule: int, task: Task) -> Schedule:
    task.count_evaluations()
    return _dispatched(task.instance, task.goal, rule, task.seed)


spt, lpt, fifo, edd, atc = (partial(_run, rule) for rule in (SPT, LPT, FIFO, EDD, ATC))


def warm_up(_: None, rules: frozenset[str], objective_name: str) -> None:
    _dispatched(*warm_up_instance(is_classic(rules, objective_name), rules), SPT, seed=0)


def _dispatched(instance: Instance, objective: Objective, rule: int, seed: int) -> Schedule:
    source, rng = PopulationGenerator(instance, objective), generator(seed)
    shop, table, job_order = source.shop, source.table, rng.permutation(len(instance.jobs))
    individual = chromosome_view(shop, new_population(shop, 1), 0)
    source.draw_and_route(individual, job_order, new_state(rng))
    source.order_by(rule, individual, job_order)
    return instance.graph.schedule(table_placements(shop, table))
