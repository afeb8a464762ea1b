"""A bound from the driving that the vehicles cannot escape."""

from ippsbench.bounds.jobs import few_places
from ippsbench.problem.graph import TRUNK, Graph
from ippsbench.problem.rules.matrices import START


def fleet_bound(graph: Graph) -> int:
    """Some vehicle drives at least its share, and its last job must then still be worked on."""
    rules, jobs = graph.rules, range(len(graph.job_nodes))
    entering = _least_trips_into(graph)
    loaded = sum(
        _along_route(graph, job)
        if graph.is_fixed_route(job)
        else _in_any_order(graph, job, entering)
        for job in jobs
    )
    if not loaded:
        return 0
    # Every fetch from the station but a vehicle's first comes after an empty drive back there.
    fetches = sum(_is_fetched(graph, job) for job in jobs)
    empty = max(0, fetches - rules.vehicles) * min(rules.returns.get(m, 0) for m in entering)
    last = min(graph.shortest[node] for node in graph.operations())
    return -(-(loaded + empty) // rules.vehicles) + last


def _least_trips_into(graph: Graph) -> dict[int, int]:
    """For each machine in use, from anywhere else."""
    trips: dict[int, list[int]] = {m: [] for options in graph.options for m in options}
    for row in graph.rules.trips.values():
        for machine, time in row.items():
            trips[machine].append(time)
    # An entry that is missing is a way in that takes no time.
    return {m: min(times) if len(times) == len(trips) else 0 for m, times in trips.items()}


def _along_route(graph: Graph, job: int) -> int:
    trip, totals = graph.rules.trip, {START: 0}
    for node in graph.job_nodes[job]:
        ways = {m: min(t + trip(o, m) for o, t in totals.items()) for m in graph.options[node]}
        totals = few_places(ways)
    return min(totals.values())


def _in_any_order(graph: Graph, job: int, entering: dict[int, int]) -> int:
    """Certain operations with no machine in common each need a trip of their own."""
    certain = (graph.options[n] for n in graph.job_nodes[job] if graph.branch[n] == TRUNK)
    total, visited = 0, set[int]()
    for machines in sorted(filter(None, certain), key=len):
        if visited.isdisjoint(machines):
            total += min(entering[machine] for machine in machines)
            visited.update(machines)
    return total


def _is_fetched(graph: Graph, job: int) -> bool:
    """Whether its first trip is sure to need a vehicle."""
    nodes = [node for node in graph.job_nodes[job] if graph.options[node]]
    firsts = nodes[:1] if graph.is_fixed_route(job) else nodes
    is_sure = any(graph.branch[node] == TRUNK for node in nodes)
    return is_sure and all(graph.rules.trip(START, m) for n in firsts for m in graph.options[n])
