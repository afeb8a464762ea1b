"""The moves that IPPS adds: reordering within a job, and switching an OR branch."""

from ..engine.alternatives import switch_plan
from ..engine.shop import SKIPPED, Array, Shop
from ..jit import inlined, signed, subroutine
from .disjunctive_graph import Network, detach, following_in_job, in_window, relocate, retime
from .insertion import JobSlot, current_job_slot, propose_machines
from .moves import ALLOWED, FORBIDDEN, TabuMemory, forget_moves, order_is_tabu

_REACH = 8


@subroutine
def _nearest_performed(net: Network, node: int, starts: Array, arcs: Array, sign: int) -> int:
    """The latest ancestor (sign 1) or earliest descendant (-1), looking through skipped nodes."""
    nearest, found = net.none, 1
    net.scratch[0] = node
    visited = 0
    while visited < found:
        current = net.scratch[visited]
        visited += 1
        for arc in range(starts[current], starts[current + 1]):
            other = signed(arcs[arc])
            if net.option[other] != SKIPPED:
                if nearest == net.none or sign * (net.rank[other] - net.rank[nearest]) > 0:
                    nearest = other
            elif not net.marked[other]:
                net.marked[other] = True
                net.scratch[found] = other
                found += 1
    for other in net.scratch[:found]:
        net.marked[other] = False
    return nearest


@inlined
def job_window(shop: Shop, net: Network, node: int) -> tuple[int, int]:
    """The two performed nodes of its job between which a node must stay."""
    return (
        _nearest_performed(net, node, shop.predecessor_start, shop.predecessors, 1),
        _nearest_performed(net, node, shop.successor_start, shop.successors, -1),
    )


@subroutine
def propose_reorderings(shop: Shop, net: Network, memory: TabuMemory, node: int) -> None:
    """Propose other places in the job, each with its best place on every machine."""
    earliest, latest = job_window(shop, net, node)
    previous, following = signed(net.job_previous[node]), signed(net.job_next[node])

    passed, head, longest, tabu = following, net.end[previous], 0, False
    for _ in range(_REACH):
        if passed == latest or not in_window(net, passed):
            break
        head = max(head, net.end[net.machine_previous[passed]]) + net.time[passed]
        longest = max(longest, head + net.rest[net.machine_next[passed]])
        tabu = tabu or order_is_tabu(memory, passed, node)
        beyond = signed(net.job_next[passed])
        job_slot = JobSlot(passed, beyond, head, net.rest[beyond])
        propose_machines(shop, net, memory, node, job_slot, longest, tabu)
        passed = beyond

    passed, tail, longest, tabu = previous, net.rest[following], 0, False
    for _ in range(_REACH):
        if passed == earliest or not in_window(net, passed):
            break
        tail = max(tail, net.rest[net.machine_next[passed]]) + net.time[passed]
        longest = max(longest, tail + net.end[net.machine_previous[passed]])
        tabu = tabu or order_is_tabu(memory, node, passed)
        beyond = signed(net.job_previous[passed])
        job_slot = JobSlot(beyond, passed, net.end[beyond], tail)
        propose_machines(shop, net, memory, node, job_slot, longest, tabu)
        passed = beyond


@subroutine
def switch_branch(shop: Shop, net: Network, memory: TabuMemory, choice: int) -> int:
    """Take another branch of a choice and insert its operations; return the makespan."""
    job = switch_plan(shop, net.taken, choice, memory.random)
    nodes = range(shop.job_start[job], shop.job_start[job + 1])
    for node in nodes:
        if net.option[node] != SKIPPED and not net.taken[shop.branch[node]]:
            detach(shop, net, node)
    makespan = retime(shop, net, signed(0), net.none - 1)
    for node in nodes:
        is_operation = shop.option_start[node] < shop.option_start[node + 1]
        if is_operation and net.option[node] == SKIPPED and net.taken[shop.branch[node]]:
            makespan = _insert(shop, net, memory, node)
    return makespan


@inlined
def _insert(shop: Shop, net: Network, memory: TabuMemory, node: int) -> int:
    forget_moves(memory)
    job_slot, latest = current_job_slot(shop, net, node), net.none
    previous = net.none
    if not shop.assembly:
        previous, latest = job_window(shop, net, node)
    while True:
        if not shop.assembly:
            following = following_in_job(shop, net, node, previous)
            job_slot = JobSlot(previous, following, net.end[previous], net.rest[following])
        propose_machines(shop, net, memory, node, job_slot, 0, False)
        if job_slot.job_next == latest:
            break
        previous = job_slot.job_next
    move = memory.chosen[ALLOWED if memory.chosen[ALLOWED]["ties"] else FORBIDDEN]
    return relocate(shop, net, node, move["option"], move["machine_previous"], move["job_previous"])
