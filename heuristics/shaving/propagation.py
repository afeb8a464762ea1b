"""Tightens heads and tails under a horizon, by precedence and by edge finding.

Only operations that are certain to hold a machine, or their job, count on it. Every node takes its
shortest time, or none if it may be skipped, so what fails here fails in the real shop.
"""

from typing import NamedTuple

from ..engine.shop import Array, Shop
from ..jit import inlined, signed, subroutine

HEAD, TAIL = 0, 1


class Relaxed(NamedTuple):
    time: Array
    holds: Array
    """Two rows: each node's machine and its job as resources, or -1."""
    member_start: Array
    members: Array
    """Two rows: each resource's nodes, kept in order of head and in order of tail."""
    margin: Array
    """Two rows: each node's head and tail."""
    pending: Array
    """A stack of nodes whose margins have risen. Its height is the last entry."""
    is_pending: Array
    is_stale: Array
    """Per resource."""
    scratch: Array


@inlined
def lift(relaxed: Relaxed, side: int, node: int, margin: int) -> None:
    if margin > relaxed.margin[side, node]:
        relaxed.margin[side, node] = margin
        if not relaxed.is_pending[node]:
            relaxed.is_pending[node] = True
            relaxed.pending[relaxed.pending[-1]] = node
            relaxed.pending[-1] += 1


@subroutine
def propagate(shop: Shop, relaxed: Relaxed, horizon: int) -> bool:
    """Whether the margins still fit in the horizon. Nothing is left pending either way."""
    fits, resource, quiet = True, 0, 0
    while relaxed.pending[-1] or quiet < len(relaxed.is_stale):
        if relaxed.pending[-1]:
            relaxed.pending[-1] -= 1
            node, quiet = relaxed.pending[relaxed.pending[-1]], 0
            relaxed.is_pending[node] = False
            fits = fits and _pass_on(shop, relaxed, node, horizon)
            continue
        resource, quiet = (resource + 1) % len(relaxed.is_stale), quiet + 1
        if relaxed.is_stale[resource]:
            relaxed.is_stale[resource] = False
            for side in range(2):
                fits = fits and _find_edges(relaxed, resource, side, horizon)
    return fits


@inlined
def _pass_on(shop: Shop, relaxed: Relaxed, node: int, horizon: int) -> bool:
    end = relaxed.margin[HEAD, node] + relaxed.time[node]
    rest = relaxed.margin[TAIL, node] + relaxed.time[node]
    for arc in range(shop.successor_start[node], shop.successor_start[node + 1]):
        lift(relaxed, signed(HEAD), signed(shop.successors[arc]), end)
    for arc in range(shop.predecessor_start[node], shop.predecessor_start[node + 1]):
        lift(relaxed, signed(TAIL), signed(shop.predecessors[arc]), rest)
    for kind in range(2):
        if relaxed.holds[kind, node] >= 0:
            relaxed.is_stale[relaxed.holds[kind, node]] = True
    return bool(end + relaxed.margin[TAIL, node] <= horizon)


@inlined
def _find_edges(relaxed: Relaxed, resource: int, side: int, horizon: int) -> bool:
    """A node that cannot end before some set's deadline follows that whole set.

    It is worded for heads. For tails, time runs backwards.
    """
    first = relaxed.member_start[resource]
    count = relaxed.member_start[resource + 1] - first
    nodes, scratch = relaxed.members[side], relaxed.scratch
    head, time, deadline, done, raised = scratch[0], scratch[1], scratch[2], scratch[3], scratch[4]
    _sort(nodes[first : first + count], relaxed.margin[side])
    for place in range(count):
        node = nodes[first + place]
        head[place] = raised[place] = relaxed.margin[side, node]
        time[place], deadline[place] = relaxed.time[node], horizon - relaxed.margin[1 - side, node]
    for last in range(count):
        limit, work, end = deadline[last], 0, 0
        for place in range(count - 1, -1, -1):
            if deadline[place] <= limit:
                work += time[place]
                end = max(end, head[place] + work)
            done[place] = end
        if end > limit:
            return False
        earlier = -horizon
        for place in range(count):
            if place != last and head[place] + time[place] + time[last] > limit:
                raised[place] = max(raised[place], head[last] + time[last])
            if deadline[place] <= limit:
                earlier = max(earlier, head[place] + work)
                work -= time[place]
            elif earlier + time[place] > limit:
                raised[place] = max(raised[place], end)
            elif head[place] + work + time[place] > limit:
                raised[place] = max(raised[place], done[place])
    for place in range(count):
        lift(relaxed, side, nodes[first + place], raised[place])
    return True


@inlined
def _sort(nodes: Array, key: Array) -> None:
    """By insertion, since they are nearly in order from last time."""
    for place in range(1, len(nodes)):
        node, hole = nodes[place], place
        while hole and key[nodes[hole - 1]] > key[node]:
            nodes[hole] = nodes[hole - 1]
            hole -= 1
        nodes[hole] = node
