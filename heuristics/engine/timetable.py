"""A schedule being built from a chromosome."""

from typing import NamedTuple

import numpy as np

from ippsbench import Instance
from ippsbench.problem.objectives import Goal

from .rules import RuleArrays, Terms, Traversal, build_rules, build_terms, is_classic, new_traversal
from .shop import Array, Shop


class Timetable(NamedTuple):
    """Each machine's idle gaps are kept in order of time."""

    option: Array
    end: Array
    next_position: Array
    job_free: Array
    machine_free: Array
    gap_stop: Array
    gap_opens: Array
    gap_closes: Array
    active: bool


def new_timetable(shop: Shop, active: bool) -> Timetable:
    option, end = np.zeros((2, len(shop.job)), np.int64)
    next_position, job_free = np.zeros((2, len(shop.is_chain)), np.int64)
    machine_free, gap_stop = np.zeros((2, len(shop.machine_start) - 1), np.int64)
    opens, closes = np.zeros((2, len(shop.option_time)), np.int64)
    return Timetable(
        option, end, next_position, job_free, machine_free, gap_stop, opens, closes, active
    )


class FullShop(NamedTuple):
    """What decoding needs under rules or another objective. Without them, kernels get None."""

    rules: RuleArrays
    terms: Terms
    machine_last: Array
    machine_previous: Array
    """Per node. With `machine_last` it chains each machine's nodes backwards, down to -1."""
    job_row: Array
    """Where each job is, as a row of the trips."""
    amounts: Array
    traversal: Traversal


def new_full_shop(instance: Instance, goal: Goal, shop: Shop) -> FullShop | None:
    if is_classic(instance.rules, goal.name):
        return None
    graph = instance.graph
    machines, jobs = len(graph.machines), len(graph.job_nodes)
    sizes = machines, graph.size, jobs, max(machines, jobs)
    last, previous, row, amounts = (np.zeros(size, np.int64) for size in sizes)
    return FullShop(
        build_rules(graph), build_terms(goal), last, previous, row, amounts, new_traversal(shop)
    )
