"""Learns which kind of start has lately led to good schedules."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

_FIRST_SCORE, _LEARNING_RATE = 0.3, 0.3


class StartKind(NamedTuple):
    name: str
    least_score: float = 0.02
    keeps_choices: bool = False
    """Whether the search may only reorder, so that it cannot spoil a fine balance of loads."""


GREEDY = StartKind("greedy")
RULE = StartKind("a rule on balanced loads")
RELINKED = StartKind("between two elites", least_score=0.08)
REBALANCED = StartKind("an elite with its loads evened out")


class StartSelector:
    """Each is drawn in proportion to a fading mean of its rewards, and never too seldom."""

    def __init__(self) -> None:
        self._scores: dict[StartKind, float] = {}

    def draw(self, kinds: Sequence[StartKind], rng: np.random.Generator) -> StartKind:
        weights = np.array([self._scores.get(o, _FIRST_SCORE) + o.least_score for o in kinds])
        return kinds[rng.choice(len(kinds), p=weights / weights.sum())]

    def reward(self, kind: StartKind, value: int, elites: Sequence[int]) -> None:
        """Half for beating the middle elite, and half for beating the best."""
        if elites:
            amount = ((value < elites[len(elites) // 2]) + (value < elites[0])) / 2
            score = self._scores.get(kind, _FIRST_SCORE)
            self._scores[kind] = score + _LEARNING_RATE * (amount - score)
