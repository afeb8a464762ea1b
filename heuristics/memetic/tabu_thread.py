"""Search threads that use tabu search, for the makespan of a shop without further rules."""

from functools import partial
from typing import NamedTuple

import numpy as np

from ippsbench import Budget, Task

from ..construction.initial_solutions import InitialSolutions
from ..construction.prices import Prices
from ..engine.shop import SKIPPED
from ..engine.solutions import Solution
from ..pacing import searches_in
from ..tabu.iteration import Tuning
from ..tabu.search import TabuSearch
from ..tabu.windowed import FallingThreshold, WindowedTabuSearch
from .population import SharedPopulation
from .search_thread import BreedingThread, LocalSearch
from .start_kinds import GREEDY, REBALANCED, RELINKED, RULE, StartKind, StartSelector

# Where only the order is open, searches are longer and fewer, and long critical blocks need a long
# memory: the patience grows with the nodes past this many, and the tenure with the critical ones.
_NODES_AT_PATIENCE = 250
_TENURE_PER_CRITICAL_NODE, _LONGEST_TENURE = 0.1, 12
# These only size the population.
_PATIENCES_PER_SEARCH, _MOST_ELITES = 3, 24
_PROHIBITIVE = 1e18
# The share of iterations spent in windows: after windows have gained, and otherwise where only
# the order is open and where it is not.
_EAGER_SHARE, _ORDER_SHARE, _CHOICE_SHARE = 0.9, 0.8, 0.35
# A windowed search's iterations over the square of the nodes, its first acceptance threshold in
# mean operations, and what it adds to the tenure.
_WINDOWED_LENGTH, _THRESHOLDS, _WINDOWED_TENURE = 0.5, (0.3, 1.1), 2


class TabuSettings(NamedTuple):
    """What a population's tabu threads share."""

    tuning: Tuning
    patience: int
    prices: Prices
    kinds: StartSelector


def settings_for(population: SharedPopulation) -> TabuSettings:
    graph, parameters = population.graph, population.parameters
    tuning = Tuning(
        parameters.pair_tenure,
        parameters.machine_tenure,
        parameters.weight_step * graph.mean_time,
        parameters.weight_decay,
        parameters.switch_rate,
    )
    patience = parameters.patience
    if not graph.has_decisions:
        patience = max(patience, patience * graph.size // _NODES_AT_PATIENCE)
    return TabuSettings(tuning, patience, Prices(graph, population.shop), StartSelector())


def new_windowed_search(
    population: SharedPopulation, settings: TabuSettings, rng: np.random.Generator
) -> WindowedTabuSearch:
    graph, shop = population.graph, population.shop
    tabu = TabuSearch(graph, shop, settings.tuning, rng)
    initial = InitialSolutions(graph, shop, settings.prices, rng)
    draw_option_costs = partial(settings.prices.draw, rng, population.parameters.time_cost)
    return WindowedTabuSearch(tabu, initial, draw_option_costs, rng)


def new_threads(population: SharedPopulation, budget: Budget, count: int) -> list["TabuThread"]:
    settings, graph = settings_for(population), population.graph
    if graph.choices or not graph.has_decisions:
        searches = searches_in(budget, count, graph.size, _PATIENCES_PER_SEARCH * settings.patience)
        population.fit_to(searches, _MOST_ELITES)
    return [TabuThread(population, index, settings) for index in range(count)]


class TabuThread(BreedingThread):
    local_search: TabuSearch

    def __init__(self, population: SharedPopulation, index: int, settings: TabuSettings) -> None:
        super().__init__(population, index)
        self._settings = settings
        self.windowed = new_windowed_search(population, settings, self.rng)
        self.local_search, self.initial = self.windowed.tabu, self.windowed.initial
        self.draw_option_costs = self.windowed.draw_option_costs
        self._start_kind: StartKind | None = None
        self._threshold: FallingThreshold | None = None
        self._have_windows_gained = False
        self._steps = {True: 0, False: 0}
        """So far, by whether they were in windows."""

    @property
    def search(self) -> LocalSearch:
        return self.windowed if self._threshold else self.local_search

    def warm_up(self) -> None:
        self.initial.warm_up()
        self.local_search.begin(self.fresh_solution().encoding(), self.draw_option_costs())
        self.local_search.advance(1, 1, 0)

    def begin(self, task: Task) -> None:
        start, cost = self.given_start(task), self.draw_option_costs()
        tuning, self._start_kind, self._threshold = self._settings.tuning, None, None
        if start is None and self._is_time_for_windows():
            return self._begin_windowed(task)
        if start is None:
            self._start_kind = kind = self._settings.kinds.draw(self._start_kinds(task), self.rng)
            start = self._start_from(kind, task)
            if kind.keeps_choices:
                tuning, cost[:] = tuning._replace(switch_rate=0.0), _PROHIBITIVE
                cost[start.option[start.option != SKIPPED]] = 0
        self.local_search.begin(start.encoding(), cost)
        self.local_search.tune(self._with_tenure(tuning))

    def _with_tenure(self, tuning: Tuning) -> Tuning:
        if self.population.graph.has_decisions:
            return tuning
        tenure = int(_TENURE_PER_CRITICAL_NODE * self.local_search.critical_nodes()) - 1
        return tuning._replace(pair_tenure=max(tuning.pair_tenure, min(tenure, _LONGEST_TENURE)))

    def _is_time_for_windows(self) -> bool:
        share = _CHOICE_SHARE if self.population.graph.has_decisions else _ORDER_SHARE
        share = _EAGER_SHARE if self._have_windows_gained else share
        is_due = self._steps[True] <= share * sum(self._steps.values())
        return is_due and self.population.elites.is_full

    def _begin_windowed(self, task: Task) -> None:
        start = self.next_start(task)
        self.local_search.begin(start.encoding(), self.draw_option_costs())
        tuning = self._with_tenure(self._settings.tuning)
        self.local_search.tune(tuning._replace(pair_tenure=tuning.pair_tenure + _WINDOWED_TENURE))
        self.windowed.begin(start)
        graph, patience = self.population.graph, self.population.parameters.patience
        threshold = self.rng.uniform(*_THRESHOLDS) * graph.mean_time
        length = int(_WINDOWED_LENGTH * graph.size**2) + patience
        self._threshold = FallingThreshold(task, threshold, length)

    def _start_kinds(self, task: Task) -> list[StartKind]:
        is_bred = self.population.elites.is_full
        kinds = [RELINKED if is_bred else GREEDY]
        if self.population.shop.assembly or task.best is None:
            return kinds
        if not self.population.graph.has_decisions:
            return kinds if is_bred else [GREEDY, RULE]
        balanced = [RULE, REBALANCED] if is_bred else [RULE]
        fixed = [kind._replace(keeps_choices=True) for kind in balanced]
        return [*kinds, *balanced, *fixed]

    def _start_from(self, kind: StartKind, task: Task) -> Solution:
        if kind.name == RULE.name:
            return self.initial.fresh(task)
        if kind.name == REBALANCED.name:
            members = self.population.elites.members
            elite = members[int(len(members) * self.rng.random() ** 2)]
            return self.initial.rebalanced(elite, task)
        return self.next_start(task)

    def finish(self, task: Task) -> None:
        values = [member.value for member in self.population.elites.members]
        if self._threshold:
            self._have_windows_gained = self.windowed.best_value < values[0]
        elif self._start_kind:
            self._settings.kinds.reward(self._start_kind, self.local_search.best_value, values)
        super().finish(task)

    def advance(self, task: Task, steps: int) -> int:
        if self._threshold is None:
            taken = self.local_search.advance(steps, self._settings.patience, task.lower_bound)
        else:
            taken = self.windowed.advance(steps, self._threshold.threshold(task))
            self._threshold.steps_left -= taken
        self._steps[bool(self._threshold)] += taken
        return taken

    def is_search_over(self) -> bool:
        if self._threshold:
            return self._threshold.steps_left <= 0 and self.windowed.is_between_windows
        return self.local_search.stall >= self._settings.patience
