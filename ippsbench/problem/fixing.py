"""The problem that is left when process planning is done before scheduling."""

from collections.abc import Mapping
from dataclasses import replace

from ippsbench.problem.instance import Instance, Job, Operation
from ippsbench.problem.plans import cheapest_plan


def fix_plans(instance: Instance, name: str, machines_too: bool = False) -> Instance:
    """Give each job its shortest plan in the order listed, and perhaps its fastest machines."""
    graph = instance.graph
    taken = cheapest_plan(graph, graph.shortest)
    performed = {graph.names[n] for n in graph.operations() if taken[graph.branch[n]]}
    narrow = _fastest if machines_too else dict
    jobs = []
    for job in instance.jobs:
        kept = [op for op in job.in_order if (job.name, op.name) in performed]
        if kept:
            jobs.append(Job(job.name, [Operation(op.name, narrow(op.options)) for op in kept]))
    return replace(instance, name=name, jobs=jobs, assembly=False, note="")


def _fastest(options: Mapping[str, int]) -> dict[str, int]:
    """The first listed, on a tie."""
    machine = min(options, key=options.__getitem__)
    return {machine: options[machine]}
