"""A schedule as a graph of machine arcs and job arcs, with heads and tails kept up to date.

A job's performed operations form a chain, like a machine's. In an assembly instance there are no
job chains: the precedence arcs themselves bind, and skipped nodes take no time.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from ..engine.shop import SKIPPED, Array, Shop, latest_predecessor
from ..jit import fill, inlined, signed, subroutine


class Network(NamedTuple):
    """Arrays per node have one more entry, `none`, which stands for a missing neighbour."""

    none: int
    option: Array
    time: Array
    end: Array
    """Head plus time."""
    rest: Array
    """Time plus tail."""
    machine_previous: Array
    machine_next: Array
    job_previous: Array
    job_next: Array
    job_first: Array
    order: Array
    """All nodes in a topological order."""
    rank: Array
    window: Array
    """The first rank and the stop of what may move. Only heads and tails in it are kept up."""
    queue: Array
    """Each machine's nodes in order, from `Shop.machine_start` to `queue_stop`."""
    queue_stop: Array
    load: Array
    slot: Array
    taken: Array
    marked: Array
    scratch: Array


def new_network(shop: Shop) -> Network:
    size, machines = len(shop.job), len(shop.machine_start) - 1
    per_node = partial(np.zeros, size + 1)
    return Network(
        none=size,
        option=np.zeros(size, np.int64),
        time=per_node(np.int64),
        end=per_node(np.int64),
        rest=per_node(np.int64),
        machine_previous=per_node(np.uint32),
        machine_next=per_node(np.uint32),
        job_previous=per_node(np.uint32),
        job_next=per_node(np.uint32),
        job_first=np.zeros(len(shop.is_chain), np.uint32),
        order=np.zeros(size, np.uint32),
        rank=per_node(np.int64),
        window=np.array([0, size]),
        queue=np.zeros(len(shop.option_time), np.uint32),
        queue_stop=np.zeros(machines, np.int64),
        load=np.zeros(machines, np.int64),
        slot=per_node(np.int64),
        taken=np.zeros(len(shop.branch_choice), np.bool_),
        marked=per_node(np.bool_),
        scratch=per_node(np.uint32),
    )


@inlined
def job_head(shop: Shop, net: Network, node: int) -> int:
    """When the node's own job lets it start."""
    head = signed(net.end[net.job_previous[node]])
    return latest_predecessor(shop, net.end, node, head) if shop.assembly else head


@inlined
def job_tail(shop: Shop, net: Network, node: int) -> int:
    tail = net.rest[net.job_next[node]]
    if shop.assembly:
        for arc in range(shop.successor_start[node], shop.successor_start[node + 1]):
            tail = max(tail, net.rest[shop.successors[arc]])
    return signed(tail)


@inlined
def may_reach(net: Network, source: int, target: int) -> bool:
    """False only where no path can lead from source to target."""
    if source == net.none or target == net.none:
        return False
    return source == target or bool(
        net.end[source] + net.time[target] <= net.end[target]
        and net.rest[target] + net.time[source] <= net.rest[source]
        and net.rank[source] < net.rank[target]
    )


@inlined
def queued(shop: Shop, net: Network, machine: int, slot: int) -> int:
    inside = shop.machine_start[machine] <= slot < net.queue_stop[machine]
    return signed(net.queue[slot]) if inside else net.none


@inlined
def is_whole(net: Network) -> bool:
    return bool(net.window[1] - net.window[0] == net.none)


@inlined
def in_window(net: Network, node: int) -> bool:
    return bool(net.window[0] <= net.rank[node] < net.window[1] and node != net.none)


@subroutine
def retime(shop: Shop, net: Network, first_rank: int, last_rank: int) -> int:
    """Recompute heads from one rank on and tails from another back.

    Return the longest path through the window, which for the whole is the makespan.
    """
    for node in net.order[first_rank : net.window[1]]:
        head = max(job_head(shop, net, node), net.end[net.machine_previous[node]])
        net.end[node] = head + net.time[node]
    for rank in range(last_rank, net.window[0] - 1, -1):
        node = net.order[rank]
        tail = max(job_tail(shop, net, node), net.rest[net.machine_next[node]])
        net.rest[node] = tail + net.time[node]
    longest = 0
    if is_whole(net):
        for machine in range(len(net.queue_stop)):
            longest = max(longest, net.end[queued(shop, net, machine, net.queue_stop[machine] - 1)])
    else:
        for node in net.order[net.window[0] : net.window[1]]:
            longest = max(longest, net.end[node] + net.rest[node] - net.time[node])
    return longest


@subroutine
def rebuild(shop: Shop, net: Network) -> int:
    """Derive everything from `order` and `option`, with the window open; return the makespan."""
    net.window[0], net.window[1] = 0, net.none
    for machine in range(len(net.queue_stop)):
        net.queue_stop[machine], net.load[machine] = shop.machine_start[machine], 0
    job_last = net.scratch
    fill(job_last, net.none)
    fill(net.job_first, net.none)
    for rank in range(net.none):
        node = net.order[rank]
        net.rank[node] = rank
        _isolate(net, node)
        option = net.option[node]
        if option != SKIPPED:
            job = shop.job[node]
            slot = net.queue_stop[shop.option_machine[option]]
            attach(shop, net, node, option, slot, job_last[job])
            job_last[job] = node
    return retime(shop, net, signed(0), net.none - 1)


@inlined
def _isolate(net: Network, node: int) -> None:
    net.machine_previous[node] = net.machine_next[node] = net.none
    net.job_previous[node] = net.job_next[node] = net.none
    net.time[node] = 0


@inlined
def detach(shop: Shop, net: Network, node: int) -> None:
    """Take a node off its machine and out of its job's chain."""
    machine = shop.option_machine[net.option[node]]
    net.queue_stop[machine] -= 1
    net.load[machine] -= net.time[node]
    for slot in range(net.slot[node], net.queue_stop[machine]):
        net.queue[slot] = net.queue[slot + 1]
        net.slot[net.queue[slot]] = slot
    net.machine_next[net.machine_previous[node]] = net.machine_next[node]
    net.machine_previous[net.machine_next[node]] = net.machine_previous[node]
    net.job_next[net.job_previous[node]] = net.job_next[node]
    net.job_previous[net.job_next[node]] = net.job_previous[node]
    if net.job_first[shop.job[node]] == node:
        net.job_first[shop.job[node]] = net.job_next[node]
    _isolate(net, node)
    net.option[node] = SKIPPED


@inlined
def attach(shop: Shop, net: Network, node: int, option: int, slot: int, job_previous: int) -> None:
    machine = shop.option_machine[option]
    before, after = queued(shop, net, machine, slot - 1), queued(shop, net, machine, slot)
    for later in range(net.queue_stop[machine], slot, -1):
        net.queue[later] = net.queue[later - 1]
        net.slot[net.queue[later]] = later
    net.queue_stop[machine] += 1
    net.load[machine] += shop.option_time[option]
    net.queue[slot], net.slot[node] = node, slot
    net.option[node], net.time[node] = option, shop.option_time[option]
    net.machine_previous[node], net.machine_next[node] = before, after
    net.machine_next[before] = net.machine_previous[after] = node
    if not shop.assembly:
        following = following_in_job(shop, net, node, job_previous)
        if job_previous == net.none:
            net.job_first[shop.job[node]] = node
        net.job_previous[node], net.job_next[node] = job_previous, following
        net.job_next[job_previous] = net.job_previous[following] = node


@inlined
def following_in_job(shop: Shop, net: Network, node: int, previous: int) -> int:
    """What follows `previous` in the job of `node`; the job's first if `previous` is none."""
    return signed(net.job_first[shop.job[node]] if previous == net.none else net.job_next[previous])


@subroutine
def put_before(shop: Shop, net: Network, source: int, target: int) -> None:
    """Mend the topological order for a new arc: what the target leads to moves past the source."""
    held, free = 0, net.rank[target]
    for rank in range(net.rank[target], net.rank[source] + 1):
        node = net.order[rank]
        follows = net.marked[net.machine_previous[node]] | net.marked[net.job_previous[node]]
        if shop.assembly:
            for arc in range(shop.predecessor_start[node], shop.predecessor_start[node + 1]):
                follows |= net.marked[shop.predecessors[arc]]
        if follows or node == target:
            net.marked[node] = True
            net.scratch[held] = node
            held += 1
        else:
            net.order[free], net.rank[node] = node, free
            free += 1
    for node in net.scratch[:held]:
        net.marked[node] = False
        net.order[free], net.rank[node] = node, free
        free += 1


@subroutine
def relocate(
    shop: Shop, net: Network, node: int, option: int, machine_previous: int, job_previous: int
) -> int:
    """Put a node after the given neighbours, which must not close a cycle; return the makespan."""
    first_rank = last_rank = net.rank[node]
    if net.option[node] != SKIPPED:
        detach(shop, net, node)
    slot = net.slot[machine_previous] + 1
    if machine_previous == net.none:
        slot = shop.machine_start[shop.option_machine[option]]
    attach(shop, net, node, option, slot, job_previous)
    for source, target in (
        (signed(machine_previous), signed(node)),
        (signed(job_previous), signed(node)),
        (signed(node), signed(net.machine_next[node])),
        (signed(node), signed(net.job_next[node])),
    ):
        if source != net.none and target != net.none and net.rank[source] > net.rank[target]:
            first_rank = min(first_rank, net.rank[target])
            last_rank = max(last_rank, net.rank[source])
            put_before(shop, net, source, target)
    return retime(shop, net, first_rank, last_rank)
