"""The three dispatching rules as methods of their own."""

import numpy as np

from ippsbench import Schedule, Task
from ippsbench.problem.graph import Graph

from ..draws import generator, new_state
from ..shop import build_shop, placements, rehearsal_graph
from .decoding import new_timetable
from .encoding import chromosome_view, new_population
from .population_generator import FIFO, LPT, SPT, dispatch, route
from .transformer import draw_all_jobs, transformation_matrix


def spt(task: Task) -> Schedule:
    return _run(task, SPT)


def lpt(task: Task) -> Schedule:
    return _run(task, LPT)


def fifo(task: Task) -> Schedule:
    return _run(task, FIFO)


def warm_up(_: None) -> None:
    _dispatched(rehearsal_graph(), SPT, seed=0)


def _run(task: Task, rule: int) -> Schedule:
    task.count_evaluations()
    return _dispatched(task.instance.graph, rule, task.seed)


def _dispatched(graph: Graph, rule: int, seed: int) -> Schedule:
    shop, rng = build_shop(graph), generator(seed)
    individual = chromosome_view(shop, new_population(shop, 1), 0)
    table = new_timetable(shop, active=True)
    job_order = rng.permutation(len(graph.job_nodes))
    draw_all_jobs(shop, transformation_matrix(shop), individual, new_state(rng))
    route(shop, individual, job_order, np.zeros(len(graph.machines), np.int64))
    dispatch(shop, individual, job_order, rule, table)
    return graph.schedule(placements(shop, table.option, table.end))
