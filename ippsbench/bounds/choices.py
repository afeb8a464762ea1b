"""The work that whole OR choices put before and after a node, whichever branches are taken."""

from ippsbench.problem.graph import TRUNK, Graph
from ippsbench.problem.plans import least_totals

_LARGEST_JOB = 200


def work_around(graph: Graph) -> tuple[list[int], list[int]]:
    """The least work of each node's job before it and after it, even if it is skipped.

    A job does one thing at a time, so its certain operations add up with the cheapest branch of
    each choice that lies wholly on that side. In an assembly both are 0.
    """
    before, after = [0] * graph.size, [0] * graph.size
    total = least_totals(graph, graph.shortest)
    least = [min(total[branch] for branch in choice.branches) for choice in graph.choices]
    for job in () if graph.assembly else {choice.job for choice in graph.choices}:
        if len(graph.job_nodes[job]) <= _LARGEST_JOB:
            _add_job(graph, job, least, before, after)
    return before, after


def _add_job(graph: Graph, job: int, least: list[int], before: list[int], after: list[int]) -> None:
    nodes, ancestors = graph.job_nodes[job], graph.ancestors(job)
    # A part is a certain node or an outermost choice: its nodes as bits, and its least work.
    parts: dict[tuple[bool, int], tuple[int, int]] = {}
    for node in nodes:
        is_certain = graph.branch[node] == TRUNK
        key = node if is_certain else graph.branch_choice[graph.enclosing(graph.branch[node])[-1]]
        bits, work = parts.get(
            (is_certain, key), (0, graph.shortest[node] if is_certain else least[key])
        )
        parts[is_certain, key] = bits | 1 << (node - nodes.start), work
    for bits, work in parts.values():
        common = -1
        for place, own in enumerate(ancestors):
            common &= own if bits >> place & 1 else -1
            before[nodes[place]] += work * (own & bits == bits)
        for place, node in enumerate(nodes):
            after[node] += work * (common >> place & 1)
