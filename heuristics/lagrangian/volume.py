"""Barahona and Anbil's volume algorithm: it steps along a fading mean of slopes."""

import numpy as np

from ..engine.shop import Array
from .relaxation import Relaxation

# The least and the greatest weight of a new slope in the mean.
_FRESHNESS = 0.02, 0.1
_GROWTH, _SHRINKAGE, _PATIENCE = 1.2, 0.66, 6


class VolumeAscent:
    """With `keeps_mean`, prices are scaled back after each step, or they would all fall to 0."""

    def __init__(
        self, relaxation: Relaxation, prices: Array, step: float, keeps_mean: bool
    ) -> None:
        self.relaxation, self.prices = relaxation, prices
        self.step, self._keeps_mean = step, keeps_mean
        self.value, self._direction = relaxation.evaluate(prices)
        self.mean_start = relaxation.starts()
        """Per node, a fading mean of where the jobs' cheapest schedules put it."""
        self.iterations = self._failures = 0

    def advance(self) -> bool:
        """Try one step, and return whether it gained."""
        prices, mean = self.prices, self._direction
        direction = np.where((prices > 0) | (mean > 0), mean, 0)
        length = np.sqrt(np.square(direction).mean()) + 1e-300
        trial = np.maximum(0, prices + self.step / length * direction)
        if self._keeps_mean:
            trial *= prices.mean() / (trial.mean() + 1e-300)
        value, slope = self.relaxation.evaluate(trial)
        change = slope - mean
        # The weight that leaves the mean shortest, so that it points along a ridge.
        weight = np.clip(-(mean * change).sum() / (np.square(change).sum() + 1e-300), *_FRESHNESS)
        self._direction = mean + weight * change
        self.mean_start += weight * (self.relaxation.starts() - self.mean_start)
        self.iterations += 1
        if value <= self.value:
            self._failures += 1
            self.step *= 1 if self._failures % _PATIENCE else _SHRINKAGE
            return False
        self.step *= _GROWTH if (slope * direction).sum() > 0 else 1
        self.prices, self.value, self._failures = trial, value, 0
        return True
