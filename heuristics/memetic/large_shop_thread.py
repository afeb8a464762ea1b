"""Search threads for a large shop with rules or due dates: dispatching, and then annealing."""

import threading
from abc import abstractmethod
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ippsbench import Budget, Schedule, Task
from ippsbench.bounds.fleet import fleet_bound

from ..construction.balancer import BalanceCosts, Balancer
from ..construction.prices import Prices
from ..dispatching import textbook
from ..dispatching.dispatcher import Dispatcher, ShopFacts
from ..dispatching.least_waste import LeastWaste, default_scoring, default_weights, guided_weights
from ..dispatching.named_rules import named_rules
from ..dispatching.weight_search import WeightSearch
from ..draws import generator
from ..engine.rules import build_rules
from ..engine.shop import NEVER, Array
from ..engine.solutions import Solution
from ..pacing import Reporter, searches_in, share_left, spend
from ..windows.annealer import KNOWN_RULES, SharedOrder, WindowAnnealer
from .population import SharedPopulation
from .search_thread import SearchThread, wait_for_first_schedule
from .whole_annealer import WholeAnnealer

SMALLEST_SHOP, _MOST_SEARCHES = 500, 100
# With fewer jobs to a machine, a maximum hangs on single paths, which a window sees too little of.
_JOBS_PER_MACHINE, _SMALLEST_SPARSE_SHOP = 2.5, 2500
_BALANCING_STEPS, _MOST_BALANCING_STEPS, _BALANCING_TEMPERATURES = 100, 1_000_000, (10.0, 0.5)
# A search over the rule's weights ends after this share of the budget, or so many trials.
_WEIGHTS_SHARE, _MOST_TRIALS = 0.06, 1000
# Without windows annealing is slower, so the rule pays on smaller shops and is fitted for longer.
_SMALLEST_WITHOUT_WINDOWS, _MOST_SEARCHES_WITHOUT_WINDOWS, _WEIGHTS_SHARE_PER_NODE = 150, 1000, 3e-4
# Where the fleet is the bottleneck, annealing from a rule's schedule ends worse than from scratch.
_MOST_FLEET_SEARCHES = 2


def smallest_shop(rules: frozenset[str]) -> int:
    return SMALLEST_SHOP if rules <= KNOWN_RULES else _SMALLEST_WITHOUT_WINDOWS


def suits(population: SharedPopulation, budget: Budget, threads: int) -> bool:
    """Whether this is likely to do better than a population of annealed schedules."""
    graph, kind, jobs = population.graph, population.objective.kind, len(population.shop.is_chain)
    if not kind.on_jobs or graph.size < smallest_shop(graph.rules.in_force):
        return False
    searches = searches_in(budget, threads, graph.size, graph.size**2)
    if not graph.rules.in_force <= KNOWN_RULES:
        load = sum(graph.shortest) / len(graph.machines)
        is_fleet_bound = graph.rules.vehicles and kind.is_max and fleet_bound(graph) > load
        return searches < (
            _MOST_FLEET_SEARCHES if is_fleet_bound else _MOST_SEARCHES_WITHOUT_WINDOWS
        )
    if kind.is_max and jobs < _JOBS_PER_MACHINE * len(graph.machines):
        return graph.size >= _SMALLEST_SPARSE_SHOP
    # The windows change neither a plan nor a job's order, which a long budget has the time for.
    is_fixed = all(map(graph.is_fixed_route, range(jobs)))
    return is_fixed or searches < _MOST_SEARCHES


def new_threads(
    population: SharedPopulation, budget: Budget, count: int
) -> Sequence["LargeShopThread"]:
    shared = _SharedSearch(population)
    if not shared.has_windows:
        return [WholeShopThread(population, index, shared, budget) for index in range(count)]
    threads = [WindowThread(population, index, shared) for index in range(count)]
    for thread in threads:
        thread.annealer.fit_to(budget, count)
    return threads


class _SharedSearch:
    def __init__(self, population: SharedPopulation) -> None:
        self.population, graph = population, population.graph
        self.facts = ShopFacts(graph, population.shop, build_rules(graph))
        self.reporter, self._lock = Reporter(), threading.Lock()
        self.order: SharedOrder | None = None
        self.starts = 0
        """How often a rule or another method has given a better schedule."""
        self.has_windows = graph.rules.in_force <= KNOWN_RULES
        self._weights_share = (
            _WEIGHTS_SHARE if self.has_windows else _WEIGHTS_SHARE_PER_NODE * graph.size
        )
        self._weight_search: tuple[WeightSearch, float] | None = None
        """With the share of the budget that will be left when it ends."""
        self._guide: Array | None = None
        self._priced: ShopFacts | None = None

    @property
    def best_value(self) -> int:
        return NEVER if self.order is None else self.order.best_value

    def offer(
        self, value: int, solution: Callable[[], Solution], is_new_start: bool = True
    ) -> None:
        """The windows start again from any schedule that is better than they have reached."""
        if value < self.best_value:
            order = SharedOrder(
                self.population.graph, self.population.shop, solution()._replace(value=value)
            )
            with self._lock:
                if value < self.best_value:
                    self.order, self.starts = order, self.starts + is_new_start

    def weight_search(self, task: Task) -> WeightSearch | None:
        """The one that is under way. Another begins when start times come from the lower bound."""
        guide, objective = self.population.relaxed_starts, self.population.objective
        with self._lock:
            if self._weight_search is None or guide is not self._guide:
                weights = default_weights(objective) if guide is None else guided_weights(objective)
                rule = LeastWaste(self._priced_facts(task), objective, guide)
                self._weight_search = (
                    WeightSearch(rule, weights),
                    share_left(task) - self._weights_share,
                )
                self._guide = guide
            search, last_share = self._weight_search
        return search if search.trials < _MOST_TRIALS and share_left(task) > last_share else None

    def _priced_facts(self, task: Task) -> ShopFacts:
        """With the machines' prices, and with balanced plans if the rule does better on those."""
        if self._priced is None:
            facts, objective = self.facts, self.population.objective
            price = Prices(facts.graph, facts.shop).by_option()
            plans = [None, self.balanced_plans(task.should_stop)] if facts.graph.choices else [None]
            shop = facts.graph, facts.shop, facts.rules
            candidates = [ShopFacts(*shop, price / price.mean(), taken) for taken in plans]

            def value(own: ShopFacts) -> int:
                return Dispatcher(own, objective).run(default_scoring(own, objective))

            self._priced = min(candidates, key=value) if candidates[1:] else candidates[0]
        return self._priced

    def balanced_plans(self, should_stop: Callable[[], bool]) -> Array:
        """Prices alone cannot find them, as like jobs would all take the same plan."""
        graph, shop = self.facts.graph, self.facts.shop
        balancer = Balancer(graph, shop, generator(self.population.seed))
        level, free = self.facts.time.sum() / len(graph.machines), np.zeros(len(shop.option_time))
        costs = BalanceCosts(level, NEVER, free, *_BALANCING_TEMPERATURES)
        steps = min(_BALANCING_STEPS * balancer.decisions, _MOST_BALANCING_STEPS) + 1
        return balancer.balanced(balancer.fastest(), costs, steps, should_stop).taken


class LargeShopThread(SearchThread):
    def __init__(self, population: SharedPopulation, index: int, shared: _SharedSearch) -> None:
        super().__init__(population, index)
        self._shared, self.reporter, self._is_first = shared, shared.reporter, index == 0
        self._dispatcher = Dispatcher(shared.facts, population.objective)

    @abstractmethod
    def _anneal(self, share: float, steps: int) -> int:
        """Improve the shared schedule, with this share of the budget left. Return the steps."""

    @abstractmethod
    def _best_schedule(self, order: SharedOrder) -> Schedule: ...

    def warm_up(self) -> None:
        shared = self._shared
        shared.offer(
            self._dispatcher.run(textbook.most_work_remaining(shared.facts)),
            self._dispatcher.solution,
        )
        shared.balanced_plans(bool)

    def work(self, task: Task) -> None:
        shared, dispatcher = self._shared, self._dispatcher
        if self._is_first and shared.order is None:
            self._try_named_rules(task)
        wait_for_first_schedule(task, lambda: shared.order is not None)
        while (
            shared.order
            and not self.reporter.out_of_time(task)
            and shared.best_value > task.lower_bound
        ):
            if (outside := self.population.outside_start(task)) is not None:
                shared.offer(self.population.best_seen, lambda: outside)
            elif search := shared.weight_search(task):
                task.count_evaluations()
                shared.offer(search.try_weights(dispatcher, self.rng), dispatcher.solution)
            else:
                # Read before a slice is booked, since the slices' sizes depend on the clock.
                anneal = partial(self._anneal, share_left(task))
                self.slices.run(partial(spend, task, advance=anneal))
            self._report(task, is_last=False)
        self._report(task, is_last=True)

    def _try_named_rules(self, task: Task) -> None:
        """All of them come first, since a report on a huge shop costs many times what they do."""
        for scoring in named_rules(self._shared.facts, task.instance, task.goal):
            task.count_evaluations()
            self._shared.offer(self._dispatcher.run(scoring), self._dispatcher.solution)
            if not share_left(task):
                break
        self._report(task, is_last=True)

    def _report(self, task: Task, is_last: bool) -> None:
        if order := self._shared.order:
            self.population.best_seen = min(self.population.best_seen, order.best_value)
            self.reporter.offer(task, order.best_value, lambda: self._best_schedule(order), is_last)


class WindowThread(LargeShopThread):
    def __init__(self, population: SharedPopulation, index: int, shared: _SharedSearch) -> None:
        super().__init__(population, index, shared)
        facts, objective = shared.facts, population.objective
        self.annealer = WindowAnnealer(facts.graph, facts.shop, facts.rules, objective, self.rng)

    def warm_up(self) -> None:
        super().warm_up()
        assert self._shared.order is not None
        self.annealer.advance(self._shared.order, 1, 1.0)

    def _anneal(self, share: float, steps: int) -> int:
        assert self._shared.order is not None
        return self.annealer.advance(self._shared.order, steps, share)

    def _best_schedule(self, order: SharedOrder) -> Schedule:
        return self.annealer.best_schedule(order)


class WholeShopThread(LargeShopThread):
    """Each thread anneals a copy of its own, and takes up any better start that a rule gives."""

    def __init__(
        self, population: SharedPopulation, index: int, shared: _SharedSearch, budget: Budget
    ) -> None:
        super().__init__(population, index, shared)
        self._annealer = WholeAnnealer(shared.facts, population.objective, budget, self.rng)
        self._first_share, self._starts_seen = 1.0, 0

    def _anneal(self, share: float, steps: int) -> int:
        shared, annealer = self._shared, self._annealer
        assert shared.order is not None
        if self._starts_seen != shared.starts:
            self._starts_seen, self._first_share = shared.starts, share + 1e-9
            annealer.begin(shared.order.start, share)
        taken = annealer.advance(steps, 1 - share / self._first_share)
        shared.offer(annealer.value, annealer.best_solution, is_new_start=False)
        return taken

    def _best_schedule(self, order: SharedOrder) -> Schedule:
        return self._annealer.schedule_of(order.start)
