"""Lanes that walk by tabu search, for the makespan of a shop without further rules."""

from typing import NamedTuple

from ippsbench import Budget, Task

from ..construction.initial_solutions import Starter
from ..construction.prices import Prices
from ..engine.shop import SKIPPED, Array
from ..engine.solutions import Solution
from ..tabu.iteration import Tuning
from ..tabu.search import Walker
from ..tabu.windowed import Cooling, Drift
from .elites import Elites
from .search_thread import Colony, Lane, LocalSearch, population_for, walks_in
from .start_kinds import GREEDY, REBALANCED, RELINKED, RULE, Origin, Origins

# Where only the order is open, walks are longer and fewer, and long critical blocks need a long
# memory: the patience grows with the nodes past this many, and the tenure with the critical ones.
_NODES_AT_PATIENCE = 250
_TENURE_PER_CRITICAL_NODE, _LONGEST_TENURE = 0.1, 12
# These only size the population.
_PATIENCES_PER_WALK, _MOST_ELITES = 3, 24
_PROHIBITIVE = 1e18
# The share of iterations that drift: after a drift that gained, and otherwise where only the order
# is open and where it is not.
_EAGER_SHARE, _ORDER_SHARE, _CHOICE_SHARE = 0.9, 0.8, 0.35
# A drift's iterations over the square of the nodes, its first leeway in mean operations, and what
# it adds to the tenure.
_DRIFT_LENGTH, _LEEWAYS, _DRIFT_TENURE = 0.5, (0.3, 1.1), 2


class Style(NamedTuple):
    """What a colony's tabu lanes share."""

    tuning: Tuning
    patience: int
    prices: Prices
    origins: Origins
    mean_time: float


def style_for(colony: Colony) -> Style:
    graph, parameters = colony.graph, colony.parameters
    mean_time = sum(graph.shortest) / graph.size
    tuning = Tuning(
        parameters.pair_tenure,
        parameters.machine_tenure,
        parameters.weight_step * mean_time,
        parameters.weight_decay,
        parameters.switch_rate,
    )
    patience = parameters.patience
    if not graph.has_decisions:
        patience = max(patience, patience * graph.size // _NODES_AT_PATIENCE)
    return Style(tuning, patience, Prices(graph, colony.shop), Origins(), mean_time)


def new_lanes(colony: Colony, budget: Budget, count: int) -> list["TabuLane"]:
    style, parameters = style_for(colony), colony.parameters
    if parameters.population is None and (colony.graph.choices or not colony.graph.has_decisions):
        walks = walks_in(budget, count, colony.graph.size, _PATIENCES_PER_WALK * style.patience)
        colony.elites = Elites(population_for(walks, _MOST_ELITES), parameters.spacing)
    return [TabuLane(colony, index, style) for index in range(count)]


class TabuLane(Lane):
    walker: Walker

    def __init__(self, colony: Colony, index: int, style: Style) -> None:
        super().__init__(colony, index)
        self.walker = Walker(colony.graph, colony.shop, style.tuning, self.rng)
        self.starter = Starter(colony.graph, colony.shop, style.prices, self.rng)
        self._style = style
        self.drift = Drift(self.walker, self.starter, self.draw_option_costs, self.rng)
        self._origin: Origin | None = None
        self._cooling: Cooling | None = None
        self._has_drift_gained = False
        self._steps = {True: 0, False: 0}
        """So far, by whether they drifted."""

    @property
    def search(self) -> LocalSearch:
        return self.drift if self._cooling else self.walker

    def rehearse(self) -> None:
        self.starter.rehearse()
        self.walker.begin(self.fresh_solution(), self.draw_option_costs())
        self.walker.advance(1, 1, 0)

    def begin(self, task: Task) -> None:
        self._origin, start, cost = None, self.outside_start(task), self.draw_option_costs()
        tuning, self._cooling = self._style.tuning, None
        if start is None and self._is_time_to_drift():
            return self._begin_drift(task)
        if start is None:
            self._origin = origin = self._style.origins.draw(self._origins(task), self.rng)
            start = self._start_from(origin, task)
            if origin.keeps_choices:
                tuning, cost[:] = tuning._replace(switch_rate=0.0), _PROHIBITIVE
                cost[start.option[start.option != SKIPPED]] = 0
        self.walker.begin(start, cost)
        self.walker.tune(self._with_tenure(tuning))

    def _with_tenure(self, tuning: Tuning) -> Tuning:
        if self.colony.graph.has_decisions:
            return tuning
        tenure = int(_TENURE_PER_CRITICAL_NODE * self.walker.critical_nodes()) - 1
        return tuning._replace(pair_tenure=max(tuning.pair_tenure, min(tenure, _LONGEST_TENURE)))

    def _is_time_to_drift(self) -> bool:
        share = _CHOICE_SHARE if self.colony.graph.has_decisions else _ORDER_SHARE
        share = _EAGER_SHARE if self._has_drift_gained else share
        return self.colony.elites.is_full and self._steps[True] <= share * sum(self._steps.values())

    def _begin_drift(self, task: Task) -> None:
        start = self.next_start(task)
        self.walker.begin(start, self.draw_option_costs())
        tuning = self._with_tenure(self._style.tuning)
        self.walker.tune(tuning._replace(pair_tenure=tuning.pair_tenure + _DRIFT_TENURE))
        self.drift.begin(start)
        leeway = self.rng.uniform(*_LEEWAYS) * self._style.mean_time
        length = int(_DRIFT_LENGTH * self.colony.graph.size**2) + self.colony.parameters.patience
        self._cooling = Cooling(task, leeway, length)

    def _origins(self, task: Task) -> list[Origin]:
        is_bred = self.colony.elites.is_full
        origins = [RELINKED if is_bred else GREEDY]
        if self.colony.shop.assembly or task.best is None:
            return origins
        if not self.colony.graph.has_decisions:
            return origins if is_bred else [GREEDY, RULE]
        balanced = [RULE, REBALANCED] if is_bred else [RULE]
        fixed = [origin._replace(keeps_choices=True) for origin in balanced]
        return [*origins, *balanced, *fixed]

    def _start_from(self, origin: Origin, task: Task) -> Solution:
        if origin.name == RULE.name:
            return self.starter.fresh(task)
        if origin.name == REBALANCED.name:
            members = self.colony.elites.members
            return self.starter.rebalanced(
                members[int(len(members) * self.rng.random() ** 2)], task
            )
        return self.next_start(task)

    def finish(self, task: Task) -> None:
        values = [member.value for member in self.colony.elites.members]
        if self._cooling:
            self._has_drift_gained = self.drift.best_value < values[0]
        elif self._origin:
            self._style.origins.reward(self._origin, self.walker.best_value, values)
        super().finish(task)

    def advance(self, task: Task, steps: int) -> int:
        if self._cooling is None:
            taken = self.walker.advance(steps, self._style.patience, task.lower_bound)
        else:
            taken = self.drift.advance(steps, self._cooling.leeway(task))
            self._cooling.steps_left -= taken
        self._steps[bool(self._cooling)] += taken
        return taken

    def is_walk_over(self) -> bool:
        if self._cooling:
            return self._cooling.steps_left <= 0 and self.drift.is_between_bursts
        return self.walker.stall >= self._style.patience

    def draw_option_costs(self) -> Array:
        return self._style.prices.draw(self.rng, self.colony.parameters.time_cost)
