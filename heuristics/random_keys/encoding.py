"""Finds the row of keys that stands for a schedule, the reverse of `decoding`."""

from collections.abc import Sequence

import numpy as np

from ippsbench.problem.graph import Graph, Placement
from ippsbench.problem.plans import plan_of
from ippsbench.problem.rules.workers import NOBODY

from ..engine.shop import Array, Shop, option_of
from .decoding import KeyReader

# Each key is put in the middle of its range, so that a small change leaves its meaning alone.
_MIDDLE = 0.5


def order_keys(graph: Graph, reader: KeyReader, placed: Sequence[Placement]) -> Array:
    """The placements are in order of time. What is left out follows its predecessors."""
    keys = np.full(graph.size, np.nan)
    keys[[own.node for own in placed]] = (np.arange(len(placed)) + _MIDDLE) / max(1, len(placed))
    for node in np.flatnonzero(np.isnan(keys)):
        keys[node] = keys[graph.predecessors[node]].max(initial=0)
    return keys[reader.operations]


def machine_keys(graph: Graph, shop: Shop, reader: KeyReader, placed: Sequence[Placement]) -> Array:
    ranks, places = np.zeros(graph.size), np.argsort(reader.by_time)
    for own in placed:
        ranks[own.node] = places[option_of(graph, shop, own)] - shop.option_start[own.node]
    keys: Array = (ranks[reader.flexible] + _MIDDLE) / np.diff(shop.option_start)[reader.flexible]
    return keys


def plan_keys(graph: Graph, placed: Sequence[Placement]) -> list[float]:
    taken = plan_of(graph, {own.node for own in placed})
    picks = ([taken[branch] for branch in choice.branches] for choice in graph.choices)
    return [(int(np.argmax(own)) + _MIDDLE) / len(own) for own in picks]


def trip_keys(graph: Graph, reader: KeyReader, placed: Sequence[Placement]) -> Array:
    """The reader must just have decoded the other keys, which give each node its turn.

    Each trip is made after the turn of the last operation that starts by its departure.
    """
    turn, starts = np.argsort(reader.encoding.order), [own.start for own in placed]
    last_turn, earlier = dict[int, int](), {}
    for own in placed:
        job = graph.job[own.node]
        earlier[own.node], last_turn[job] = last_turn.get(job, -1), turn[own.node]
    keys = np.tile([1.0, 0.0], (graph.size, 1))
    trips = sorted((own for own in placed if own.vehicle != NOBODY), key=lambda own: own.departure)
    for rank, own in enumerate(trips):
        started = int(np.searchsorted(starts, own.departure, "right"))
        moment = (turn[placed[started - 1].node] if started else -1) + (rank + _MIDDLE) / len(trips)
        share = (moment - earlier[own.node]) / (turn[own.node] - earlier[own.node])
        keys[own.node] = min(share, 1), 0.5 + (own.vehicle + _MIDDLE) / (2 * graph.rules.vehicles)
    return keys[reader.operations].ravel()
