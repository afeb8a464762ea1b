"""Lower bounds that cost almost nothing."""

from ippsbench.bounds.assignment import assignment_bound
from ippsbench.bounds.fleet import fleet_bound
from ippsbench.bounds.jobs import earliest_ends, heads_and_tails
from ippsbench.bounds.loads import machine_set_bound, setup_bound
from ippsbench.bounds.workers import worker_bound
from ippsbench.bounds.working_time import capacity_bounds, in_working_time
from ippsbench.problem.graph import TRUNK, Graph
from ippsbench.problem.objectives import Objective
from ippsbench.problem.plans import cheapest_plan


def simple_bounds(graph: Graph, objective: Objective | None = None) -> dict[str, int]:
    """On the objective's value, or without one on the makespan."""
    if objective is not None and not objective.kind.on_jobs:
        return _on_machines(graph, objective)
    heads, tails = heads_and_tails(graph)
    ends = earliest_ends(graph, heads)
    makespan, sums = _on_makespan(graph, heads, tails, ends), {}
    if graph.rules.has_breaks:
        view, clock = in_working_time(graph)
        view_heads, view_tails = heads_and_tails(view)
        view_ends = earliest_ends(view, view_heads)
        worked = max(_on_makespan(view, view_heads, view_tails, view_ends).values())
        ends = list(map(max, ends, map(clock.moment_of, view_ends)))
        last, sums["capacity"] = capacity_bounds(graph, heads, tails, objective)
        makespan["working time"] = max(last, clock.moment_of(worked))
    if objective is None or objective.is_makespan:
        return makespan
    alone, last = objective.combined(ends), max(makespan.values())
    # Some job ends no earlier than the makespan's bound; at best it is the one that minds least.
    if objective.kind.is_max:
        rise = min(objective.term(job, last) for job in range(len(ends))) - alone
    else:
        rise = min(
            objective.term(job, last) - objective.term(job, end) for job, end in enumerate(ends)
        )
    return {"each job alone": alone, "last job": alone + max(0, rise), **sums}


def _on_makespan(
    graph: Graph, heads: list[int], tails: list[int], ends: list[int]
) -> dict[str, int]:
    load = max(machine_set_bound(graph, heads, tails), setup_bound(graph, heads, tails))
    makespan = {
        "longest job": max(ends),
        "machine loads": load,
        "assignment relaxation": assignment_bound(graph, heads, tails, max(*ends, load)),
    }
    if "workers" in graph.rules.in_force:
        makespan["worker loads"] = worker_bound(graph, heads, tails, max(makespan.values()))
    if graph.rules.vehicles:
        makespan["fleet load"] = fleet_bound(graph)
    return makespan


def _on_machines(graph: Graph, objective: Objective) -> dict[str, int]:
    cost = [
        min((objective.term(*option) for option in o.items()), default=0) for o in graph.options
    ]
    if not objective.kind.is_max:
        taken = cheapest_plan(graph, cost)
        least = sum(c for c, branch in zip(cost, graph.branch, strict=True) if taken[branch])
        return {"cheapest options": least}
    none = [0] * graph.size
    certain = (c for c, branch in zip(cost, graph.branch, strict=True) if branch == TRUNK)
    return {
        "longest operation": max(certain, default=0),
        "machine loads": machine_set_bound(graph, none, none),
        "assignment relaxation": assignment_bound(graph, none, none, 0, is_timed=False),
    }
