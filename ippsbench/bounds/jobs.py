"""Bounds from one job at a time."""

from collections.abc import Iterable

from ippsbench.problem.graph import TRUNK, Graph
from ippsbench.problem.plans import cheapest_plan

_LARGEST_SUMMED_JOB = 200


def heads_and_tails(graph: Graph) -> tuple[list[int], list[int]]:
    """The least time before and after each node, given that it is performed."""
    nodes = range(graph.size)
    heads = _longest_paths(graph, nodes, graph.predecessors)
    tails = _longest_paths(graph, reversed(nodes), graph.successors)
    if not graph.assembly:
        for job, members in enumerate(graph.job_nodes):
            if not graph.is_chain[job] and len(members) <= _LARGEST_SUMMED_JOB:
                _sum_over_job(graph, job, heads, tails)
    return heads, tails


def longest_job(graph: Graph, heads: list[int]) -> int:
    certain = (n for n in range(graph.size) if graph.branch[n] == TRUNK)
    bound = max((heads[n] + graph.shortest[n] for n in certain), default=0)
    if graph.assembly:
        return bound
    taken = cheapest_plan(graph, graph.shortest)
    work = (
        sum(graph.shortest[n] for n in nodes if taken[graph.branch[n]]) for nodes in graph.job_nodes
    )
    return max(bound, *work)


def _longest_paths(graph: Graph, nodes: Iterable[int], neighbours: list[list[int]]) -> list[int]:
    given_node = [0] * graph.size
    always = [0] * graph.size
    for node in nodes:
        for other in neighbours[node]:
            certain = graph.branch[other] == TRUNK
            always[node] = max(always[node], always[other] + certain * graph.shortest[other])
            if certain or graph.branch[other] == graph.branch[node]:
                given_node[node] = max(given_node[node], given_node[other] + graph.shortest[other])
        given_node[node] = max(given_node[node], always[node])
    return given_node


def _sum_over_job(graph: Graph, job: int, heads: list[int], tails: list[int]) -> None:
    """A job does one thing at a time, so all of a node's certain ancestors add up."""
    nodes = graph.job_nodes[job]
    work_after = dict.fromkeys(nodes, 0)
    for node, ancestors in zip(nodes, graph.ancestors(job), strict=True):
        work_before = 0
        for other in range(nodes.start, node):
            if ancestors >> (other - nodes.start) & 1:
                if graph.branch[other] in (TRUNK, graph.branch[node]):
                    work_before += graph.shortest[other]
                if graph.branch[node] in (TRUNK, graph.branch[other]):
                    work_after[other] += graph.shortest[node]
        heads[node] = max(heads[node], work_before)
    for node, work in work_after.items():
        tails[node] = max(tails[node], work)
