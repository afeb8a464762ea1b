"""Which trips may need a vehicle, and in which order one vehicle could make them."""

from collections.abc import Iterable, Iterator
from itertools import permutations

from ippsbench.problem.graph import Graph
from ippsbench.problem.rules.matrices import START


def possible_origins(graph: Graph, node: int) -> list[int]:
    """The places that a node's job may come from."""
    job = graph.job[node]
    nodes = graph.job_nodes[job]
    if graph.is_fixed_route(job):
        return [START] if node == nodes.start else list(graph.options[node - 1])
    return [START, *sorted({m for other in nodes if other != node for m in graph.options[other]})]


def carried_nodes(graph: Graph) -> list[int]:
    """Those whose job may have to be brought by a vehicle."""
    trip = graph.rules.trip
    return [
        node
        for node in (graph.operations() if graph.rules.vehicles else ())
        if any(trip(o, m) for o in possible_origins(graph, node) for m in graph.options[node])
    ]


def trip_pairs(graph: Graph, nodes: list[int]) -> Iterator[tuple[int, int]]:
    """The nodes whose trips may follow each other on a vehicle. START precedes a first trip."""
    yield from ((START, node) for node in nodes)
    for before, after in permutations(nodes, 2):
        job = graph.job[after]
        is_backwards = before > after and graph.job[before] == job and graph.is_chain[job]
        if not is_backwards and not graph.exclude_each_other(before, after):
            yield before, after


def vehicles_along(pairs: Iterable[tuple[int, int]]) -> dict[int, int]:
    """Each carried node's vehicle, from the pairs whose trips follow each other."""
    chosen = list(pairs)
    following, vehicle_of = dict(chosen), {}
    for vehicle, first in enumerate(after for before, after in chosen if before == START):
        node: int | None = first
        while node is not None:
            vehicle_of[node], node = vehicle, following.get(node)
    return vehicle_of
