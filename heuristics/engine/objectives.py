"""What a search minimises, as arrays and as the kernels that read them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ippsbench.problem.objectives import Objective

from ..jit import fill, inlined, record_type, unsigned
from .shop import SKIPPED, Array, Shop

LEAD = 0
"""The row that a local search draws its moves for."""
_KIND = record_type(int64="terms", bool="on_jobs is_max is_count")


class Objectives(NamedTuple):
    """A row for each objective of a run: one, or two or three for a front."""

    kinds: Array
    """Whether the terms are the jobs' or the machines', how many there are, and how they add up."""
    weights: Array
    origins: Array


def build_objectives(objectives: Sequence[Objective]) -> Objectives:
    kinds = np.zeros(len(objectives), _KIND)
    width = max(len(objective.weights) for objective in objectives)
    weights, origins = np.zeros((2, len(objectives), width), np.int64)
    for row, objective in enumerate(objectives):
        kind, terms = objective.kind, len(objective.weights)
        kinds[row] = terms, kind.on_jobs, kind.is_max, kind.is_count
        weights[row, :terms], origins[row, :terms] = objective.weights, objective.origins
    return Objectives(kinds, weights, origins)


@inlined
def value_of(objectives: Objectives, row: int, amounts: Array) -> int:
    """From each job's end or each machine's load, whichever that objective is of."""
    kind, weights, origins = objectives.kinds[row], objectives.weights[row], objectives.origins[row]
    is_max, is_count, value = kind["is_max"], kind["is_count"], 0
    for index in range(unsigned(kind["terms"])):
        excess = max(0, amounts[index] - origins[index])
        term = weights[index] * (min(excess, 1) if is_count else excess)
        value = max(value, term) if is_max else value + term
    return value


@inlined
def add_up_loads(shop: Shop, option: Array, loads: Array) -> None:
    fill(loads[: len(shop.machine_start) - 1], 0)
    for chosen in option:
        if chosen != SKIPPED:
            loads[shop.option_machine[chosen]] += shop.option_time[chosen]
