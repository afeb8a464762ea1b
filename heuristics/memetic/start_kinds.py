"""Learns which kind of start has lately led to good schedules."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

_FIRST_MERIT, _LEARNING_RATE = 0.3, 0.3


class Origin(NamedTuple):
    name: str
    least_merit: float = 0.02
    keeps_choices: bool = False
    """Whether the walk may only reorder, so that it cannot spoil a fine balance of loads."""


GREEDY = Origin("greedy")
RULE = Origin("a rule on balanced loads")
RELINKED = Origin("between two elites", least_merit=0.08)
REBALANCED = Origin("an elite with its loads evened out")


class Origins:
    """Each is drawn in proportion to a fading mean of its rewards, and never too seldom."""

    def __init__(self) -> None:
        self._merit: dict[Origin, float] = {}

    def draw(self, origins: Sequence[Origin], rng: np.random.Generator) -> Origin:
        weights = np.array([self._merit.get(o, _FIRST_MERIT) + o.least_merit for o in origins])
        return origins[rng.choice(len(origins), p=weights / weights.sum())]

    def reward(self, origin: Origin, value: int, elites: Sequence[int]) -> None:
        """Half for beating the middle elite, and half for beating the best."""
        if elites:
            amount = ((value < elites[len(elites) // 2]) + (value < elites[0])) / 2
            merit = self._merit.get(origin, _FIRST_MERIT)
            self._merit[origin] = merit + _LEARNING_RATE * (amount - merit)
