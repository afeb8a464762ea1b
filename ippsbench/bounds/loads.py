"""Bounds from the work that a machine, or a set of machines, cannot escape."""

import heapq
from collections import defaultdict

from ippsbench.problem.graph import TRUNK, Graph
from ippsbench.problem.rules.matrices import START

_MOST_SETS = 64


def machine_set_bound(graph: Graph, heads: list[int], tails: list[int]) -> int:
    confined = defaultdict(list)
    for node in graph.operations():
        if graph.branch[node] == TRUNK:
            confined[frozenset(graph.options[node])].append(node)
    bound = 0
    for machines, nodes in confined.items():
        if len(machines) == 1:
            jobs = [(heads[node], graph.shortest[node], tails[node]) for node in nodes]
            bound = max(bound, _preemptive_makespan(jobs))
    shared = [machines for machines in confined if len(machines) > 1]
    busiest = heapq.nlargest(_MOST_SETS, shared, key=lambda s: len(confined[s]) / len(s))
    for machines in [*busiest, frozenset[int]().union(*confined)]:
        inside = [n for subset, nodes in confined.items() if subset <= machines for n in nodes]
        if inside:
            bound = max(bound, _shared_load(graph, inside, len(machines), heads, tails))
    return bound


def setup_bound(graph: Graph, heads: list[int], tails: list[int]) -> int:
    """A machine is changed over to each family that must visit it, but for the first."""
    rules, bound = graph.rules, 0
    for machine, nodes in enumerate(graph.machine_nodes() if rules.has_setups else ()):
        sure = [n for n in nodes if graph.branch[n] == TRUNK and len(graph.options[n]) == 1]
        families, incoming = {rules.family[node] for node in nodes}, defaultdict(list)
        for origin, row in rules.setups[machine].items():
            for family in (f for f in row if origin not in (START, f)):
                incoming[family].append(row[family])
        # An entry that is missing is a free way in.
        ways = (incoming[family] for family in {rules.family[node] for node in sure})
        if least := [
            min(times) if times and len(times) == len(families) - 1 else 0 for times in ways
        ]:
            idle = min(heads[n] for n in nodes) + min(tails[n] for n in nodes)
            bound = max(
                bound, idle + sum(graph.shortest[n] for n in sure) + sum(least) - max(least)
            )
    return bound


def _shared_load(
    graph: Graph, nodes: list[int], machines: int, heads: list[int], tails: list[int]
) -> int:
    """Each machine in use waits for a different first operation and leaves a different tail."""
    total = sum(graph.shortest[node] for node in nodes)
    first = heapq.nsmallest(machines, (heads[node] for node in nodes))
    last = heapq.nsmallest(machines, (tails[node] for node in nodes))
    spans = []
    for used, (head, tail) in enumerate(zip(first, last, strict=True), start=1):
        total += head + tail
        spans.append(-(-total // used))
    return min(spans)


def _preemptive_makespan(jobs: list[tuple[int, int, int]]) -> int:
    """Jackson's rule on one machine: always run the released operation with the longest tail."""
    pending = sorted(jobs, reverse=True)
    released: list[tuple[int, int]] = []
    clock = makespan = 0
    while pending or released:
        if not released:
            clock = max(clock, pending[-1][0])
        while pending and pending[-1][0] <= clock:
            _, time, tail = pending.pop()
            heapq.heappush(released, (-tail, time))
        minus_tail, left = heapq.heappop(released)
        step = min(left, pending[-1][0] - clock) if pending else left
        clock += step
        if step < left:
            heapq.heappush(released, (minus_tail, left - step))
        else:
            makespan = max(makespan, clock - minus_tail)
    return makespan
