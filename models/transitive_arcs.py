"""Which operations an assembly's arcs may join, once dummies and skipped branches pass them on."""

from collections.abc import Iterator
from typing import NamedTuple

from ippsbench.problem.graph import TRUNK, Graph


class TransitiveArc(NamedTuple):
    """`origin` reaches `node` by an arc, or by way of any of `through` that it reaches skipped."""

    origin: int
    node: int
    is_direct: bool
    through: list[int]


def transitive_arcs(graph: Graph) -> Iterator[TransitiveArc]:
    """Each comes after those that it builds on."""
    reaching: list[set[int]] = []
    for node, before in enumerate(graph.predecessors):
        direct = {other for other in before if graph.options[other]}
        passable = [n for n in before if not graph.options[n] or graph.branch[n] != TRUNK]
        reaching.append(direct.union(*(reaching[other] for other in passable)))
        for origin in sorted(reaching[node]):
            through = [other for other in passable if origin in reaching[other]]
            yield TransitiveArc(origin, node, origin in direct, through)


def possible_firsts(graph: Graph) -> Iterator[tuple[int, set[int]]]:
    """Operations that may have no performed predecessor, with the branches that would give one."""
    above: list[set[int]] = []
    for node, before in enumerate(graph.predecessors):
        own = {graph.branch[other] for other in before if graph.options[other]}
        branches = own.union(*(above[other] for other in before))
        above.append({TRUNK} if TRUNK in branches else branches)
        if graph.options[node] and not branches & {TRUNK, graph.branch[node]}:
            yield node, branches


def sequence_pairs(graph: Graph) -> int:
    """About how many pairs of operations set-ups and trips make a model decide on."""
    rules = graph.rules
    pairs = sum(
        len(nodes) ** 2
        for nodes, own in zip(graph.machine_nodes(), rules.setups, strict=True)
        if own
    )
    for job, nodes in enumerate(graph.job_nodes if rules.trips else ()):
        options = sum(len(graph.options[node]) for node in nodes)
        pairs += options * (2 if graph.is_fixed_route(job) else len(nodes))
    if rules.vehicles:
        # A vehicle may drive from any option to wherever any node's job comes from.
        origins = 0
        for job, nodes in enumerate(graph.job_nodes):
            places = [machine for node in nodes for machine in graph.options[node]]
            origins += len(places) if graph.is_fixed_route(job) else len(nodes) * len(set(places))
        pairs += graph.option_count * origins
    return pairs
