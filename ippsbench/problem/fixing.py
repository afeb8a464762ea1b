"""The problem that is left when process planning is done before scheduling."""

from dataclasses import replace
from typing import Any

from ippsbench.problem.instance import Instance
from ippsbench.problem.operation import Operation, stated_options, with_options
from ippsbench.problem.plans import cheapest_plan
from ippsbench.problem.rules.fields import of_families
from ippsbench.problem.rules.registry import FIELDS

_IN_ONE_ROUTE: dict[str, Any] = {"after": None, "plan": None, "label": None}


def fix_plans(instance: Instance, name: str, machines_too: bool = False) -> Instance:
    """Give each job its shortest plan in the order listed, and perhaps its fastest machines."""
    graph = instance.graph
    taken = cheapest_plan(graph, graph.shortest)
    performed = {graph.names[n] for n in graph.operations() if taken[graph.branch[n]]}
    narrow = _fastest if machines_too else stated_options
    jobs = []
    for job in instance.jobs:
        kept = [op for op in job.in_order if (job.name, op.name) in performed]
        chain = [with_options(op, narrow(op), **_IN_ONE_ROUTE) for op in kept]
        jobs += [replace(job, operations=chain, choices=())] if chain else []
    left = {op.family or job.name for job in jobs for op in job.operations}
    data = {key: of_families(getattr(instance, key), f.levels, left) for key, f in FIELDS.items()}
    return replace(instance, name=name, jobs=jobs, assembly=False, note="", **data)


def _fastest(operation: Operation) -> dict[str, Any]:
    """The first listed, on a tie."""
    machine = min(operation.options, key=operation.options.__getitem__)
    return {machine: stated_options(operation)[machine]}
