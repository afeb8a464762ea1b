"""Module 2, Schemata Learning: the chromosomal memory and the operational memory."""

from typing import NamedTuple

import numpy as np

from ..engine.decoding import is_performed
from ..engine.shop import NEVER, Array, Shop
from ..engine.timelines import earliest_fit
from ..engine.timetable import Timetable, all_present, arrival, clear
from ..jit import fill, inlined, signed, subroutine
from .decoding import place_next
from .encoding import Chromosome, Population, chromosome, copy_individual, least_fit, new_population


class Memories(NamedTuple):
    chromosomal: Population
    operational: Array
    """A bit per option: whether that machine has shown itself suited to that operation."""
    distance: Array
    recalled: Array
    """Per elite, whether a probe of this generation has asked for it."""
    probes: Array


def new_memories(shop: Shop, size: int, probes: int) -> Memories:
    return Memories(
        chromosomal=new_population(shop, size),
        operational=np.zeros(len(shop.option_time), np.bool_),
        distance=np.zeros(size, np.int64),
        recalled=np.zeros(size, np.bool_),
        probes=np.zeros(probes, np.int64),
    )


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
    for elite in range(len(elites.value)):
        memories.distance[elite] = NEVER
        if elites.value[elite] < NEVER:
            memories.distance[elite] = hamming_distance(individual, chromosome(shop, elites, elite))
        least = min(least, memories.distance[elite])
    return least


@subroutine
def update_chromosomal_memory(shop: Shop, memories: Memories, population: Population) -> None:
    """The memory keeps the best distinct chromosomes seen."""
    elites = memories.chromosomal
    worst = least_fit(elites)
    for index in range(len(population.value)):
        is_fitter = population.value[index] < elites.value[worst]
        if is_fitter and _measure(shop, memories, chromosome(shop, population, index)) > 0:
            copy_individual(population, index, elites, worst)
            worst = least_fit(elites)


@subroutine
def recall_nearest(shop: Shop, memories: Memories, count: int, population: Population) -> None:
    """Each of the generation's best asks for its `count` nearest elites, which oust the worst."""
    _choose_probes(population, memories.probes)
    fill(memories.recalled, False)
    for probe in memories.probes:
        _measure(shop, memories, chromosome(shop, population, probe))
        for _ in range(count):
            nearest = 0
            for elite in range(len(memories.distance)):
                if memories.distance[elite] < memories.distance[nearest]:
                    nearest = elite
            if memories.distance[nearest] < NEVER:
                memories.distance[nearest], memories.recalled[nearest] = NEVER, True
    for elite in range(len(memories.recalled)):
        if memories.recalled[elite]:
            copy_individual(memories.chromosomal, elite, population, least_fit(population))


@inlined
def _choose_probes(population: Population, probes: Array) -> None:
    """The fittest individuals, best first."""
    value, chosen = population.value, 0
    for index in range(len(value)):
        place = chosen
        while place and value[index] <= value[probes[place - 1]]:
            if place < len(probes):
                probes[place] = probes[place - 1]
            place -= 1
        if place < len(probes):
            probes[place] = index
        chosen = min(chosen + 1, len(probes))


@subroutine
def update_operational_memory(
    shop: Shop, memories: Memories, elite: Chromosome, table: Timetable
) -> None:
    """Keep the machines on which each operation would end no later than it does in the elite."""
    clear(shop, table.rules, table.bookings, table)
    for job in elite.operation_order:
        node = elite.sequence[table.next_position[job]]
        fill(memories.operational[shop.option_start[node] : shop.option_start[node + 1]], False)
        if is_performed(shop, elite.plan, node):
            end = _earliest_end(shop, table, node, signed(elite.machine_selection[node]))
            for option in range(shop.option_start[node], shop.option_start[node + 1]):
                memories.operational[option] = _earliest_end(shop, table, node, option) <= end
        place_next(shop, elite, table, job)


@inlined
def _earliest_end(shop: Shop, table: Timetable, node: int, option: int) -> int:
    arrives = arrival(shop, table.rules, table, node, option)
    present = all_present(shop, table.bookings, table, node, option, arrives)[0]
    return earliest_fit(shop, table.rules, table.timelines, option, present)[1]


@subroutine
def mark_used_machines(shop: Shop, memories: Memories, population: Population) -> None:
    """The paper's Figure 2: add every machine that an operation uses in this generation."""
    for index in range(len(population.value)):
        individual = chromosome(shop, population, index)
        for node in range(len(shop.job)):
            if is_performed(shop, individual.plan, node):
                memories.operational[individual.machine_selection[node]] = True
