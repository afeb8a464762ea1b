"""Several objectives at once, as arrays and as the kernel that reads them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ippsbench.problem.objectives import Goal

from ..jit import inlined
from .rules import Terms, combined
from .shop import Array


class Aims(NamedTuple):
    """An entry or a row per objective."""

    on_jobs: Array
    is_max: Array
    is_count: Array
    weights: Array
    origins: Array


def build_aims(goals: Sequence[Goal]) -> Aims:
    shape = 2, len(goals), max(len(goal.weights) for goal in goals)
    weights, origins = np.zeros(shape, np.int64)
    for index, goal in enumerate(goals):
        width = len(goal.weights)
        weights[index, :width], origins[index, :width] = goal.weights, goal.origins
    kinds = [goal.objective for goal in goals]
    return Aims(
        on_jobs=np.array([kind.on_jobs for kind in kinds]),
        is_max=np.array([kind.is_max for kind in kinds]),
        is_count=np.array([kind.is_count for kind in kinds]),
        weights=weights,
        origins=origins,
    )


@inlined
def aim_value(aims: Aims, index: int, amounts: Array) -> int:
    """From each job's end or each machine's load, whichever that objective is of."""
    weights, origins = aims.weights[index, : len(amounts)], aims.origins[index]
    terms = Terms(aims.on_jobs[index], aims.is_max[index], aims.is_count[index], weights, origins)
    return combined(terms, amounts)
