"""Bounds that count only the time outside breaks."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from copy import copy
from dataclasses import replace
from functools import partial
from heapq import nlargest
from itertools import accumulate

from ippsbench.bounds.assignment import machine_prices
from ippsbench.bounds.workers import workers_as_machines
from ippsbench.problem.graph import TRUNK, Graph
from ippsbench.problem.objectives import Objective
from ippsbench.problem.plans import least_totals
from ippsbench.problem.rules.calendars import NEVER, Absences, Calendar

_MOST_SETS, _MOST_PRICED_WORK = 8, 10**6
Capacity = Mapping[Calendar, int]
"""The calendars of some machines or workers, each with a weight."""


def _anyone_works(calendars: Iterable[Calendar]) -> Calendar:
    """The time that is a stretch of at least one of them."""
    own = set(calendars)
    period = max(calendar.period for calendar in own)
    settled = max(calendar.settled for calendar in own)
    closed, since = [], 0
    for opens, closes, _ in sorted(s for c in own for s in c.stretches(0, settled + period)):
        closed += [(since, opens)] * (since < opens)
        since = max(since, closes)
    closed += [(since, settled + period)] * (since < settled + period)
    again = [(max(a, settled), b) for a, b in closed if b > settled]
    return Calendar(Absences(tuple(closed), tuple(again)), period)


def in_working_time(graph: Graph) -> tuple[Graph, Calendar]:
    """A shop without calendars, on a clock that stops whenever no operation could go on.

    Trips and set-ups go on while that clock stops, so they are left out.
    """
    clock, view = _anyone_works(graph.longest_by_calendar), replace(graph)
    view.rules = rules = copy(graph.rules)
    rules.release = list(map(clock.worked_by, rules.release))
    rules.downtime, rules.worker_downtime = [()] * len(graph.machines), [()] * len(graph.workers)
    rules.trips, rules.vehicles, rules.has_breaks, rules.has_setups = {}, 0, False, False
    rules.in_force &= {"release", "workers"}
    return view, clock


def _moment_of(capacity: Capacity, since: int, work: int) -> int:
    """When the weighted working time from a moment on reaches the work."""

    def done_by(moment: int) -> int:
        return sum(weight * calendar.worked_by(moment) for calendar, weight in capacity.items())

    if len(capacity) == 1:
        ((calendar, weight),) = capacity.items()
        return calendar.after(since, -(-work // weight))
    target, span = done_by(since) + work, 1
    while done_by(since + span) < target and span < NEVER // 4:
        span *= 2
    return since + bisect_left(range(since, since + span), target, key=done_by)


def _resources(graph: Graph) -> Iterator[tuple[Graph, Callable[[int], Calendar]]]:
    """The machines and then the workers, each with the time at which it could work at all."""
    rules, staffed = graph.rules, "workers" in graph.rules.in_force
    pairs = {mode[:2] for node in range(graph.size) for mode in graph.modes(node)}
    for side, view in enumerate([graph, workers_as_machines(graph)] if staffed else [graph]):
        calendars = defaultdict(set)
        for pair in pairs:
            calendars[pair[side]].add(rules.calendar(*pair))
        joined = {own: _anyone_works(own) for own in set(map(frozenset, calendars.values()))}
        if view.option_count:
            yield view, {n: joined[frozenset(own)] for n, own in calendars.items()}.__getitem__


def _busiest_sets(view: Graph) -> Iterator[tuple[frozenset[int], list[int]]]:
    """Sets of resources, each with the certain nodes that cannot do without it."""
    confined = defaultdict(list)
    for node in view.operations():
        if view.branch[node] == TRUNK:
            confined[frozenset(view.options[node])].append(node)

    def load(members: frozenset[int]) -> float:
        return sum(view.shortest[node] for node in confined[members]) / len(members)

    everyone = [frozenset[int]().union(*confined)] * bool(confined)
    for members in dict.fromkeys([*nlargest(_MOST_SETS, confined, key=load), *everyone]):
        yield members, [n for subset, nodes in confined.items() if subset <= members for n in nodes]


def capacity_bounds(
    graph: Graph, heads: list[int], tails: list[int], objective: Objective | None
) -> tuple[int, int]:
    """On the makespan, and on the objective if it is a weighted sum over the jobs."""
    makespan = total = 0
    for view, calendar_of in _resources(graph):
        for members, nodes in _busiest_sets(view):
            done = partial(
                _moment_of, Counter(map(calendar_of, members)), min(heads[n] for n in nodes)
            )
            work: Counter[int] = Counter()
            for node in nodes:
                work[graph.job[node]] += view.shortest[node]
            makespan = max(makespan, done(work.total()) + min(tails[n] for n in nodes))
            if objective and not objective.kind.is_max and not objective.kind.is_count:
                total = max(total, _shortest_first(objective, work, done))
        makespan = max(makespan, _priced_load(view, calendar_of))
    return makespan, total


def _priced_load(view: Graph, calendar_of: Callable[[int], Calendar]) -> int:
    prices = machine_prices(view, [0] * len(view.machines))
    weights = [round(price * _MOST_PRICED_WORK) for price in prices]
    cost = [min((weights[m] * t for m, t in own.items()), default=0) for own in view.options]
    capacity: Counter[Calendar] = Counter()
    for resource, weight in enumerate(weights):
        if weight:
            capacity[calendar_of(resource)] += weight
    return _moment_of(capacity, 0, least_totals(view, cost)[TRUNK]) if capacity else 0


def _shortest_first(
    objective: Objective, work: Mapping[int, int], done: Callable[[int], int]
) -> int:
    """The k-th job to end needs the k least amounts of work, and at best has the k-th due date.

    Weights are split into layers, in each of which the jobs that reach it weigh the same.
    """
    levels = sorted({objective.weights[job] for job in work} - {0})
    levels = levels[:: 1 + len(levels) // _MOST_SETS]
    total = 0
    for below, level in zip([0, *levels], levels, strict=False):
        jobs = [job for job in work if objective.weights[job] >= level]
        ends = map(done, accumulate(sorted(work[job] for job in jobs)))
        origins = sorted(objective.origins[job] for job in jobs)
        late = (max(0, end - origin) for end, origin in zip(ends, origins, strict=True))
        total += (level - below) * sum(late)
    return total
