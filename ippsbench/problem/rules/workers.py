"""Workers: an operation holds one from start to end. Their times are a field of `Operation`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from operator import itemgetter
from typing import TYPE_CHECKING, Any

from ippsbench.problem.rules.rule import CanonicalOrder, Rule

if TYPE_CHECKING:
    from ippsbench.problem.graph import Graph
    from ippsbench.problem.instance import Instance

NOBODY = -1
"""In place of a worker's or a vehicle's number."""

Crews = Mapping[int, Mapping[int, int]]
"""For each machine on which a node needs a worker, the workers' times, the fastest first."""

_NO_CREWS: Crews = {}


class WorkerRule(Rule):
    name = "workers"
    json_version = 3
    allows_zero_times = False

    def is_in(self, instance: Instance) -> bool:
        operations = (op for job in instance.jobs for op in job.operations)
        return bool(instance.workers) and any(op.workers for op in operations)

    def is_stated(self, instance: Instance) -> bool:
        return bool(instance.workers)

    def fingerprint(self, instance: Instance, order: CanonicalOrder) -> dict[str, list[Any]]:
        columns = _columns(instance.graph, order.nodes, order.machines)
        return {"workers": [columns[worker] for worker in order.workers]}


def _columns(graph: Graph, nodes: list[int], machines: dict[int, int]) -> list[list[Any]]:
    """What each worker can do, by the places of the nodes and the ranks of the machines."""
    columns: list[list[Any]] = [[] for _ in graph.workers]
    for place, node in enumerate(nodes if columns else ()):
        crews = graph.rules.crews[node]
        for machine in sorted(crews, key=machines.__getitem__):
            for worker, time in crews[machine].items():
                columns[worker].append((place, machines[machine], time))
    return columns


def ranked_workers(graph: Graph, nodes: list[int], machines: dict[int, int]) -> dict[int, int]:
    """The rank of each worker that is used, which does not depend on names."""
    columns, rules = _columns(graph, nodes, machines), graph.rules
    absences = list(zip(rules.worker_downtime, rules.worker_breaks, strict=True))
    used = sorted((own, absences[worker], worker) for worker, own in enumerate(columns) if own)
    return {worker: rank for rank, (_, _, worker) in enumerate(used)}


def numbered_crews(instance: Instance, names: Sequence[tuple[str, str]]) -> list[Crews]:
    """`names` has each node's job and operation."""
    if "workers" not in instance.rules:
        return [_NO_CREWS] * len(names)
    machine = {name: number for number, name in enumerate(instance.machines)}
    worker = {name: number for number, name in enumerate(instance.workers)}
    stated = {(job.name, op.name): op.workers for job in instance.jobs for op in job.operations}

    def numbered(crew: Mapping[str, int]) -> dict[int, int]:
        pairs = sorted(zip(map(worker.__getitem__, crew), crew.values(), strict=True))
        return dict(sorted(pairs, key=itemgetter(1)))

    return [{machine[m]: numbered(crew) for m, crew in stated[name].items()} for name in names]
