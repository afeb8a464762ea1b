"""The tabu search: each iteration moves one node of a random critical path."""

from typing import NamedTuple

import numpy as np

from ..draws import below, chance
from ..engine.alternatives import open_choice
from ..engine.decoding import Encoding, new_encoding
from ..engine.shop import SKIPPED, Array, Shop
from ..jit import copy, expanded, inlined, kernel, signed, subroutine
from .blocks import propose_block_moves
from .disjunctive_graph import Network, in_window, is_whole, queued, rebuild, relocate
from .insertion import current_job_slot, propose_machines
from .moves import ALLOWED, FORBIDDEN, TabuMemory, forget_moves, pair_slot
from .process_moves import propose_reorderings, switch_branch

# On a longer critical path, a random stretch of this many nodes is searched.
_LONGEST_STRETCH = 200
DEAD_END = 10**9


class Tuning(NamedTuple):
    pair_tenure: int
    machine_tenure: int
    weight_step: float
    weight_decay: float
    switch_rate: float


class TabuState(NamedTuple):
    tuning: Tuning
    path: Array
    best: Encoding
    """The least makespan, and at that the least work."""
    first_best: Encoding
    """The first with that makespan. It is reported, so the moment of reporting does not matter."""
    before_switch: Encoding


def new_tabu_state(shop: Shop, tuning: Tuning) -> TabuState:
    path = np.zeros(len(shop.job), np.uint32)
    return TabuState(tuning, path, *(new_encoding(shop) for _ in range(3)))


@subroutine
def _save(net: Network, target: Encoding) -> None:
    for rank in range(net.window[0], net.window[1]):
        node = target.order[rank] = net.order[rank]
        target.option[node] = net.option[node]
    copy(net.taken, target.taken, 0, len(net.taken) * is_whole(net))


@kernel
def restore(shop: Shop, net: Network, encoding: Encoding) -> int:
    for node in range(net.none):
        net.order[node], net.option[node] = encoding.order[node], encoding.option[node]
    copy(encoding.taken, net.taken, 0, len(net.taken))
    return rebuild(shop, net)


@kernel
def search(
    shop: Shop,
    net: Network,
    memory: TabuMemory,
    state: TabuState,
    steps: int,
    patience: int,
    bound: int,
) -> int:
    """Take up to `steps` steps; stop at the bound or after `patience` without gain."""
    progress = memory.progress[0]
    for step in range(steps):
        if progress["stall"] >= patience or progress["best"] <= bound:
            return step
        progress["iteration"] += 1
        progress["stall"] += 1
        path = state.path[critical_path(shop, net, memory, state.path) :]
        may_switch = len(shop.choice_parent) > 0 and is_whole(net)
        if may_switch and chance(memory.random, state.tuning.switch_rate):
            _try_switch(shop, net, memory, state, path)
        else:
            _propose_all(shop, net, memory, path)
            _make_best_move(shop, net, memory, state.tuning)
        if progress["makespan"] <= progress["best"]:
            work = _total_work(net)
            if progress["makespan"] < progress["best"]:
                progress["stall"] = 0
                _save(net, state.first_best)
                _fade(net, memory, 0.0)
            elif work >= progress["best_work"]:
                continue
            progress["best"], progress["best_work"] = progress["makespan"], work
            _save(net, state.best)
    return steps


@subroutine
def _fade(net: Network, memory: TabuMemory, factor: float) -> None:
    for node in net.order[net.window[0] : net.window[1]]:
        memory.weight[node] *= factor


@inlined
def _total_work(net: Network) -> int:
    work = 0
    for load in net.load:
        work += load
    return work


@inlined
def _end_of_path(shop: Shop, net: Network, memory: TabuMemory) -> int:
    """A critical node that no other follows in the window."""
    node, ties, longest = net.none, 0, memory.progress[0]["makespan"]
    if is_whole(net):
        for machine in range(len(net.queue_stop)):
            last = queued(shop, net, machine, net.queue_stop[machine] - 1)
            if net.end[last] == longest:
                ties += 1
                if below(memory.random, ties) == 0:
                    node = last
        return node
    for rank in range(net.window[1] - 1, net.window[0] - 1, -1):
        node = signed(net.order[rank])
        is_critical = net.end[node] + net.rest[node] - net.time[node] == longest
        if is_critical and net.option[node] != SKIPPED:
            return node
    return net.none


@inlined
def critical_path(shop: Shop, net: Network, memory: TabuMemory, path: Array) -> int:
    """Write a random critical path at the end of `path`, and return where it begins."""
    node = _end_of_path(shop, net, memory)
    position = len(path)
    while in_window(net, node):
        if net.option[node] != SKIPPED:
            position -= 1
            path[position] = node
        head = net.end[node] - net.time[node]
        if head == 0:
            break
        in_job, on_machine = signed(net.job_previous[node]), signed(net.machine_previous[node])
        if shop.assembly:
            for arc in range(shop.predecessor_start[node], shop.predecessor_start[node + 1]):
                other = signed(shop.predecessors[arc])
                if net.end[other] == head and (in_job == net.none or chance(memory.random, 0.5)):
                    in_job = other
        by_job = net.end[in_job] == head
        if by_job and net.end[on_machine] == head:
            by_job = chance(memory.random, 0.5)
        node = in_job if by_job else on_machine
    return position


@inlined
def _propose_all(shop: Shop, net: Network, memory: TabuMemory, path: Array) -> None:
    forget_moves(memory)
    first = below(memory.random, max(0, len(path) - _LONGEST_STRETCH) + 1)
    stop = min(len(path), first + _LONGEST_STRETCH)
    block_start = 0
    for position in range(len(path)):
        if position + 1 == len(path) or net.machine_next[path[position]] != path[position + 1]:
            if block_start < position and first <= position and block_start < stop:
                block = path[block_start : position + 1]
                # Where a job leads into the window or out of it, the path goes on.
                opens = block_start == 0 and _machine_sets_head(net, block[0])
                closes = position + 1 == len(path) and _machine_sets_tail(net, block[-1])
                propose_block_moves(shop, net, memory, block, opens, closes)
            block_start = position + 1
    for position in range(first, stop):
        node = signed(path[position])
        if shop.option_start[node + 1] - shop.option_start[node] > 1:
            propose_machines(shop, net, memory, node, current_job_slot(shop, net, node), 0, False)
        if not shop.assembly and not shop.is_chain[shop.job[node]]:
            # Between two machine arcs of the path, a new place in the job gains nothing.
            job = shop.job[node]
            joined_before = position > 0 and shop.job[path[position - 1]] == job
            joined_after = position + 1 < len(path) and shop.job[path[position + 1]] == job
            if joined_before or joined_after:
                propose_reorderings(shop, net, memory, node)


@inlined
def _machine_sets_head(net: Network, node: int) -> bool:
    return bool(net.end[net.machine_previous[node]] + net.time[node] == net.end[node])


@inlined
def _machine_sets_tail(net: Network, node: int) -> bool:
    return bool(net.rest[net.machine_next[node]] + net.time[node] == net.rest[node])


@expanded
def _make_best_move(shop: Shop, net: Network, memory: TabuMemory, tuning: Tuning) -> None:
    progress = memory.progress[0]
    move = memory.chosen[ALLOWED if memory.chosen[ALLOWED]["ties"] else FORBIDDEN]
    if not move["ties"]:
        # A window has no other path to try, so its search may as well end.
        progress["stall"] += 0 if is_whole(net) else DEAD_END
        return
    node, now = move["node"], progress["iteration"]
    until = now + tuning.pair_tenure + below(memory.random, tuning.pair_tenure + 1)
    if move["option"] != net.option[node]:
        tenure = tuning.machine_tenure + below(memory.random, tuning.machine_tenure + 1)
        memory.option_tabu[net.option[node]] = now + tenure
    else:
        links = net.machine_previous, net.machine_next
        _forbid_return(net, memory, links, node, move["machine_previous"], until)
    _forbid_return(net, memory, (net.job_previous, net.job_next), node, move["job_previous"], until)
    after = move["machine_previous"], move["job_previous"]
    makespan = relocate(shop, net, node, move["option"], *after)
    if makespan >= progress["makespan"]:
        memory.weight[node] += tuning.weight_step
    if now % 16 == 0:
        _fade(net, memory, tuning.weight_decay)
    progress["makespan"] = makespan


@inlined
def _forbid_return(
    net: Network,
    memory: TabuMemory,
    links: tuple[Array, Array],
    node: int,
    new_previous: int,
    until: int,
) -> None:
    """Forbid restoring the order of the node and each that it is about to pass."""
    previous, following = links
    passed = signed(node)
    if new_previous != net.none and net.rank[new_previous] > net.rank[node]:
        while passed != new_previous:
            passed = signed(following[passed])
            memory.pair_tabu[pair_slot(node, passed)] = until
    else:
        while previous[passed] != new_previous:
            passed = signed(previous[passed])
            memory.pair_tabu[pair_slot(passed, node)] = until


@expanded
def _try_switch(
    shop: Shop, net: Network, memory: TabuMemory, state: TabuState, path: Array
) -> None:
    """A switch has no cheap estimate, so it is made, and undone unless it pays in time or work."""
    branch = signed(shop.branch[path[below(memory.random, len(path))]])
    choice = shop.branch_choice[branch]
    if choice < 0:
        choice = below(memory.random, len(shop.choice_parent))
    choice = open_choice(shop, net.taken, choice, 0.5, memory.random)
    _save(net, state.before_switch)
    progress = memory.progress[0]
    work = _total_work(net)
    makespan = switch_branch(shop, net, memory, choice)
    if makespan + (_total_work(net) - work) / 2 > progress["makespan"]:
        makespan = restore(shop, net, state.before_switch)
    progress["makespan"] = makespan
