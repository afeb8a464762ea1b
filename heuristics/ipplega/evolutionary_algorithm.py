"""Module 3, the Evolutionary Algorithm: the generation loop.

The paper names no selection. Here every individual has one child, with a mate chosen by
tournament. Under generational replacement the child always takes its place, so that only the
chromosomal memory keeps good chromosomes alive; otherwise a parent outlives a worse child.
"""

from typing import NamedTuple

from ..draws import below, chance
from ..engine.objectives import Objectives
from ..engine.shop import NEVER, Array, Shop
from ..engine.timetable import Timetable
from ..jit import expanded, inlined, kernel
from .decoding import decode_chromosome
from .encoding import Chromosome, Population, chromosome, copy_individual, fittest
from .operators import (
    cross_machine_selection,
    cross_operation_order,
    draw_cuts,
    mutate_machine_selection,
    mutate_operation_order,
)
from .schemata_learning import (
    Memories,
    mark_used_machines,
    recall_nearest,
    update_chromosomal_memory,
    update_operational_memory,
)
from .transformer import TransformationMatrix, draw_job


class Settings(NamedTuple):
    crossover: float
    mutation: float
    tournament: int
    nearest: int
    update_every: int
    chromosomal_memory: bool
    operational_memory: bool
    recall_every: int
    is_generational: bool
    marks_generation: bool


class Evolution(NamedTuple):
    """All that a run carries from one generation to the next."""

    settings: Settings
    objectives: Objectives
    even: Population
    odd: Population
    best: Population
    memories: Memories
    matrix: TransformationMatrix
    table: Timetable
    counts: Array
    random: Array


@kernel
def evolve(shop: Shop, run: Evolution, born: int, births: int, allowance: int) -> tuple[int, int]:
    """Go on from child number `born`, for so many births or evaluations. Return how many of each.

    Counting children rather than generations lets a call end anywhere without changing the run.
    """
    size = len(run.even.value)
    evaluations = 0
    for birth in range(born, born + births):
        if evaluations == allowance:
            return birth - born, evaluations
        generation, place = birth // size, birth % size
        parents, children = (run.odd, run.even) if generation % 2 else (run.even, run.odd)
        if place == 0:
            _learn(shop, run, parents, generation)
        if _breed(shop, run, parents, children, place):
            child = chromosome(shop, children, place)
            children.value[place] = decode_chromosome(shop, run.objectives, child, run.table)
            evaluations += 1
            if children.value[place] < run.best.value[0]:
                copy_individual(children, place, run.best, 0)
            is_worse = children.value[place] > parents.value[place]
            if is_worse and not run.settings.is_generational:
                copy_individual(parents, place, children, place)
    return births, evaluations


@expanded
def _learn(shop: Shop, run: Evolution, population: Population, generation: int) -> None:
    settings, memories = run.settings, run.memories
    if generation % settings.update_every == 0:
        if settings.chromosomal_memory:
            update_chromosomal_memory(shop, memories, population)
        if settings.operational_memory:
            elite = chromosome(shop, population, fittest(population))
            update_operational_memory(shop, memories, elite, run.table)
            if settings.marks_generation:
                mark_used_machines(shop, memories, population)
    if settings.chromosomal_memory and generation % settings.recall_every == 0:
        recall_nearest(shop, memories, settings.nearest, population)


@inlined
def _select(population: Population, tournament: int, random: Array) -> int:
    winner, value = 0, NEVER
    for _ in range(tournament):
        entrant = below(random, len(population.value))
        if population.value[entrant] < value:
            winner, value = entrant, population.value[entrant]
    return winner


@expanded
def _breed(
    shop: Shop, run: Evolution, parents: Population, children: Population, place: int
) -> bool:
    """Make one child. False means that it is a plain copy, whose value is known."""
    size, random = len(shop.job), run.random
    copy_individual(parents, place, children, place)
    child = chromosome(shop, children, place)
    crossed = chance(random, run.settings.crossover)
    if crossed:
        donor = chromosome(shop, parents, _select(parents, run.settings.tournament, random))
        own_order = chromosome(shop, parents, place).operation_order
        cuts, order = draw_cuts(size, random), child.operation_order
        cross_operation_order(donor.operation_order, own_order, cuts, order, run.counts)
        cross_machine_selection(shop, donor, draw_cuts(size, random), child)
    return _mutate(shop, run, child) or crossed


@expanded
def _mutate(shop: Shop, run: Evolution, child: Chromosome) -> bool:
    size, random, rate = len(shop.job), run.random, run.settings.mutation
    mutated = False
    if chance(random, rate):
        mutate_operation_order(child.operation_order, draw_cuts(size, random))
        mutated = True
    if chance(random, rate):
        more = True
        while more:
            node = below(random, size)
            mutate_machine_selection(shop, child, node, run.memories.operational, random)
            more = chance(random, 0.5)
        mutated = True
    if chance(random, rate):
        job = below(random, len(shop.is_chain))
        if not shop.is_chain[job] or shop.choice_start[job] < shop.choice_start[job + 1]:
            draw_job(shop, run.matrix, job, child, random)
            mutated = True
    return mutated
