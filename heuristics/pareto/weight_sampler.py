"""Draws where the next search starts, and what each objective is worth on it."""

from dataclasses import dataclass

import numpy as np

from ippsbench.problem.objectives import Objective
from ippsbench.problem.pareto import Values

from ..engine.shop import Array

_STEPS_PER_NODE = 100, 1500
# The share of moves off the critical path, which is where loads are saved.
_ANYWHERE = 0.1, 0.6
# The front's extent in each objective is this much energy.
_SPAN = 1e4
# The share of searches that push one objective and hold the others, and what a lapse costs them.
_HOLDING_SHARE, _PENALTIES = 0.5, (0.5, 4.0)
# A point from elsewhere may be timed poorly, so it gets one short search that holds its loads.
_TIMING_SHARE, _TIMING_PENALTY = 0.7, 10.0
_LASTING_PENALTY = 100.0
_LEAST_WEIGHT, _LEAST_EXTENT = 0.02, 0.01


@dataclass(frozen=True)
class SearchDirection:
    start: Values
    lead: int
    weight: Array
    penalty: Array
    steps_per_node: float
    anywhere: float


class WeightSampler:
    """The threads share one."""

    def __init__(self, objectives: tuple[Objective, ...]) -> None:
        self.objectives = objectives
        self.timed = [index for index, objective in enumerate(objectives) if objective.kind.on_jobs]
        self.leads = self.timed or [0]
        self.found: set[Values] = set()
        """The points that a search has found."""
        self._retimed: set[Values] = set()

    def holding_first(self, known: list[Values], rng: np.random.Generator) -> SearchDirection:
        """Lower the second objective from the point that is best in the first, which must hold."""
        start, steps = min(known), np.exp(rng.uniform(*np.log(_STEPS_PER_NODE)))
        per_unit = _SPAN / (1 + _LEAST_EXTENT * np.array(start))
        weight, penalty = per_unit * (_LEAST_WEIGHT, 1), per_unit * (_LASTING_PENALTY, 0)
        return SearchDirection(
            start, self.leads[-1], weight, penalty, steps, rng.uniform(*_ANYWHERE)
        )

    def draw(self, known: list[Values], rng: np.random.Generator) -> SearchDirection:
        count, points = len(self.objectives), np.array(known)
        extent = np.maximum(np.ptp(points, axis=0), 1 + _LEAST_EXTENT * points.min(axis=0))
        share, lead = rng.dirichlet(np.full(count, 0.5)), int(rng.choice(self.leads))
        start, penalty = known[(points @ (share / extent)).argmin()], np.zeros(count)
        steps, anywhere = np.exp(rng.uniform(*np.log(_STEPS_PER_NODE))), rng.uniform(*_ANYWHERE)
        untimed = [p for p in known if p not in self.found and p not in self._retimed]
        if self.timed and untimed and rng.random() < _TIMING_SHARE:
            self._retimed.add(start := untimed[rng.integers(len(untimed))])
            share, steps, anywhere = np.eye(count)[lead], _STEPS_PER_NODE[0], _ANYWHERE[0]
            penalty = (1 - share) * _TIMING_PENALTY
        elif rng.random() < _HOLDING_SHARE:
            start = start if rng.random() < 0.3 else known[rng.integers(len(known))]
            share = np.eye(count)[rng.integers(count)]
            penalty = (1 - share) * rng.uniform(*_PENALTIES)
        weight = _SPAN * (share + _LEAST_WEIGHT) / extent
        return SearchDirection(start, lead, weight, _SPAN * penalty / extent, steps, anywhere)
