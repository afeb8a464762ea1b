"""Enumerates a Pareto front by epsilon constraints.

Each box that could still hold a point is a set of such constraints. One objective is minimised in
it, and then each of the others with nothing allowed to worsen. A box that is not settled in its
time comes again after the rest, with twice as long and another objective first. The trade-off
between the machines' objectives comes before all that, since it needs no times.
"""

from collections import Counter
from collections.abc import Sequence
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from ippsbench import Schedule, Task
from ippsbench.bounds import simple_bounds
from ippsbench.problem.objectives import Objective
from ippsbench.problem.pareto import NO_LIMIT, Frontier, Values, with_limit

from ..seeding import seed_with
from ..transitive_arcs import sequence_pairs
from ..windows import time_windows
from .boxed import BoxedModel
from .breaks import size_of_breaks
from .solve import SECONDS_PER_OPTION, require_few_pairs
from .solve import warm_up as warm_up

# A solve's first time: this share of the budget, but enough to load the model several times.
_FIRST_SHARE, _LEAST_LOADINGS = 0.04, 10
# How far past the worst point a box without a limit is taken to reach, in the front's extents.
_OPEN_SIDE = 0.2
_MOST_SHARE_FOR_LOADS = 0.5
_idle_models: WeakKeyDictionary[Frontier, dict[bool, BoxedModel]] = WeakKeyDictionary()
"""By run, so that a method which gives CP-SAT several turns has its models built once."""


def run(task: Task) -> None:
    seed_with(task.parameters.seeded_by, task)
    graph, frontier, count = task.instance.graph, task.frontier, len(task.goals)
    options, pairs = graph.mode_count, 0
    kinds = sorted({objective.kind.on_jobs for objective in task.goals})
    if any(kinds):
        require_few_pairs(options, pairs := sequence_pairs(graph))
        pairs += size_of_breaks(graph, graph.horizon())
    loading = (options + pairs) * SECONDS_PER_OPTION
    if task.should_stop() or task.seconds_left() < loading:
        return
    # Taken out while in use, since a method may give CP-SAT turns on several threads at once.
    models = _idle_models.pop(frontier, None) or _build_models(task, kinds)
    seconds = max(_FIRST_SHARE * task.budget.seconds, _LEAST_LOADINGS * loading)
    is_new = len(frontier.points) <= 1
    if len(models) > 1 and not frontier.is_confined:
        share = task.part(_MOST_SHARE_FOR_LOADS * task.budget.seconds, task.budget.threads)
        _trade_loads(share, models[False], seconds)
    for first in range(count * is_new):
        _settle(task, models, frontier.region, _starting_at(first, range(count)), seconds)
    attempts: Counter[Values] = Counter()
    while not task.should_stop() and (box := _next_box(frontier.open, frontier, attempts)):
        order = _starting_at(attempts[box] + _loosest(task, box), range(count))
        _settle(task, models, box, order, seconds * 2 ** attempts[box])
        attempts[box] += 1
    _idle_models[frontier] = models


def _build_models(task: Task, kinds: Sequence[bool]) -> dict[bool, BoxedModel]:
    graph = task.instance.graph
    # With no known schedule these windows hold every schedule that does not wait for nothing.
    windows = time_windows(
        graph, Objective(task.instance), max(simple_bounds(graph).values()), None
    )
    return {is_timed: BoxedModel(task, windows, is_timed) for is_timed in kinds}


def _trade_loads(task: Task, relaxation: BoxedModel, seconds: float) -> None:
    """In a box that leaves the jobs' objectives free, the relaxation is exact. Try each once."""
    is_timed = np.array([objective.kind.on_jobs for objective in task.goals])
    loads, frontier = np.flatnonzero(~is_timed).tolist(), task.frontier
    for first in range(len(loads)):
        everything = (NO_LIMIT,) * len(is_timed)
        _settle(task, {False: relaxation}, everything, _starting_at(first, loads), seconds)
    attempts: Counter[Values] = Counter()
    while not task.should_stop():
        boxes = frontier.open
        box = _next_box(boxes[(boxes[:, is_timed] == NO_LIMIT).all(axis=1)], frontier, attempts)
        if box is None or attempts[box]:
            return
        _settle(task, {False: relaxation}, box, loads, seconds)
        attempts[box] += 1


def _starting_at(first: int, objectives: Sequence[int]) -> list[int]:
    return [objectives[(first + step) % len(objectives)] for step in range(len(objectives))]


def _settle(
    task: Task, models: dict[bool, BoxedModel], box: Values, order: list[int], seconds: float
) -> None:
    """For an objective of the machines the relaxation goes first, and often settles it alone."""
    frontier = task.frontier
    for index in order:
        for is_timed, model in models.items():
            best, hint = _nearest(frontier, box, index)
            wanted = with_limit(box, index, best[index]) if best else box
            is_suited = is_timed or not task.goals[index].kind.on_jobs
            if is_suited and not task.should_stop() and not frontier.is_known_empty(wanted):
                model.minimise(task.part(seconds, task.budget.threads), box, index, hint)
        if not (best := _nearest(frontier, box, index)[0]):
            return
        # Those that are still to come keep the box's own limits.
        box = with_limit(box, index, best[index] + 1)


def _loosest(task: Task, box: Values) -> int:
    """An objective of the machines if there is one, since the relaxation bounds those best."""
    return max(range(len(box)), key=lambda k: (not task.goals[k].kind.on_jobs, box[k]))


def _next_box(
    boxes: NDArray[np.int64], frontier: Frontier, attempts: Counter[Values]
) -> Values | None:
    """The largest of those that were tried least."""
    points, volumes = frontier.values, np.zeros(len(boxes))
    if len(points):
        least, extent = points.min(axis=0), np.ptp(points, axis=0) + 1
        sides = np.minimum((boxes - least) / extent, 1 + _OPEN_SIDE)
        volumes = (sides + _OPEN_SIDE / 4).prod(axis=1)
    ranked = [tuple(box) for box in boxes[np.argsort(-volumes, kind="stable")].tolist()]
    return min(ranked, key=attempts.__getitem__, default=None)


def _nearest(frontier: Frontier, box: Values, index: int) -> tuple[Values | None, Schedule | None]:
    """The best point in the box, or with none there only the schedule that is least outside."""

    def excess(values: Values) -> float:
        pairs = zip(values, box, strict=True)
        return sum(max(0, value + 1 - limit) / max(1, limit) for value, limit in pairs)

    if not (points := frontier.points):
        return None, None
    nearest = min(points, key=lambda values: (excess(values), values[index]))
    return None if excess(nearest) else nearest, points[nearest]
