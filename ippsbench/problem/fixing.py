"""The problem that is left when process planning is done before scheduling."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ippsbench.problem.instance import Instance, Operation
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
        chain = [Operation(op.name, narrow(op.options), family=op.family) for op in kept]
        jobs += [replace(job, operations=chain, choices=())] if chain else []
    left = {op.family or job.name for job in jobs for op in job.operations}

    def remaining(by_family: Mapping[str, Any]) -> dict[str, Any]:
        return {family: value for family, value in by_family.items() if family in left}

    setups = {
        m: {a: remaining(row) for a, row in remaining(rows).items()}
        for m, rows in instance.setups.items()
    }
    initial = {machine: remaining(row) for machine, row in instance.initial_setups.items()}
    return replace(
        instance,
        name=name,
        jobs=jobs,
        assembly=False,
        note="",
        setups=setups,
        initial_setups=initial,
    )


def _fastest(options: Mapping[str, int]) -> dict[str, int]:
    """The first listed, on a tie."""
    machine = min(options, key=options.__getitem__)
    return {machine: options[machine]}
