"""The two crossovers and the two mutations."""

from ..draws import below, chance
from ..engine.shop import Array, Shop
from ..jit import copy, fill, inlined, signed
from .encoding import Chromosome


@inlined
def draw_cuts(size: int, random: Array) -> tuple[int, int]:
    one, other = below(random, size), below(random, size)
    return min(one, other), max(one, other) + 1


@inlined
def cross_operation_order(
    donor: Array, receiver: Array, cuts: tuple[int, int], child: Array, counts: Array
) -> None:
    """The donor's substring keeps its place; the receiver's other operations fill in around it."""
    first, stop = cuts
    before, inside, seen = counts[0], counts[1], counts[2]
    for tally in (before, inside, seen):
        fill(tally, 0)
    for gene in range(first):
        before[donor[gene]] += 1
    for gene in range(first, stop):
        inside[donor[gene]] += 1
        child[gene] = donor[gene]
    position = 0
    for job in receiver:
        occurrence = seen[job] - before[job]
        seen[job] += 1
        if not 0 <= occurrence < inside[job]:
            if position == first:
                position = stop
            child[position] = job
            position += 1


@inlined
def cross_machine_selection(
    shop: Shop, donor: Chromosome, cuts: tuple[int, int], child: Chromosome
) -> None:
    """Take the donor's machines between the cuts, and its plan and sequence for whole jobs."""
    first, stop = cuts
    copy(donor.machine_selection, child.machine_selection, first, stop)
    for job in range(signed(shop.job[first]), signed(shop.job[stop - 1]) + 1):
        if first <= shop.job_start[job] and shop.job_start[job + 1] <= stop:
            copy(donor.sequence, child.sequence, shop.job_start[job], shop.job_start[job + 1])
            low, high = shop.choice_start[job], shop.choice_start[job + 1]
            copy(donor.plan, child.plan, shop.branch_start[low], shop.branch_start[high])


@inlined
def mutate_operation_order(order: Array, cuts: tuple[int, int]) -> None:
    """Invert the substring between the cuts."""
    first, stop = cuts
    for step in range((stop - first) // 2):
        order[first + step], order[stop - 1 - step] = order[stop - 1 - step], order[first + step]


@inlined
def mutate_machine_selection(
    shop: Shop, child: Chromosome, node: int, operational_memory: Array, random: Array
) -> None:
    """With equal chance, take any eligible machine or one that the memory holds."""
    first, stop = shop.option_start[node], shop.option_start[node + 1]
    child.machine_selection[node] = first + below(random, stop - first)
    if chance(random, 0.5):
        remembered = 0
        for option in range(first, stop):
            if operational_memory[option]:
                remembered += 1
                if below(random, remembered) == 0:
                    child.machine_selection[node] = option
