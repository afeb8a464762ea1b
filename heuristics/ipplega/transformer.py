"""Module 4, the Transformer: draws a feasible sequence, and a plan, for a job."""

from typing import NamedTuple

import numpy as np

from ..draws import below
from ..engine.shop import Array, Shop
from ..jit import fill, inlined, kernel, subroutine
from .encoding import Chromosome


class TransformationMatrix(NamedTuple):
    """Row k has a 1 in column g when k precedes g. Only the ones are stored.

    `ones` counts them per column, the blank row included, so an all-zero column shows at a glance.
    """

    row_start: Array
    columns: Array
    ones: Array
    zero_columns: Array


def transformation_matrix(shop: Shop) -> TransformationMatrix:
    """One matrix for all jobs; each job is a block on its diagonal."""
    ones, zero_columns = np.zeros((2, len(shop.job)), np.int64)
    return TransformationMatrix(shop.successor_start, shop.successors, ones, zero_columns)


@inlined
def transform(
    matrix: TransformationMatrix, first: int, stop: int, sequence: Array, random: Array
) -> None:
    """The paper's Transformation procedure on the block of nodes `first` to `stop`."""
    fill(matrix.ones[first:stop], 0)
    for entry in range(matrix.row_start[first], matrix.row_start[stop]):
        matrix.ones[matrix.columns[entry]] += 1
    candidates = 0
    for column in range(first, stop):
        if matrix.ones[column] == 0:
            matrix.zero_columns[candidates] = column
            candidates += 1
    for position in range(first, stop):
        pick = below(random, candidates)
        picked = sequence[position] = matrix.zero_columns[pick]
        candidates -= 1
        matrix.zero_columns[pick] = matrix.zero_columns[candidates]
        matrix.ones[picked] = 1  # the mark in the blank row
        for entry in range(matrix.row_start[picked], matrix.row_start[picked + 1]):
            column = matrix.columns[entry]
            matrix.ones[column] -= 1
            if matrix.ones[column] == 0:
                matrix.zero_columns[candidates] = column
                candidates += 1


@subroutine
def draw_job(
    shop: Shop, matrix: TransformationMatrix, job: int, individual: Chromosome, random: Array
) -> None:
    transform(matrix, shop.job_start[job], shop.job_start[job + 1], individual.sequence, random)
    individual.plan[0] = 1
    for choice in range(shop.choice_start[job], shop.choice_start[job + 1]):
        first, stop = shop.branch_start[choice], shop.branch_start[choice + 1]
        fill(individual.plan[first:stop], 0)
        taken = first + below(random, stop - first)
        individual.plan[taken] = individual.plan[shop.choice_parent[choice]]


@kernel
def draw_all_jobs(
    shop: Shop, matrix: TransformationMatrix, individual: Chromosome, random: Array
) -> None:
    for job in range(len(shop.is_chain)):
        draw_job(shop, matrix, job, individual, random)
