"""Raises the run's lower bound, a refuted horizon at a time."""

import numpy as np

from ippsbench import Task
from ippsbench.problem.graph import TRUNK, Graph

from ..engine.shop import Array, Shop
from ..pacing import Slices
from .probing import REFUTED, shave
from .propagation import Relaxed

# One round of edge finding costs the square of each resource's size.
_MOST_PAIRS = 60_000
# Failing to refute is slow, so shaving first tries only this share of the gap.
_FIRST_REACH = 0.15


def _relax(graph: Graph) -> Relaxed:
    time = np.where(np.array(graph.branch) == TRUNK, graph.shortest, 0)
    machine = [next(iter(options)) if len(options) == 1 else -1 for options in graph.options]
    is_resource = [not graph.assembly and not is_chain for is_chain in graph.is_chain]
    job = [len(graph.machines) + job if is_resource[job] else -1 for job in graph.job]
    holds = np.where(time > 0, [machine, job], -1)
    nodes, resources = np.nonzero(holds >= 0)[1], holds[holds >= 0]
    sizes = np.bincount(resources, minlength=len(graph.machines))
    return Relaxed(
        time=time,
        holds=holds,
        member_start=np.append(0, sizes.cumsum()),
        members=np.tile(nodes[np.argsort(resources, kind="stable")], (2, 1)),
        margin=np.zeros((2, graph.size), np.int64),
        pending=np.zeros(graph.size + 1, np.int64),
        is_pending=np.zeros(graph.size, np.bool_),
        is_stale=np.zeros(len(sizes), np.bool_),
        scratch=np.zeros((5, sizes.max() + 1), np.int64),
    )


class Shaver:
    def __init__(self, graph: Graph, shop: Shop) -> None:
        self._shop, self._relaxed, self._slices = shop, _relax(graph), Slices()
        self._saved = self._relaxed.margin.copy()
        self._known = self._saved.copy()
        """Margins that hold for every horizon up to the least that could not be refuted."""
        is_held = self._relaxed.holds[0] >= 0
        self._edges = np.flatnonzero(np.repeat(is_held, 2))
        pairs = (np.diff(self._relaxed.member_start) ** 2).sum()
        self.is_promising = bool(2 * is_held.sum() > graph.size and pairs <= _MOST_PAIRS)

    def warm_up(self) -> None:
        shave(self._shop, self._relaxed, self._saved, self._edges[:0], 0)

    def raise_bound(self, task: Task) -> None:
        """Bisect, first by propagation alone and then with shaving."""
        for edges, reach in ((self._edges[:0], 0.5), (self._edges, _FIRST_REACH)):
            self._known[:], unrefuted = 0, task.best_value or 0
            while task.lower_bound < unrefuted and not task.should_stop():
                horizon = task.lower_bound + int(reach * (unrefuted - 1 - task.lower_bound))
                if self.refutes(horizon, edges, task):
                    task.report_bound(horizon + 1)
                else:
                    self._known[:], unrefuted, reach = self._relaxed.margin, horizon, 0.5

    def refutes(self, horizon: int, edges: Array, task: Task) -> bool:
        relaxed = self._relaxed
        relaxed.margin[:], relaxed.is_pending[:] = self._known, True
        relaxed.pending[:] = np.arange(len(relaxed.pending))
        position, quiet, moved = 0, 0, 0

        def advance(count: int) -> None:
            nonlocal position, quiet, moved
            part = edges[position : position + count]
            moved = shave(self._shop, relaxed, self._saved, part, horizon)
            position = (position + len(part)) % max(1, len(edges))
            quiet = 0 if moved else quiet + len(part)

        advance(0)
        while moved != REFUTED and quiet < len(edges) and not task.should_stop():
            self._slices.run(advance)
        return moved == REFUTED
