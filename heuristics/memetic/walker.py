"""One thread's tabu search, behind a Python face."""

import numpy as np

from ippsbench import Schedule
from ippsbench.problem.graph import Graph

from ..draws import new_state
from ..shop import Array, Shop, placements
from .disjunctive_graph import new_network
from .elites import Solution, settled
from .moves import new_judge
from .tabu import Tuning, new_walk, restore, search


class Walker:
    def __init__(self, graph: Graph, shop: Shop, tuning: Tuning, rng: np.random.Generator) -> None:
        self.graph, self.shop = graph, shop
        self.net, self._spare_net = new_network(shop), new_network(shop)
        self.judge = new_judge(shop, new_state(rng))
        self.walk = new_walk(self.net, tuning)
        self.progress = self.judge.progress[0]

    @property
    def best_value(self) -> int:
        return int(self.progress["best"])

    @property
    def stall(self) -> int:
        return int(self.progress["stall"])

    def begin(self, solution: Solution, option_cost: Array) -> None:
        self.judge.option_cost[:] = option_cost
        net, order = self.net, np.argsort(solution.moment, kind="stable")
        for best in (self.walk.best, self.walk.first_best):
            best.order[:], best.option[:], best.taken[:] = order, solution.option, solution.taken
        self.progress["makespan"] = self.progress["best"] = restore(self.shop, net, best)
        self.progress["best_work"], self.progress["stall"] = net.time.sum(), 0
        self.judge.weight[:] = self.judge.option_tabu[:] = self.judge.pair_tabu[:] = 0

    def advance(self, steps: int, patience: int, bound: int) -> int:
        return search(self.shop, self.net, self.judge, self.walk, steps, patience, bound)

    def best_solution(self) -> Solution:
        net = self._spare_net
        makespan = restore(self.shop, net, self.walk.best)
        moment, work = settled(self.shop, (net.end - net.time / 2)[:-1]), int(net.time.sum())
        return Solution(moment, net.option.copy(), net.taken.copy(), makespan, makespan, work)

    def best_schedule(self) -> Schedule:
        net = self._spare_net
        restore(self.shop, net, self.walk.first_best)
        return self.graph.schedule(placements(self.shop, net.option, net.end))
