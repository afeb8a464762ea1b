"""Identifies a problem by content: names, file format and unused machines do not count."""

import hashlib

from ippsbench.problem.graph import Graph
from ippsbench.problem.instance import Instance

# Above this, a job's listed arcs stand in for its precedence closure, which grows quadratically.
_LARGEST_CLOSURE = 200


def fingerprint(instance: Instance) -> str:
    graph = instance.graph
    jobs = sorted(
        ((_job_shape(graph, job), nodes) for job, nodes in enumerate(graph.job_nodes)),
        key=lambda pair: pair[0],
    )
    columns: list[list[tuple[int, int]]] = [[] for _ in graph.machines]
    operations = (graph.options[n] for _, nodes in jobs for n in nodes if graph.options[n])
    for position, options in enumerate(operations):
        for machine, time in options.items():
            columns[machine].append((position, time))
    shapes = [shape for shape, _ in jobs]
    content = (graph.assembly, instance.decimals, shapes, sorted(filter(None, columns)))
    return hashlib.sha256(repr(content).encode()).hexdigest()[:24]


def _job_shape(graph: Graph, job: int) -> str:
    nodes = graph.job_nodes[job]
    real = [node for node in nodes if graph.options[node]]
    times = [sorted(graph.options[node].values()) for node in real]
    return repr((times, _order(graph, job, real), _branches(graph, real)))


def _order(graph: Graph, job: int, real: list[int]) -> list[tuple[int, ...]]:
    """The pairs of operations that can both be performed and have no order between them."""
    nodes = graph.job_nodes[job]
    if graph.is_chain[job]:
        return []
    if len(nodes) > _LARGEST_CLOSURE:
        return [(-1, *(p - nodes.start for p in graph.predecessors[node])) for node in nodes]
    ancestors = graph.ancestors(job)
    return [
        (early, late)
        for late, second in enumerate(real)
        for early, first in enumerate(real[:late])
        if not ancestors[second - nodes.start] >> (first - nodes.start) & 1
        and not graph.exclude_each_other(first, second)
    ]


def _branches(graph: Graph, real: list[int]) -> list[list[list[int]]]:
    members: dict[int, list[int]] = {}
    for position, node in enumerate(real):
        for branch in graph.enclosing(graph.branch[node]):
            members.setdefault(branch, []).append(position)
    choices = {graph.branch_choice[branch] for branch in members}
    return sorted(sorted(members.get(b, []) for b in graph.choices[c].branches) for c in choices)
