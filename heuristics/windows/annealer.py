"""One thread's annealing in windows, behind a Python face."""

from functools import cached_property

import numpy as np

from ippsbench import Budget, Schedule
from ippsbench.problem.graph import Graph
from ippsbench.problem.objectives import Objective

from ..engine.decoding import Encoding
from ..engine.objectives import build_objectives
from ..engine.rules import RuleArrays
from ..engine.shop import SKIPPED, Shop, placements
from ..engine.solutions import Solution
from ..shared_schedule import SharedSchedule, Window, merged
from .loop import anneal_window, new_window_state, open_window
from .network import JobArcs, job_arcs

# The graph has arcs for jobs and machines only, so a rule that ties others together is not here.
KNOWN_RULES = frozenset({"release", "setups", "transport", "downtime"})
# The more steps the budget has for each node, the hotter the search can afford to start.
_HEAT_PER_STEP, _FIRST_HEATS, _COOLING = 4e-5, (0.03, 0.5), 10
# About a thread's speed. It only sets the first heat.
_STEPS_PER_SECOND = 1.2e6
# At the start and at the end, in mean operations.
_SOFTNESS = 1.3, 0.4
# The schedule may be worse than the best by a delay of this times the heat, in mean operations.
_THRESHOLD = 10
_NODES_PER_MACHINE, _STEPS_PER_NODE = (10, 25), 12
# Opening a window costs a pass over the whole shop, which must not be repeated for too little.
_MOST_WINDOWS = 40


class SharedOrder(SharedSchedule):
    """Its orders leave out the skipped nodes, and keep each job's plan and order from the start."""

    def __init__(self, graph: Graph, shop: Shop, start: Solution) -> None:
        super().__init__()
        order, option, taken = start.encoding()
        self.offer(Encoding(order[option[order] != SKIPPED], option, taken), start.value)
        self._graph, self._shop, self.start = graph, shop, start

    @cached_property
    def arcs(self) -> JobArcs:
        return job_arcs(self._graph, self._shop, self.best.order)


class WindowAnnealer:
    def __init__(
        self,
        graph: Graph,
        shop: Shop,
        rules: RuleArrays,
        objective: Objective,
        rng: np.random.Generator,
    ) -> None:
        self._graph, self._shop, self._rng = graph, shop, rng
        objectives, arcs = build_objectives([objective]), JobArcs(*np.zeros((4, 0), np.uint32))
        # Timing a whole schedule must not disturb the window that is open.
        self._state, self._spare = (
            new_window_state(shop, rules, objectives, arcs, rng) for _ in range(2)
        )
        self._costs = self._state.costs[0]
        self._costs["unit"] = max(1.0, graph.mean_time)
        self._steps_left, self._first_heat = 0, _FIRST_HEATS[0]

    def fit_to(self, budget: Budget, threads: int) -> None:
        steps = budget.evaluations or budget.seconds * threads * _STEPS_PER_SECOND
        self._first_heat = float(np.clip(_HEAT_PER_STEP * steps / self._graph.size, *_FIRST_HEATS))

    def value_of(self, shared: SharedOrder, encoding: Encoding) -> int:
        spare = self._spare._replace(arcs=shared.arcs)
        return open_window(self._shop, spare, encoding.order, encoding.option, 0, 0)

    def best_schedule(self, shared: SharedOrder) -> Schedule:
        self.value_of(shared, best := shared.best)
        return self._graph.schedule(
            placements(self._shop, best.option, self._spare.vertices["start"])
        )

    def advance(self, shared: SharedOrder, steps: int, share_left: float) -> int:
        """Take at least one step and at most `steps`, and return how many."""
        if not self._steps_left:
            self._open(shared, share_left)
        steps = min(steps, self._steps_left)
        anneal_window(self._shop, self._state, self._inside, steps, self._heat)
        self._steps_left -= steps
        if not self._steps_left:
            self._close()
        return steps

    def _open(self, shared: SharedOrder, share_left: float) -> None:
        """A window keeps its first settings, so that how it is sliced changes nothing."""
        self._shared, self._base = shared, shared.current
        order, option, _ = self._base
        usual = self._rng.uniform(*_NODES_PER_MACHINE) * len(self._graph.machines)
        width = int(max(usual, len(order) / _MOST_WINDOWS))
        self._window: Window = (
            shared.next_window(len(order), width, self._rng) if len(order) else (0, 0)
        )
        self._heat = self._first_heat * _COOLING ** (share_left - 1)
        softness = _SOFTNESS[1] * (_SOFTNESS[0] / _SOFTNESS[1]) ** share_left
        self._costs["softness"] = softness * self._costs["unit"]
        self._state = self._state._replace(arcs=shared.arcs)
        open_window(self._shop, self._state, order, option, *self._window)
        self._threshold = (
            _THRESHOLD * self._heat * share_left * self._costs["unit"] * self._costs["weight"]
        )
        self._inside = order[slice(*self._window)]
        self._steps_left = max(1, _STEPS_PER_NODE * len(self._inside))

    def _found(self) -> Encoding:
        inside, positions = self._inside, slice(*self._window)
        found, timed = Encoding(*(part.copy() for part in self._base)), self._state.vertices[inside]
        found.order[positions] = inside[np.argsort(timed["start"] + timed["end"], kind="stable")]
        found.option[inside] = timed["option"]
        return found

    def _close(self) -> None:
        """The window's costs were estimates, so the whole schedule decides whether it is taken."""
        shared, found, current = self._shared, self._found(), self._shared.current
        whole = found if current is self._base else merged(current, found, slice(*self._window))
        if whole:
            shared.offer(whole, self.value_of(shared, whole), self._threshold)
