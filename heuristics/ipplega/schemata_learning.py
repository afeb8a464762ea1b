"""Module 2, Schemata Learning: the chromosomal memory and the operational memory."""

from typing import NamedTuple

import numpy as np

from ..jit import inlined, subroutine
from ..shop import NEVER, Array, Shop
from .decoding import Timetable, clear, earliest_start, is_performed, place_next, ready_time
from .encoding import (
    Chromosome,
    Population,
    chromosome,
    copy_individual,
    least_fit,
    new_population,
)


class Memories(NamedTuple):
    chromosomal: Population
    operational: Array
    """A bit per option: whether that machine has shown itself suited to that operation."""
    distance: Array


def new_memories(shop: Shop, size: int) -> Memories:
    bits = np.zeros(len(shop.option_time), np.bool_)
    return Memories(new_population(shop, size), bits, np.zeros(size, np.int64))


@inlined
def hamming_distance(first: Chromosome, second: Chromosome) -> int:
    distance = 0
    for gene in range(len(first.operation_order)):
        distance += first.operation_order[gene] != second.operation_order[gene]
        distance += first.machine_selection[gene] != second.machine_selection[gene]
    return distance


@inlined
def _measure(shop: Shop, memories: Memories, individual: Chromosome) -> int:
    """Note each elite's distance from an individual, and return the least."""
    elites, least = memories.chromosomal, NEVER
    for elite in range(len(elites.makespan)):
        memories.distance[elite] = NEVER
        if elites.makespan[elite] < NEVER:
            memories.distance[elite] = hamming_distance(individual, chromosome(shop, elites, elite))
        least = min(least, memories.distance[elite])
    return least


@subroutine
def update_chromosomal_memory(shop: Shop, memories: Memories, population: Population) -> None:
    """The memory keeps the best distinct chromosomes seen."""
    elites = memories.chromosomal
    worst = least_fit(elites)
    for index in range(len(population.makespan)):
        is_fitter = population.makespan[index] < elites.makespan[worst]
        if is_fitter and _measure(shop, memories, chromosome(shop, population, index)) > 0:
            copy_individual(population, index, elites, worst)
            worst = least_fit(elites)


@subroutine
def recall_nearest(
    shop: Shop, memories: Memories, probe: Chromosome, count: int, population: Population
) -> None:
    """The `count` elites nearest to the probe replace the generation's least fit."""
    _measure(shop, memories, probe)
    for _ in range(count):
        nearest = 0
        for elite in range(len(memories.distance)):
            if memories.distance[elite] < memories.distance[nearest]:
                nearest = elite
        if memories.distance[nearest] < NEVER:
            memories.distance[nearest] = NEVER
            copy_individual(memories.chromosomal, nearest, population, least_fit(population))


@subroutine
def update_operational_memory(
    shop: Shop, memories: Memories, elite: Chromosome, table: Timetable
) -> None:
    """Keep the machines on which each operation would end no later than it does in the elite."""
    clear(shop, table)
    for job in elite.operation_order:
        node = elite.sequence[table.next_position[job]]
        if is_performed(shop, elite, node):
            ready = ready_time(shop, table, job, node)
            used = elite.machine_selection[node]
            end = earliest_start(shop, table, used, ready)[0] + shop.option_time[used]
            for option in range(shop.option_start[node], shop.option_start[node + 1]):
                start = earliest_start(shop, table, option, ready)[0]
                memories.operational[option] = start + shop.option_time[option] <= end
        place_next(shop, elite, table, job)
