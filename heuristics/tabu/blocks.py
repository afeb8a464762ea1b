"""Moves within a critical block: to either end of it, and from either end into it."""

from ..engine.shop import Array, Shop
from ..jit import inlined, signed, subroutine, truth
from .disjunctive_graph import Network, job_head, job_tail
from .insertion import may_reach_predecessor, successor_may_reach
from .moves import TabuMemory, order_is_tabu, propose

# Keeps a long block from costing its length squared.
_REACH = 24


@inlined
def propose_block_moves(
    shop: Shop, net: Network, memory: TabuMemory, block: Array, opens_path: bool, closes_path: bool
) -> None:
    """Only a new first or last node can shorten a block, and not at the path's own ends."""
    last = len(block) - 1
    if not opens_path:
        _slide_later(shop, net, memory, block[: _REACH + 1], anywhere=truth(True))
        for position in range(2, min(last, _REACH) + 1):
            _slide_earlier(shop, net, memory, block[: position + 1], anywhere=truth(False))
    if not closes_path and (opens_path or last > 1):
        nearest = max(0, last - _REACH)
        _slide_earlier(shop, net, memory, block[nearest:], anywhere=truth(True))
        for position in range(nearest, last - 1):
            _slide_later(shop, net, memory, block[position:], anywhere=truth(False))


@subroutine
def _slide_later(
    shop: Shop, net: Network, memory: TabuMemory, stretch: Array, anywhere: bool
) -> None:
    """Move the stretch's first node past the others, to its end or to any place on the way."""
    node = signed(stretch[0])
    head, tail = job_head(shop, net, node), job_tail(shop, net, node)
    machine_free, longest, tabu = net.end[net.machine_previous[node]], 0, False
    for passed in stretch[1:]:
        if successor_may_reach(shop, net, node, net.job_next[node], passed):
            return
        machine_free = max(machine_free, job_head(shop, net, passed)) + net.time[passed]
        longest = max(longest, machine_free + job_tail(shop, net, passed))
        tabu = tabu or order_is_tabu(memory, passed, node)
        if anywhere or passed == stretch[-1]:
            through = max(head, machine_free) + max(tail, net.rest[net.machine_next[passed]])
            move = node, net.option[node], signed(passed), signed(net.job_previous[node])
            propose(memory, move, max(longest, through + net.time[node]), memory.weight[node], tabu)


@subroutine
def _slide_earlier(
    shop: Shop, net: Network, memory: TabuMemory, stretch: Array, anywhere: bool
) -> None:
    """The mirror image: move the stretch's last node in front of the others."""
    node = signed(stretch[-1])
    head, tail = job_head(shop, net, node), job_tail(shop, net, node)
    machine_rest, longest, tabu = net.rest[net.machine_next[node]], 0, False
    for position in range(len(stretch) - 2, -1, -1):
        passed = stretch[position]
        if may_reach_predecessor(shop, net, passed, node, net.job_previous[node]):
            return
        machine_rest = max(machine_rest, job_tail(shop, net, passed)) + net.time[passed]
        longest = max(longest, machine_rest + job_head(shop, net, passed))
        tabu = tabu or order_is_tabu(memory, node, passed)
        if anywhere or position == 0:
            before = signed(net.machine_previous[passed])
            through = max(head, net.end[before]) + max(tail, machine_rest)
            move = node, net.option[node], before, signed(net.job_previous[node])
            propose(memory, move, max(longest, through + net.time[node]), memory.weight[node], tabu)
