"""How scarce each machine's time is."""

import threading

import numpy as np

from ippsbench.bounds.assignment import machine_prices
from ippsbench.problem.graph import Graph

from ..engine.shop import Array, Shop


class Prices:
    """Worked out on first use, since a huge shop should have its first schedule before that."""

    def __init__(self, graph: Graph, shop: Shop) -> None:
        self._graph, self._shop, self._lock = graph, shop, threading.Lock()
        self._by_option: Array | None = None

    def by_option(self) -> Array:
        """From 0 to 1."""
        with self._lock:
            if self._by_option is None:
                prices = np.ones(len(self._graph.machines))
                if self._graph.has_decisions:
                    prices = np.array(machine_prices(self._graph, [0] * len(prices)))
                self._by_option = (prices / prices.max())[self._shop.option_machine]
            return self._by_option

    def draw(self, rng: np.random.Generator, most: float) -> Array:
        """A cost per option. No one weight on machine time suits all shops, so it is drawn."""
        price = self.by_option()
        price = price + rng.random() ** 2 * (1 - price)
        return np.asarray(most * rng.random() * price * self._shop.option_time)
