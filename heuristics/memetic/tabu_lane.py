"""Lanes that walk by tabu search, for the makespan of a shop without further rules."""

import numpy as np

from ippsbench import Task
from ippsbench.bounds.assignment import machine_prices

from ..shop import Array
from .lanes import Colony, Lane
from .tabu import Tuning
from .walker import Walker


def new_lanes(colony: Colony, count: int) -> list["TabuLane"]:
    graph, parameters = colony.graph, colony.parameters
    tuning = Tuning(
        parameters.pair_tenure,
        parameters.machine_tenure,
        parameters.weight_step * sum(graph.shortest) / graph.size,
        parameters.weight_decay,
        parameters.switch_rate,
    )
    prices = np.array(machine_prices(graph, [0] * len(graph.machines)))
    option_price = (prices / prices.max())[colony.shop.option_machine]
    return [TabuLane(colony, index, tuning, option_price) for index in range(count)]


class TabuLane(Lane):
    walker: Walker

    def __init__(self, colony: Colony, index: int, tuning: Tuning, option_price: Array) -> None:
        super().__init__(colony, index)
        self.walker = Walker(colony.graph, colony.shop, tuning, self.rng)
        self._option_price = option_price

    def rehearse(self) -> None:
        self.walker.begin(self.fresh_solution(), self.draw_option_costs())
        self.walker.advance(1, 1, 0)

    def begin(self, task: Task) -> None:
        self.walker.begin(self.next_start(task), self.draw_option_costs())

    def advance(self, task: Task, steps: int) -> int:
        return self.walker.advance(steps, self.colony.parameters.patience, task.lower_bound)

    def is_walk_over(self) -> bool:
        return self.walker.stall >= self.colony.parameters.patience

    def draw_option_costs(self) -> Array:
        """No one weight on machine time suits every shop, so each walk draws its own."""
        price = self._option_price + self.rng.random() ** 2 * (1 - self._option_price)
        weight = self.colony.parameters.time_cost * self.rng.random()
        return np.asarray(weight * price * self.colony.shop.option_time)
