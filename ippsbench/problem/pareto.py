"""A Pareto front, and where further points could still lie.

A box is a corner, and stands for all values that are below it in every objective. What no point
dominates is a union of such boxes, so a front is complete once each is proven to be empty.
"""

from collections.abc import Sequence
from operator import lt
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ippsbench.problem.schedule import Schedule

Values = tuple[int, ...]
NO_LIMIT = 2**62


def is_covered(rows: NDArray[Any], by: NDArray[Any]) -> NDArray[np.bool_]:
    """For each row, whether one of `by` is no worse in every objective."""
    return np.asarray(np.any(np.all(by[None] <= rows[:, None], axis=2), axis=1))


def is_inside(rows: NDArray[Any], boxes: NDArray[Any]) -> NDArray[np.bool_]:
    """For each row, whether it passes none of the limits of one of the boxes."""
    return is_covered(-rows, -boxes)


class Frontier:
    """Each change replaces an attribute whole, so that other threads may read without a lock."""

    def __init__(self, objectives: int) -> None:
        self.points: dict[Values, Schedule] = {}
        self.values = self.empty = np.zeros((0, objectives), np.int64)
        self.open = np.full((1, objectives), NO_LIMIT, np.int64)
        self.region: Values = (NO_LIMIT,) * objectives
        """The box in which points are wanted."""

    def confine(self, region: Values) -> None:
        """Before there are any points."""
        self.region, self.open = region, np.minimum(self.open, region)

    @property
    def is_confined(self) -> bool:
        return min(self.region) < NO_LIMIT

    @property
    def is_complete(self) -> bool:
        return not len(self.open)

    def admits(self, values: Values) -> bool:
        is_wanted = all(map(lt, values, self.region))
        return is_wanted and not (self.values <= values).all(axis=1).any()

    def add(self, values: Values, schedule: Schedule) -> None:
        if not self.admits(values):
            return
        stays, points = ~(self.values >= values).all(axis=1), dict(self.points)
        for beaten in self.values[~stays].tolist():
            del points[tuple(beaten)]
        self.points = points | {values: schedule}
        self.values = np.vstack([self.values[stays], values])
        self._split_boxes(values)

    def _split_boxes(self, values: Values) -> None:
        holds = (self.open > values).all(axis=1)
        kept, axes = self.open[~holds], np.eye(len(values), dtype=bool)
        parts = np.unique(
            np.where(axes, values, self.open[holds][:, None]).reshape(-1, len(values)), axis=0
        )
        is_largest = (parts[:, None] <= parts[None]).all(axis=2).sum(axis=1) == 1
        is_needed = is_largest & ~is_inside(parts, kept) & ~is_inside(parts, self.empty)
        self.open = np.vstack([kept, parts[is_needed]])

    def is_known_empty(self, box: Sequence[int]) -> bool:
        return bool((self.empty >= box).all(axis=1).any())

    def rule_out(self, box: Sequence[int]) -> None:
        if not self.is_known_empty(box):
            self.empty = np.vstack([self.empty[~(self.empty <= box).all(axis=1)], box])
            self.open = self.open[~(self.open <= box).all(axis=1)]

    def least(self, box: Sequence[int], objective: int) -> int:
        """What is proven of one objective within the box's limits on the others."""
        spans = np.delete(self.empty >= box, objective, axis=1).all(axis=1)
        return int(self.empty[spans, objective].max(initial=0))

    def refuting_point(self) -> Values | None:
        """One that lies in a box which was said to be empty."""
        inside = self.values[is_inside(self.values + 1, self.empty)]
        return tuple(inside[0].tolist()) if len(inside) else None


def with_limit(box: Sequence[int], objective: int, limit: int) -> Values:
    return (*box[:objective], limit, *box[objective + 1 :])
