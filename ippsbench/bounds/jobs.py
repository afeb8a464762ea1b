"""Bounds from one job at a time."""

from collections.abc import Iterable

from ippsbench.problem.graph import TRUNK, Graph
from ippsbench.problem.plans import cheapest_plan
from ippsbench.problem.rules.matrices import START
from ippsbench.problem.rules.workers import NOBODY

_LARGEST_SUMMED_JOB = 200
_MOST_ORIGINS = 8
_ANYWHERE = START - 1


def heads_and_tails(graph: Graph) -> tuple[list[int], list[int]]:
    """The least time before and after each node, given that it is performed."""
    nodes = range(graph.size)
    heads = _longest_paths(graph, nodes, graph.predecessors)
    tails = _longest_paths(graph, reversed(nodes), graph.successors)
    if not graph.assembly:
        for job, members in enumerate(graph.job_nodes):
            if not graph.is_chain[job] and len(members) <= _LARGEST_SUMMED_JOB:
                _sum_over_job(graph, job, heads, tails)
    machines_matter = graph.rules.trips or any(graph.rules.downtime) or graph.rules.has_breaks
    for job, members in enumerate(graph.job_nodes if graph.rules.in_force else ()):
        if machines_matter and graph.is_fixed_route(job):
            _follow_route(graph, job, heads, tails)
        else:
            arrival = _first_arrival(graph, job)
            for node in (node for node in members if graph.options[node]):
                heads[node] += arrival
    return heads, tails


def earliest_ends(graph: Graph, heads: list[int]) -> list[int]:
    """When each job could end if it had the shop to itself; 0 if it may perform nothing."""
    taken, ends = cheapest_plan(graph, graph.shortest), []
    for job, nodes in enumerate(graph.job_nodes):
        certain = (n for n in nodes if graph.branch[n] == TRUNK)
        end = max((heads[n] + graph.shortest[n] for n in certain), default=0)
        if not graph.assembly and (
            work := sum(graph.shortest[n] for n in nodes if taken[graph.branch[n]])
        ):
            end = max(end, _first_arrival(graph, job) + work)
        ends.append(end)
    return ends


def _first_arrival(graph: Graph, job: int) -> int:
    rules = graph.rules
    machines = (m for node in graph.job_nodes[job] for m in graph.options[node])
    return rules.release[job] + (min(rules.trip(START, m) for m in machines) if rules.trips else 0)


def _follow_route(graph: Graph, job: int, heads: list[int], tails: list[int]) -> None:
    """With the order known, the quickest way through the machines counts trips and calendars."""
    rules, nodes = graph.rules, graph.job_nodes[job]
    ends = {START: rules.release[job]}
    for node in nodes:
        runs = {
            m: rules.earliest_run(
                node, m, NOBODY, min(end + rules.trip(o, m) for o, end in ends.items()), time
            )
            for m, time in graph.options[node].items()
        }
        ends = few_places({m: end for m, (_, end) in runs.items()})
        heads[node] = min(start for start, _ in runs.values())
    rests = {_ANYWHERE: 0}
    for node in reversed(nodes) if rules.trips else ():
        after = {
            m: min(rules.trip(m, to) + rest for to, rest in rests.items())
            for m in graph.options[node]
        }
        rests = few_places({m: tail + graph.options[node][m] for m, tail in after.items()})
        tails[node] = min(after.values())


def few_places(by_machine: dict[int, int]) -> dict[int, int]:
    """Many machines merge into one with no trips, so that a step never costs their square."""
    return by_machine if len(by_machine) <= _MOST_ORIGINS else {_ANYWHERE: min(by_machine.values())}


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
