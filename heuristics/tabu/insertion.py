"""Mastrolilli and Gambardella's insertion: the best place on a machine, from heads and tails."""

from typing import NamedTuple

from ..engine.shop import NEVER, Shop
from ..jit import inlined, signed, subroutine
from .disjunctive_graph import Network, in_window, job_head, job_tail, may_reach, queued
from .moves import ALLOWED, TabuMemory, propose


class JobSlot(NamedTuple):
    """A place in the node's job, with the head and tail that the job would give it there."""

    job_previous: int
    job_next: int
    head: int
    tail: int


@inlined
def current_job_slot(shop: Shop, net: Network, node: int) -> JobSlot:
    previous, following = signed(net.job_previous[node]), signed(net.job_next[node])
    return JobSlot(previous, following, job_head(shop, net, node), job_tail(shop, net, node))


@inlined
def successor_may_reach(shop: Shop, net: Network, node: int, job_next: int, target: int) -> bool:
    if shop.assembly:
        for arc in range(shop.successor_start[node], shop.successor_start[node + 1]):
            if may_reach(net, shop.successors[arc], target):
                return True
    return may_reach(net, job_next, target)


@inlined
def may_reach_predecessor(
    shop: Shop, net: Network, source: int, node: int, job_previous: int
) -> bool:
    if shop.assembly:
        for arc in range(shop.predecessor_start[node], shop.predecessor_start[node + 1]):
            if may_reach(net, source, shop.predecessors[arc]):
                return True
    return may_reach(net, source, job_previous)


@inlined
def _first_slot(shop: Shop, net: Network, node: int, machine: int, job_slot: JobSlot) -> int:
    """The last slot that does not delay the node. Ranks settle ties among zero times."""
    rank = -1 if job_slot.job_previous == net.none else net.rank[job_slot.job_previous]
    if shop.assembly:
        rank = net.rank[node]
    low, high = shop.machine_start[machine], net.queue_stop[machine]
    while low < high:
        middle = (low + high) >> 1
        other = net.queue[middle]
        is_earlier = net.end[other] < job_slot.head + (net.rank[other] <= rank)
        if net.rank[other] < net.window[0] or (is_earlier and net.rank[other] < net.window[1]):
            low = middle + 1
        else:
            high = middle
    return signed(low)


@inlined
def _shortest_conceivable(shop: Shop, net: Network, option: int, job_slot: JobSlot) -> int:
    """Besides the node itself, a path through it spans its job and the machine's whole load."""
    return signed(max(job_slot.head + job_slot.tail, net.load[shop.option_machine[option]]))


@inlined
def best_insertion(
    shop: Shop, net: Network, node: int, option: int, job_slot: JobSlot
) -> tuple[int, int]:
    """The longest path through the node at its best safe place, and its machine predecessor."""
    machine = shop.option_machine[option]
    slot = _first_slot(shop, net, node, machine, job_slot)
    before = queued(shop, net, machine, slot - 1)
    if before == node:
        before = signed(net.machine_previous[node])
    after = queued(shop, net, machine, slot)
    least, place = NEVER, net.none
    unbeatable = _shortest_conceivable(shop, net, option, job_slot)
    while True:
        if after == node:
            after = signed(net.machine_next[node])
        length = max(job_slot.head, net.end[before]) + max(job_slot.tail, net.rest[after])
        if length < least:
            if successor_may_reach(shop, net, node, job_slot.job_next, before):
                break
            if not may_reach_predecessor(shop, net, after, node, job_slot.job_previous):
                least, place = length, before
        if not in_window(net, after) or least <= unbeatable:
            break
        if least < NEVER and net.rest[after] <= job_slot.tail:
            break
        before, after = after, signed(net.machine_next[after])
    return least + shop.option_time[option], place


@subroutine
def propose_machines(
    shop: Shop,
    net: Network,
    memory: TabuMemory,
    node: int,
    job_slot: JobSlot,
    floor: int,
    tabu: bool,
) -> None:
    """Propose the node on each machine. No estimate falls below `floor`."""
    current = net.option[node]
    stays_in_job = job_slot.job_previous == net.job_previous[node] and current >= 0
    credit = memory.weight[node] - (memory.option_cost[current] if current >= 0 else 0.0)
    for option in range(shop.option_start[node], shop.option_start[node + 1]):
        bias = memory.option_cost[option] + credit
        at_best = shop.option_time[option] + bias + job_slot.head + job_slot.tail
        if option != current:
            spanned = _shortest_conceivable(shop, net, option, job_slot)
            at_best = shop.option_time[option] + bias + spanned
        if (stays_in_job and option == current) or at_best > memory.chosen[ALLOWED]["score"]:
            continue
        estimate, before = best_insertion(shop, net, node, option, job_slot)
        if estimate < NEVER:
            returns = memory.option_tabu[option] > memory.progress[0]["iteration"]
            move = signed(node), option, before, job_slot.job_previous
            propose(memory, move, max(estimate, floor), bias, tabu or returns)
