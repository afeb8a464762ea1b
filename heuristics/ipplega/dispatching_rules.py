"""The dispatching rules as methods of their own."""

from functools import partial

from ippsbench import Instance, Schedule, Task
from ippsbench.problem.objectives import Objective

from ..draws import generator, new_state
from ..engine.rules import is_classic, rules_unless_classic
from ..engine.shop import build_shop, placements, warm_up_instance
from ..engine.timetable import new_timetable
from .encoding import chromosome_view, new_population
from .population_generator import (
    ATC,
    EDD,
    FIFO,
    LPT,
    SPT,
    dispatch,
    new_dispatch_data,
    route,
    routing_prices,
)
from .transformer import draw_all_jobs, transformation_matrix


def _run(rule: int, task: Task) -> Schedule:
    task.count_evaluations()
    return _dispatched(task.instance, task.goal, rule, task.seed)


spt, lpt, fifo, edd, atc = (partial(_run, rule) for rule in (SPT, LPT, FIFO, EDD, ATC))


def warm_up(_: None, rules: frozenset[str], objective_name: str) -> None:
    _dispatched(*warm_up_instance(is_classic(rules, objective_name)), SPT, seed=0)


def _dispatched(instance: Instance, objective: Objective, rule: int, seed: int) -> Schedule:
    graph = instance.graph
    shop, rng = build_shop(graph), generator(seed)
    individual = chromosome_view(shop, new_population(shop, 1), 0)
    rules = rules_unless_classic(instance, objective.name)
    table = new_timetable(shop, rules)
    job_order = rng.permutation(len(graph.job_nodes))
    draw_all_jobs(shop, transformation_matrix(shop), individual, new_state(rng))
    route(shop, individual, job_order, routing_prices(objective), table.amounts)
    dispatch(shop, rules, new_dispatch_data(instance, shop), individual, job_order, rule, table)
    return graph.schedule(placements(shop, table.option, table.start))
