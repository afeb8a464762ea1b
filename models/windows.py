"""Time windows and idle margins, which both kinds of model tighten themselves with."""

from typing import NamedTuple

from ippsbench.bounds.assignment import idle_margins
from ippsbench.bounds.jobs import heads_and_tails
from ippsbench.problem.graph import TRUNK, Graph, Placement


class Windows(NamedTuple):
    """The makespan lies from `bound` to `horizon`. Each node has a window."""

    bound: int
    horizon: int
    earliest: list[int]
    latest_end: list[int]
    margins: list[int]


def serial_makespan(graph: Graph) -> int:
    """Every operation in turn on its slowest machine, which no sensible schedule exceeds."""
    return sum(max(options.values(), default=0) for options in graph.options)


def longest_time(graph: Graph) -> int:
    return max(max(options.values(), default=0) for options in graph.options)


def time_windows(graph: Graph, bound: int, horizon: int | None) -> Windows:
    heads, tails = heads_and_tails(graph)
    if horizon is None:
        horizon = serial_makespan(graph)
    # Heads and tails hold only for a performed node, so one in a branch keeps the whole range.
    certain = [branch == TRUNK for branch in graph.branch]
    earliest = [head * sure for head, sure in zip(heads, certain, strict=True)]
    latest_end = [horizon - tail * sure for tail, sure in zip(tails, certain, strict=True)]
    return Windows(bound, horizon, earliest, latest_end, idle_margins(graph, heads, tails, bound))


def node_times(graph: Graph, placements: list[Placement]) -> tuple[list[int], list[int]]:
    """Starts and ends of all nodes; one that is not performed sits right after its predecessors."""
    placed = {node: (start, start + graph.options[node][m]) for node, m, start in placements}
    starts: list[int] = []
    ends: list[int] = []
    for node, before in enumerate(graph.predecessors):
        ready = max((ends[other] for other in before), default=0)
        start, end = placed.get(node, (ready, ready))
        starts.append(start)
        ends.append(end)
    return starts, ends
