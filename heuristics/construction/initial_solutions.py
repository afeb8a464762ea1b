"""Where the tabu search starts from: rules, balanced loads, and changes of plan.

No one setting of the relaxation suits every shop, so each use draws its own from a range.
"""

from functools import cached_property

import numpy as np

from ippsbench import Task
from ippsbench.bounds.assignment import idle_margins
from ippsbench.bounds.jobs import heads_and_tails
from ippsbench.problem.graph import Graph

from ..engine.shop import NEVER, SKIPPED, Array, Shop, option_nodes
from ..engine.solutions import Solution
from .balancer import BalanceCosts, Balancer
from .builder import LEAST_PROGRESS, MOST_WORK_LEFT, RULES, ScheduleBuilder
from .prices import Prices

# Steps of annealing for each plan or machine that is to be chosen.
_FRESH_STEPS, _REBALANCING_STEPS, _MOST_STEPS = 600, 300, 3_000_000
# A step is slower in a larger shop. For each second left, steps times nodes stay under this.
_STEP_NODES_PER_SECOND = 8e9
_PRICE_WEIGHTS = 0.5, 8.0
# For machines, the temperature is a share of the prices' weight. A plan moves many operations and
# needs more.
_MACHINE_TEMPERATURES, _PLAN_TEMPERATURES = (0.04, 0.0015), (10.0, 0.5)
_PRICE_SHARE_WITH_PLANS = 0.5
# A machine's level is up to so many mean times under the bound; a job's is a share of the best.
_MACHINE_SLACK, _JOB_LEVELS = 0.4, (0.65, 0.9)
# A rebalancing is at most this warm, from 0 for cold to 1 for a fresh start.
_REBALANCING_WARMTH = 0.6
_LOYALTY = 2.0
_FORCED_SWITCH_RATE, _FORCED_SWITCH_COST = 0.8, 100.0
_MOST_PACKING_COST = 3.0
_MOST_NODES_FOR_MARGINS = 5000


class InitialSolutions:
    def __init__(self, graph: Graph, shop: Shop, prices: Prices, rng: np.random.Generator) -> None:
        self._graph, self._shop, self._prices, self._rng = graph, shop, prices, rng
        self._builder, self._balancer = ScheduleBuilder(shop), Balancer(graph, shop, rng)
        self.is_flexible = bool((np.diff(shop.option_start) > 1).any())
        self._balanced: Solution | None = None

    def warm_up(self) -> None:
        origin = self._balancer.fastest()
        self._balancer.balanced(origin, BalanceCosts(0, 0, self._prices.by_option(), 1, 1), 1, bool)
        for rule in (MOST_WORK_LEFT, LEAST_PROGRESS):
            self._builder.by_rule(origin, rule)

    def quick(self) -> Solution:
        """With no relaxation, for the first schedule of a huge shop."""
        rule = LEAST_PROGRESS if self.is_flexible else MOST_WORK_LEFT
        return self._builder.by_rule(self._balancer.fastest(), rule, self._shop.option_time * 1.0)

    def by_rule(self, number: int, task: Task) -> Solution:
        """Every rule gets the same balanced loads, which on a large shop are slow to find."""
        self._balanced = self._balanced or self._balance_afresh(task)
        return self._builder.justified(self._builder.by_rule(self._balanced, RULES[number]))

    def fresh(self, task: Task) -> Solution:
        rule = RULES[self._rng.integers(len(RULES))]
        return self._builder.justified(self._builder.by_rule(self._balance_afresh(task), rule))

    def tightened(self, solution: Solution) -> Solution:
        """Half the time, operations may also change to machines that finish them sooner."""
        if self.is_flexible and self._rng.random() < 0.5:
            cost = self._prices.draw(self._rng, _MOST_PACKING_COST)
            return self._builder.justified(solution, cost)
        return self._builder.justified(solution)

    def rebalanced(self, origin: Solution, task: Task) -> Solution:
        """A few changes of plan or machine that even out the loads, at about the same times."""
        shop, rng, costs = self._shop, self._rng, self._draw_costs(task)
        hot = costs.cold * (costs.hot / costs.cold) ** (_REBALANCING_WARMTH * rng.random())
        costs.cost[origin.option[origin.option != SKIPPED]] -= _LOYALTY * hot * rng.random() ** 2
        if len(shop.choice_parent) and rng.random() < _FORCED_SWITCH_RATE:
            branch = rng.choice(np.flatnonzero(origin.taken)[1:])
            costs.cost[shop.branch[option_nodes(shop)] == branch] += _FORCED_SWITCH_COST
        found = self._balance(origin, costs._replace(hot=hot), _REBALANCING_STEPS, task)
        return self._builder.justified(self._builder.packed(found))

    def _balance_afresh(self, task: Task) -> Solution:
        origin = self._balancer.fastest()
        if not self._graph.has_decisions:
            return origin
        return self._balance(origin, self._draw_costs(task), _FRESH_STEPS, task)

    def _balance(self, origin: Solution, costs: BalanceCosts, effort: int, task: Task) -> Solution:
        steps = min(_MOST_STEPS, effort * self._balancer.decisions)
        if not task.budget.evaluations:
            affordable = task.seconds_left() * _STEP_NODES_PER_SECOND / self._graph.size
            steps = min(steps, 1 + int(affordable))
        return self._balancer.balanced(origin, costs, steps, task.should_stop)

    @cached_property
    def _margins(self) -> Array:
        graph = self._graph
        if graph.size > _MOST_NODES_FOR_MARGINS:
            return np.zeros(len(graph.machines))
        return np.array(idle_margins(graph, *heads_and_tails(graph), NEVER))

    def _draw_costs(self, task: Task) -> BalanceCosts:
        rng, shop, mean = self._rng, self._shop, self._balancer.mean_time
        bound, best = task.lower_bound, task.best_value or task.lower_bound
        weight = float(np.exp(rng.uniform(*np.log(_PRICE_WEIGHTS))))
        hot, cold = (weight * share for share in _MACHINE_TEMPERATURES)
        if len(shop.choice_parent):
            weight *= _PRICE_SHARE_WITH_PLANS * rng.random()
            hot, cold = _PLAN_TEMPERATURES[0], cold if self.is_flexible else _PLAN_TEMPERATURES[1]
        # Time on a machine with room to spare is free to the relaxation, but not to a schedule.
        price = self._prices.by_option()
        price = price + rng.random() ** 4 * (1 - price) * (price < 0.5)
        return BalanceCosts(
            machine_level=bound - self._margins - _MACHINE_SLACK * mean * rng.random(),
            job_level=min(bound, best * rng.uniform(*_JOB_LEVELS)),
            cost=weight * price * shop.option_time / mean,
            hot=hot,
            cold=cold,
        )
