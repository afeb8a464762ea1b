"""The two-part chromosome, with each job's plan and sequence carried beside it."""

from typing import NamedTuple

import numpy as np

from ..engine.shop import NEVER, Array, Shop
from ..jit import copy, inlined, kernel, signed


class Chromosome(NamedTuple):
    operation_order: Array
    """Job indices. A job's k-th occurrence stands for the k-th node of its sequence."""
    machine_selection: Array
    """Per node, which bit of the paper's one-hot part is set."""
    sequence: Array
    """The Transformer's order of each job's nodes."""
    plan: Array
    """Per branch, whether it is taken."""


class Population(NamedTuple):
    genes: Array
    """A row per individual: the four parts of its chromosome, end to end."""
    value: Array


def new_population(shop: Shop, size: int) -> Population:
    width = 3 * len(shop.job) + len(shop.branch_choice)
    return Population(np.zeros((size, width), np.uint32), np.full(size, NEVER, np.int64))


def chromosome_view(shop: Shop, population: Population, index: int) -> Chromosome:
    row, size = population.genes[index], len(shop.job)
    return Chromosome(row[:size], row[size : 2 * size], row[2 * size : 3 * size], row[3 * size :])


# Only for kernels: a compiled function cannot hand views back to Python.
chromosome = inlined(chromosome_view)


@kernel
def copy_individual(source: Population, index: int, target: Population, place: int) -> None:
    copy(source.genes[index], target.genes[place], signed(0), source.genes.shape[1])
    target.value[place] = source.value[index]


@inlined
def fittest(population: Population) -> int:
    best = 0
    for index in range(len(population.value)):
        if population.value[index] <= population.value[best]:
            best = index
    return best


@inlined
def least_fit(population: Population) -> int:
    worst = 0
    for index in range(len(population.value)):
        if population.value[index] > population.value[worst]:
            worst = index
    return worst
