"""Identifies a problem by content: names, file format and unused machines do not count."""

import hashlib

from ippsbench.problem.graph import Graph
from ippsbench.problem.instance import Instance
from ippsbench.problem.rules.registry import RULES
from ippsbench.problem.rules.release import dates_of
from ippsbench.problem.rules.rule import CanonicalOrder
from ippsbench.problem.rules.workers import ranked_workers

# Above this, a job's listed arcs stand in for its precedence closure, which grows quadratically.
_LARGEST_CLOSURE = 200
VERSION = 2
"""Version 1 left out where the dummies are, which matters wherever arcs are listed."""


def fingerprint(instance: Instance) -> str:
    graph = instance.graph
    dates = list(map(dates_of, instance.jobs))
    shapes = [_job_shape(graph, job) for job in range(len(dates))]
    jobs = sorted(range(len(dates)), key=lambda job: (shapes[job], dates[job]))
    nodes = [node for job in jobs for node in graph.job_nodes[job] if graph.options[node]]
    columns: list[list[tuple[int, int]]] = [[] for _ in graph.machines]
    for position, node in enumerate(nodes):
        for machine, time in graph.options[node].items():
            columns[machine].append((position, time))
    machines = sorted((m for m, column in enumerate(columns) if column), key=columns.__getitem__)
    if "workers" in graph.rules.in_force:
        # Machines that differ only in their slower workers must not be ranked by their names.
        def crews_on(machine: int) -> list[list[int]]:
            crews = (graph.rules.crews[nodes[place]] for place, _ in columns[machine])
            return [list(own.get(machine, {}).values()) for own in crews]

        machines.sort(key=lambda machine: (columns[machine], crews_on(machine)))
    content = (
        graph.assembly,
        instance.decimals,
        [shapes[j] for j in jobs],
        [columns[m] for m in machines],
    )
    ranks = {machine: rank for rank, machine in enumerate(machines)}
    order = CanonicalOrder(jobs, nodes, ranks, ranked_workers(graph, nodes, ranks))
    extras = {
        **{key: part for rule in RULES for key, part in rule.fingerprint(instance, order).items()},
        "arcs": _arcs(graph, jobs) if _arcs_carry_trips(graph) else [],
        "dummies": _dummies(graph, jobs),
    }
    # What an instance lacks adds nothing, so that fingerprints outlive new rules.
    present = [(key, value) for key, value in extras.items() if value]
    return hashlib.sha256(repr((*content, *present)).encode()).hexdigest()[:24]


def _arcs_carry_trips(graph: Graph) -> bool:
    """In an assembly with transport even a redundant arc counts, because it carries a trip."""
    return graph.assembly and bool(graph.rules.trips)


def _is_too_large_to_close(graph: Graph, job: int) -> bool:
    return len(graph.job_nodes[job]) > _LARGEST_CLOSURE and not graph.is_chain[job]


def _dummies(graph: Graph, jobs: list[int]) -> list[tuple[int, int]]:
    """Listed arcs number the dummies too, so they mean nothing without the dummies' places."""
    return [
        (rank, place)
        for rank, job in enumerate(jobs)
        if _arcs_carry_trips(graph) or _is_too_large_to_close(graph, job)
        for place, node in enumerate(graph.job_nodes[job])
        if not graph.options[node]
    ]


def _arcs(graph: Graph, jobs: list[int]) -> list[object]:
    members = (graph.job_nodes[job] for job in jobs)
    return [[[p - nodes.start for p in graph.predecessors[n]] for n in nodes] for nodes in members]


def _job_shape(graph: Graph, job: int) -> str:
    nodes = graph.job_nodes[job]
    real = [node for node in nodes if graph.options[node]]
    times: list[object] = [sorted(graph.options[node].values()) for node in real]
    if "workers" in graph.rules.in_force:
        times += [sorted(list(c.values()) for c in graph.rules.crews[n].values()) for n in real]
    return repr((times, _order(graph, job, real), _branches(graph, real)))


def _order(graph: Graph, job: int, real: list[int]) -> list[tuple[int, ...]]:
    """The pairs of operations that can both be performed and have no order between them."""
    nodes = graph.job_nodes[job]
    if graph.is_chain[job]:
        return []
    if _is_too_large_to_close(graph, job):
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
