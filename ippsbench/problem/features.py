"""Size and flexibility in a few numbers."""

from typing import NamedTuple

from ippsbench.problem.instance import Instance
from ippsbench.problem.rules.registry import CONSTRAINTS


class Features(NamedTuple):
    jobs: int
    machines: int
    operations: int
    options_per_operation: float
    unordered_jobs: int
    or_choices: int
    assembly: bool
    rules: list[str]
    jobs_with_due_dates: int
    workers: int
    vehicles: int | None


def features(instance: Instance) -> Features:
    graph = instance.graph
    operations = len(graph.operations())
    return Features(
        jobs=len(instance.jobs),
        machines=len(instance.machines),
        operations=operations,
        options_per_operation=round(graph.option_count / operations, 2),
        unordered_jobs=sum(has_free_order(instance, job) for job in range(len(instance.jobs))),
        or_choices=len(graph.choices),
        assembly=graph.assembly,
        rules=[rule for rule in CONSTRAINTS if rule in instance.rules],
        jobs_with_due_dates=sum(job.due is not None for job in instance.jobs),
        workers=len(instance.workers),
        vehicles=instance.vehicles,
    )


def has_free_order(instance: Instance, job: int) -> bool:
    """Whether some plan of the job leaves two operations unordered."""
    graph = instance.graph
    if graph.is_chain[job]:
        return False
    nodes = graph.job_nodes[job]
    inside: dict[int, int] = {}
    real = 0
    for node in nodes:
        if graph.options[node]:
            real |= 1 << (node - nodes.start)
            for branch in graph.enclosing(graph.branch[node]):
                inside[branch] = inside.get(branch, 0) | 1 << (node - nodes.start)
    for offset, ancestors in enumerate(graph.ancestors(job)):
        if real >> offset & 1:
            unordered = real & ~ancestors & ((1 << offset) - 1)
            for branch in graph.enclosing(graph.branch[nodes.start + offset]):
                for rival in graph.choices[graph.branch_choice[branch]].branches:
                    if rival != branch:
                        unordered &= ~inside.get(rival, 0)
            if unordered:
                return True
    return False
