"""A schedule in the form that searches hand to each other."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ippsbench.problem.graph import Graph, Placement
from ippsbench.problem.plans import plan_of

from ..jit import kernel
from .decoding import Encoding
from .shop import SKIPPED, Array, Shop, latest_predecessor, option_of


class Solution(NamedTuple):
    """Sorting the nodes by `moment`, the middle of each one's run, gives back the schedule."""

    moment: Array
    option: Array
    taken: Array
    # Known only once it has been timed.
    value: int = 0
    makespan: int = 0
    work: int = 0

    def encoding(self) -> Encoding:
        order = np.argsort(self.moment, kind="stable").astype(np.uint32)
        return Encoding(order, self.option, self.taken)


@kernel
def _settle(shop: Shop, moment: Array) -> None:
    """Lift each node to its predecessors, so that skipped ones too sort into a feasible order."""
    for node in range(len(moment)):
        moment[node] = latest_predecessor(shop, moment, node, moment[node])


def settled(shop: Shop, moment: Array) -> Array:
    _settle(shop, moment)
    return moment


def _keep_order(moment: Array, nodes: Array) -> None:
    """Vehicles are sent in the order of the nodes, so that order must come before their times."""
    moment[nodes] = np.sort(moment[nodes]) + np.linspace(0, 0.25, len(nodes))


def solution_from(graph: Graph, shop: Shop, placed: Iterable[Placement]) -> Solution:
    moment, option = np.zeros(graph.size), np.full(graph.size, SKIPPED, np.int64)
    nodes = []
    for own in placed:
        nodes.append(own.node)
        moment[own.node] = (own.start + graph.end_of(own)) / 2
        option[own.node] = option_of(graph, shop, own)
    if graph.rules.vehicles:
        _keep_order(moment, np.array(nodes, int))
    _settle(shop, moment)
    taken = plan_of(graph, set(np.flatnonzero(option != SKIPPED).tolist()))
    return Solution(moment, option, np.array(taken))


def timed_solution(
    shop: Shop, option: Array, taken: Array, start: Array, end: Array, turn: Array | None = None
) -> Solution:
    """Its value is its makespan. The times of skipped nodes are ignored.

    With a fleet, `turn` must give each node's place in the order in which they were timed.
    """
    is_performed = option != SKIPPED
    makespan, work = int((end * is_performed).max()), shop.option_time[option[is_performed]].sum()
    moment = is_performed * (start + end) / 2
    if turn is not None:
        nodes = np.flatnonzero(is_performed)
        _keep_order(moment, nodes[np.argsort(turn[nodes])])
    return Solution(
        settled(shop, moment), option.copy(), taken.copy(), makespan, makespan, int(work)
    )
