"""Time windows and idle margins, which both kinds of model tighten themselves with."""

from typing import NamedTuple

from ippsbench import Schedule
from ippsbench.bounds.assignment import idle_margins
from ippsbench.bounds.choices import work_around
from ippsbench.bounds.jobs import earliest_ends, heads_and_tails
from ippsbench.problem.graph import TRUNK, Graph
from ippsbench.problem.objectives import Objective


class Windows(NamedTuple):
    """The value lies from `bound` to `ceiling`, and no node ends after `horizon`."""

    bound: int
    ceiling: int
    horizon: int
    earliest: list[int]
    latest_end: list[int]
    margins: list[int]


def time_windows(graph: Graph, objective: Objective, bound: int, known: Schedule | None) -> Windows:
    """They hold an optimal schedule, and the known one."""
    heads, tails = heads_and_tails(graph)
    horizon = max(graph.horizon(), known.makespan if known else 0)
    ceiling = objective.value(known) if known else objective.ceiling(horizon)
    deadlines = _deadlines(graph, objective, heads, ceiling, horizon)
    # Heads and tails hold only for a performed node, so one in a branch has just the work around
    # it.
    before, after = work_around(graph)
    certain = [branch == TRUNK for branch in graph.branch]
    earliest = [max(h * sure, work) for h, sure, work in zip(heads, certain, before, strict=True)]
    latest_end = [
        deadlines[job] - max(tail * sure, work)
        for job, tail, sure, work in zip(graph.job, tails, certain, after, strict=True)
    ]
    margins = idle_margins(graph, heads, tails, bound if objective.is_makespan else 0)
    return Windows(bound, ceiling, max(deadlines), earliest, latest_end, margins)


def _deadlines(
    graph: Graph, objective: Objective, heads: list[int], ceiling: int, horizon: int
) -> list[int]:
    """A job that ends later takes the value past the ceiling, however well the others do."""
    kind = objective.kind
    if not kind.on_jobs or kind.is_count:
        return [horizon] * len(graph.job_nodes)
    least = [
        0 if kind.is_max else objective.term(*end) for end in enumerate(earliest_ends(graph, heads))
    ]
    spare = ceiling - sum(least)
    return [
        min(horizon, origin + (spare + own) // weight) if weight else horizon
        for origin, weight, own in zip(objective.origins, objective.weights, least, strict=True)
    ]
