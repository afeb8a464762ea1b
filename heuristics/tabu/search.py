"""One thread's tabu search, behind a Python face."""

import numpy as np

from ippsbench import Schedule
from ippsbench.problem.graph import Graph

from ..draws import new_state
from ..engine.decoding import Encoding
from ..engine.shop import NEVER, SKIPPED, Array, Shop, placements
from ..engine.solutions import Solution, settled, timed_solution
from .disjunctive_graph import new_network
from .iteration import DEAD_END, Tuning, new_tabu_state, restore, search
from .moves import new_tabu_memory


class TabuSearch:
    def __init__(self, graph: Graph, shop: Shop, tuning: Tuning, rng: np.random.Generator) -> None:
        self.graph, self.shop = graph, shop
        self.net, self._spare_net = new_network(shop), new_network(shop)
        self.memory = new_tabu_memory(shop, new_state(rng))
        self.state = new_tabu_state(shop, tuning)
        self.progress = self.memory.progress[0]

    @property
    def best_value(self) -> int:
        return int(self.progress["best"])

    @property
    def stall(self) -> int:
        return int(self.progress["stall"])

    @property
    def is_stuck(self) -> bool:
        """Whether its window offers no move."""
        return self.stall >= DEAD_END

    def begin(self, encoding: Encoding, option_cost: Array) -> None:
        self.memory.option_cost[:] = option_cost
        for best in (self.state.best, self.state.first_best):
            best.order[:], best.option[:], best.taken[:] = encoding
        self.progress["makespan"] = self.progress["best"] = restore(self.shop, self.net, best)
        self.progress["best_work"], self.progress["stall"] = self.net.load.sum(), 0
        self.memory.weight[:] = self.memory.option_tabu[:] = self.memory.pair_tabu[:] = 0

    def confine(self, first: int, stop: int) -> None:
        """Until the next beginning, only these ranks move, and the value is their longest path."""
        net = self.net
        net.window[:], nodes = (first, stop), net.order[first:stop]
        longest = (net.end[nodes] + net.rest[nodes] - net.time[nodes]).max()
        self.progress["makespan"] = self.progress["best"] = longest
        self.progress["stall"] = 0

    def forget_best(self) -> None:
        self.progress["best"] = NEVER

    def critical_nodes(self) -> int:
        net = self.net
        return int(np.count_nonzero(net.end + net.rest - net.time == self.progress["makespan"]))

    def tune(self, tuning: Tuning) -> None:
        self.state = self.state._replace(tuning=tuning)

    def advance(self, steps: int, patience: int, bound: int) -> int:
        return search(self.shop, self.net, self.memory, self.state, steps, patience, bound)

    def makespan_of(self, encoding: Encoding) -> int:
        return restore(self.shop, self._spare_net, encoding)

    def solution_of(self, encoding: Encoding) -> Solution:
        self.makespan_of(encoding)
        return self.last_timed()

    def last_timed(self) -> Solution:
        """The encoding that was last measured, which spares timing it again."""
        net = self._spare_net
        start, end = (net.end - net.time)[:-1], net.end[:-1]
        return timed_solution(self.shop, net.option, net.taken, start, end)

    def centred(self, encoding: Encoding) -> tuple[Encoding, int]:
        """Sorted by the middle of each node's earliest and latest time, with its makespan."""
        net, makespan = self._spare_net, self.makespan_of(encoding)
        middles = np.where(net.option == SKIPPED, -np.inf, (net.end - net.rest)[:-1])
        middles = settled(self.shop, middles)[encoding.order]
        return encoding._replace(order=encoding.order[np.argsort(middles, kind="stable")]), makespan

    def schedule_of(self, encoding: Encoding) -> Schedule:
        net = self._spare_net
        self.makespan_of(encoding)
        return self.graph.schedule(placements(self.shop, net.option, net.end - net.time))

    def best_solution(self) -> Solution:
        return self.solution_of(self.state.best)

    def best_schedule(self) -> Schedule:
        return self.schedule_of(self.state.first_best)
