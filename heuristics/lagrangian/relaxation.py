"""The relaxation at one length of period: its value and slope, and its exact bound."""

import math
from bisect import bisect_left

import numpy as np

from ippsbench import Instance
from ippsbench.problem.objectives import Objective

from ..engine.shop import Array
from .pricing import new_tables, schedule_jobs
from .states import StateGraph

_EXACT_BELOW = 2.0**52
# Finer prices would only lengthen a certificate.
_HIGHEST_PRICE = 2.0**24


class Relaxation:
    """For a maximum, jobs have deadlines that keep it to `limit`. A value above 0 refutes that."""

    def __init__(
        self,
        instance: Instance,
        objective: Objective,
        states: StateGraph,
        period: int,
        periods: int,
    ) -> None:
        self.states, self.period, self.periods, self._kind = states, period, periods, objective.kind
        self.tables = new_tables(
            states, len(instance.machines), period, periods, self._kind.is_count
        )
        self._lateness = (
            states.head[states.state_start[1:] - 1] - np.array(objective.origins)[states.job]
        )
        self._weights = np.array(objective.weights, float)[states.job] * (not self._kind.is_max)
        self.tables.ends["lateness"] = self._lateness
        self.capacity = _uptime(instance, period, periods + 1)
        self._nodes = instance.graph.size
        self.set_limit(0)

    def set_limit(self, limit: int) -> None:
        self.tables.ends["deadline"] = np.maximum(0, limit - self._lateness) // self.period

    def _income(self, prices: Array) -> tuple[float, Array]:
        """What all machine time is worth, and how much of it each price is charged for.

        An operation may run in the period after the one that it pays for, so a period is worth the
        higher of its own price and the one before. With periods of one tick that cannot happen.
        """
        if self.period == 1:
            return float(np.vdot(prices, self.capacity[:, :-1])), self.capacity[:, :-1]
        rise = np.diff(prices, axis=1, prepend=0, append=0)
        own = self.capacity * (np.sign(rise) + 1) / 2
        own[:, 0], own[:, -1] = self.capacity[:, 0], 0
        charged = own[:, :-1] + (self.capacity - own)[:, 1:]
        return float((prices * charged).sum()), charged

    def evaluate(self, prices: Array, scale: float = 1) -> tuple[float, Array]:
        """The value, and by how much each period is overbooked. Prices are in 1 / `scale` units."""
        middle = slice(self.periods, 2 * self.periods)
        self.tables.price[:, middle], self.tables.ends["weight"] = prices, scale * self._weights
        self._spent = schedule_jobs(self.states, self.tables)
        income, charged = self._income(prices)
        return self._spent - income, self.tables.usage[:, middle] - charged

    def starts(self) -> Array:
        """Per node, its start at the last prices. One that was left out, or unpriced, is last."""
        states, delay = self.states, self.tables.arc_delay
        starts = np.full(self._nodes + 1, float(self.period * self.periods))
        used = np.flatnonzero(delay >= 0)
        starts[states.node[used]] = states.head[states.source[used]] + self.period * delay[used]
        return starts[:-1]

    def proven_by(self, prices: Array, value: float) -> tuple[int, Array, int]:
        """Round prices of about this value, and return their bound, them and their scale."""
        size = abs(value) + 2 * self.period * prices.sum() + self._weights.sum() + 1
        finest = min(_EXACT_BELOW / 4 / size, _HIGHEST_PRICE / max(prices.max(), 1e-300))
        scale = 2 ** max(0, math.floor(math.log2(finest)))
        whole = np.floor(prices * scale)
        value = self.evaluate(whole, scale)[0]
        undelayed = self.tables.at_end[:, 0].sum() * self._kind.is_max
        if max(self._spent, 2 * self.period * whole.sum(), undelayed) >= _EXACT_BELOW:
            return 0, np.zeros_like(whole), 1
        if self._kind.is_max:
            return self._least_unrefuted(self._income(whole)[0]), whole, scale
        return max(0, -(-int(value) // scale)), whole, scale

    def _least_unrefuted(self, income: float) -> int:
        jobs, first = np.arange(len(self._lateness)), int(self._lateness.max(initial=0))

        def may_hold(limit: int) -> bool:
            delays = np.minimum((limit - self._lateness) // self.period, self.periods)
            return bool(self.tables.at_end[jobs, delays].sum() <= income)

        limits = range(first, first + self.period * self.periods + 1)
        return first + bisect_left(limits, True, key=may_hold)


def _uptime(instance: Instance, period: int, periods: int) -> Array:
    """Per machine and period."""
    edges = np.arange(periods + 1) * period
    uptime = np.full((len(instance.machines), periods), period)
    for number, machine in enumerate(instance.machines):
        if windows := instance.downtime.get(machine):
            opens, closes = np.array(windows, np.int64).T
            lost, window = np.append(0, (closes - opens).cumsum()), np.searchsorted(opens, edges)
            still_down = np.maximum(0, closes[window - 1] - edges) * (window > 0)
            uptime[number] -= np.diff(lost[window] - still_down)
    return uptime.astype(float)
