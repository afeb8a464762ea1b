"""Shaving: if a node cannot start within some time of its head, its head rises by that much."""

from ..engine.shop import Array, Shop
from ..jit import kernel, signed, subroutine
from .propagation import Relaxed, lift, propagate

REFUTED = -1


@subroutine
def _may_stay(
    shop: Shop, relaxed: Relaxed, saved: Array, edge: int, slack: int, horizon: int
) -> bool:
    """Whether a node may lie within `slack` of one edge of its window. The margins are put back."""
    node, side = edge >> 1, edge & 1
    lift(relaxed, 1 - side, node, horizon - relaxed.time[node] - relaxed.margin[side, node] - slack)
    fits = propagate(shop, relaxed, horizon)
    for other in range(len(relaxed.time)):
        relaxed.margin[0, other], relaxed.margin[1, other] = saved[0, other], saved[1, other]
    return fits


@kernel
def shave(shop: Shop, relaxed: Relaxed, saved: Array, edges: Array, horizon: int) -> int:
    """Probe these edges, each twice a node plus a side. Return how many moved, or REFUTED."""
    moved, margin = 0, relaxed.margin
    if not propagate(shop, relaxed, horizon):
        return REFUTED
    for edge in edges:
        node, side = edge >> 1, edge & 1
        for other in range(len(relaxed.time)):
            saved[0, other], saved[1, other] = margin[0, other], margin[1, other]
        impossible, possible = -1, horizon - relaxed.time[node] - margin[0, node] - margin[1, node]
        slack = signed(0)
        while possible - impossible > 1:
            if _may_stay(shop, relaxed, saved, edge, slack, horizon):
                possible = slack
            else:
                impossible = slack
            slack = (impossible + possible) >> 1
        if impossible >= 0:
            moved += 1
            lift(relaxed, side, node, margin[side, node] + impossible + 1)
            if not propagate(shop, relaxed, horizon):
                return REFUTED
    return moved
