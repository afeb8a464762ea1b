"""Fits the rule of least waste to one shop, by changing a few of its weights at random."""

import numpy as np

from ..engine.shop import NEVER
from .dispatcher import Dispatcher
from .least_waste import LeastWaste, WasteWeights

_CHANGED_SHARE, _STEPS = 0.3, (0.3, 1.2)
_LEAST_WEIGHT, _GREATEST_WEIGHT = 1e-6, 1e4


class WeightSearch:
    """Threads may share one, each with its own dispatcher."""

    def __init__(self, rule: LeastWaste, weights: WasteWeights) -> None:
        self._rule, self._best, self.trials = rule, (NEVER, weights), 0

    @property
    def value(self) -> int:
        return self._best[0]

    def try_weights(self, dispatcher: Dispatcher, rng: np.random.Generator) -> int:
        """The first trial has the weights as given. The schedule stays in the dispatcher."""
        weights, is_first = self._best[1], not self.trials
        self.trials += 1
        if not is_first:
            is_changed = rng.random(len(weights)) < _CHANGED_SHARE
            factors = np.exp(rng.uniform(*_STEPS) * rng.normal(size=len(weights)) * is_changed)
            weights = WasteWeights(*np.clip(factors * weights, _LEAST_WEIGHT, _GREATEST_WEIGHT))
        value = dispatcher.run(self._rule.scoring(weights))
        if value <= self.value:
            self._best = value, weights
        return value
