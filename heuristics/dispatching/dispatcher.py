"""Runs dispatching rules on a shop, and holds what they know of it beforehand."""

import numpy as np

from ippsbench import Schedule
from ippsbench.problem.graph import Graph
from ippsbench.problem.objectives import Objective
from ippsbench.problem.plans import cheapest_plan

from ..engine.decoding import timetable_value
from ..engine.objectives import LEAD, Objectives, build_objectives
from ..engine.rules import RuleArrays
from ..engine.shop import Array, Shop, option_nodes
from ..engine.solutions import Solution, timed_solution
from ..engine.timelines import new_timelines
from ..engine.timetable import Timetable, new_timetable, table_placements
from ..jit import kernel
from .loop import Scoring, dispatch_all
from .queues import new_machine_queues

# Jobs are held back while a machine's queue is this long on average, since a decision reads it all.
_USUAL_QUEUE = 200
# An operation is in it once for each worker, so with workers it may be so many times as long.
_WORKERS_SEEN = 2


class ShopFacts:
    """Arrays per node, for the branches `taken`, or else for the plans with the least work.

    `price` says, for each option, how scarce its machine's time is. Its mean is 1.
    """

    def __init__(
        self,
        graph: Graph,
        shop: Shop,
        rules: RuleArrays,
        price: Array | float = 1.0,
        taken: Array | None = None,
    ) -> None:
        self.graph, self.shop, self.rules, self.node = graph, shop, rules, option_nodes(shop)
        self.price, self.taken = price, np.array([True]) if taken is None else taken
        if graph.choices and taken is None:
            work = self.least_per_node((1 + price) * shop.option_time)
            self.taken = np.array(cheapest_plan(graph, work.tolist()))
        self.is_performed = (np.diff(shop.option_start) > 0) & self.taken[shop.branch]
        self.time = np.array(graph.shortest, float) * self.is_performed
        self.unit = max(1.0, self.time.sum() / max(1, self.is_performed.sum()))
        """The time of a mean operation on its fastest machine."""
        self.work_left = self.left(self.time)
        queue = _USUAL_QUEUE * len(graph.machines)
        self.most_waiting = int(
            queue * graph.size / max(len(self.node) / _WORKERS_SEEN, graph.option_count)
        )

    def left(self, amounts: Array) -> Array:
        """For each node, the sum over itself and the later nodes of its job."""
        totals = np.cumsum(amounts, dtype=float)
        return np.asarray(totals[self.shop.job_start[1:] - 1][self.shop.job] - totals + amounts)

    def at_first_nodes(self, amounts: Array) -> Array:
        return np.asarray(amounts[self.shop.job_start[:-1]])

    def least_per_node(self, by_option: Array) -> Array:
        least = np.minimum.reduceat(np.append(by_option, np.inf), self.shop.option_start[:-1])
        return np.where(np.diff(self.shop.option_start) > 0, least, 0)


@kernel
def _value(shop: Shop, rules: RuleArrays, objectives: Objectives, table: Timetable) -> int:
    return timetable_value(shop, rules, objectives, LEAD, table)


class Dispatcher:
    """Each thread needs its own."""

    def __init__(self, facts: ShopFacts, objective: Objective) -> None:
        shop, self._facts, self._objectives = facts.shop, facts, build_objectives([objective])
        timelines = new_timelines(shop, keeps_empty_gaps=False, fills_gaps=False)
        self._table = new_timetable(shop, facts.rules, timelines)
        self._queues = new_machine_queues(shop)
        self._by_release = np.argsort(facts.rules.release, kind="stable")

    def run(self, scoring: Scoring) -> int:
        """Build a schedule, which is kept until the next run, and return its value."""
        shop, rules = self._facts.shop, self._facts.rules
        dispatch_all(shop, rules, scoring, self._by_release, self._queues, self._table)
        self._taken = scoring.taken
        self.value = _value(shop, rules, self._objectives, self._table)
        return self.value

    def solution(self) -> Solution:
        table = self._table
        has_fleet = self._facts.graph.rules.vehicles
        turn = table.bookings.trips["turn"] if table.bookings and has_fleet else None
        times = table.start, table.end, turn
        found = timed_solution(self._facts.shop, table.option, self._taken, *times)
        return found._replace(value=self.value)

    def schedule(self) -> Schedule:
        facts, table = self._facts, self._table
        return facts.graph.schedule(table_placements(facts.shop, table))
