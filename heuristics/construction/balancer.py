"""Chooses plans and machines by the assignment relaxation, behind a Python face."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ippsbench.problem.graph import Graph
from ippsbench.problem.plans import cheapest_plan

from ..draws import new_state
from ..engine.shop import SKIPPED, Array, Shop
from ..engine.solutions import Solution, settled
from .balancing import balance, new_loads

_STEPS_A_CALL = 20_000


class BalanceCosts(NamedTuple):
    """Levels are in ticks. Each option's cost, and the temperatures, are in squared mean times."""

    machine_level: Array | float
    job_level: float
    cost: Array
    hot: float
    cold: float


class Balancer:
    def __init__(self, graph: Graph, shop: Shop, rng: np.random.Generator) -> None:
        self.shop, self._loads = shop, new_loads(shop, new_state(rng))
        self._is_operation, owner = np.diff(shop.option_start) > 0, self._loads.owner
        self.decisions = len(self._loads.flexible) + len(graph.choices)
        self.mean_time = max(1.0, graph.mean_time)
        by_time = np.lexsort((rng.random(len(owner)), shop.option_time, owner))
        self._fastest = by_time[np.minimum(shop.option_start[:-1], len(by_time) - 1)]
        plan = cheapest_plan(graph, graph.shortest) if graph.choices else [True]
        self._shortest_plan = np.array(plan)

    def fastest(self) -> Solution:
        """The shortest plans on their fastest machines, in no order but that of the nodes."""
        return self._solution(np.zeros(len(self._fastest)), self._fastest, self._shortest_plan)

    def balanced(
        self, origin: Solution, costs: BalanceCosts, steps: int, should_stop: Callable[[], bool]
    ) -> Solution:
        loads, machines, unit = self._loads, len(self.shop.machine_start) - 1, self.mean_time**2
        loads.option[:] = np.where(origin.option == SKIPPED, self._fastest, origin.option)
        loads.taken[:], loads.cost[:] = origin.taken, costs.cost * unit
        loads.level[:machines], loads.level[machines:] = costs.machine_level, costs.job_level
        calls = -(-steps // _STEPS_A_CALL)
        temperatures = np.geomspace(costs.hot, costs.cold, calls + 1) * unit
        for call, (hot, cold) in enumerate(pairwise(temperatures)):
            balance(self.shop, loads, steps // calls, hot, cold, call == 0)
            if should_stop():
                break
        return self._solution(origin.moment.copy(), loads.option, loads.taken.copy())

    def _solution(self, moment: Array, option: Array, taken: Array) -> Solution:
        option = np.where(self._is_operation & taken[self.shop.branch], option, SKIPPED)
        return Solution(settled(self.shop, moment), option, taken)
