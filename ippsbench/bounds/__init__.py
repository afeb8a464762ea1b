"""Lower bounds that cost almost nothing."""

from ippsbench.bounds.assignment import assignment_bound
from ippsbench.bounds.jobs import earliest_ends, heads_and_tails
from ippsbench.bounds.loads import machine_set_bound, setup_bound
from ippsbench.problem.graph import TRUNK, Graph
from ippsbench.problem.objectives import Goal
from ippsbench.problem.plans import cheapest_plan


def simple_bounds(graph: Graph, goal: Goal | None = None) -> dict[str, int]:
    """On the goal's value, or without one on the makespan."""
    if goal is not None and not goal.objective.on_jobs:
        return _on_machines(graph, goal)
    heads, tails = heads_and_tails(graph)
    ends = earliest_ends(graph, heads)
    load = max(machine_set_bound(graph, heads, tails), setup_bound(graph, heads, tails))
    makespan = {
        "longest job": max(ends),
        "machine loads": load,
        "assignment relaxation": assignment_bound(graph, heads, tails, max(*ends, load)),
    }
    if goal is None or goal.is_makespan:
        return makespan
    alone, last = goal.combined(ends), max(makespan.values())
    # Some job ends no earlier than the makespan's bound; at best it is the one that minds least.
    if goal.objective.is_max:
        rise = min(goal.term(job, last) for job in range(len(ends))) - alone
    else:
        rise = min(goal.term(job, last) - goal.term(job, end) for job, end in enumerate(ends))
    return {"each job alone": alone, "last job": alone + max(0, rise)}


def _on_machines(graph: Graph, goal: Goal) -> dict[str, int]:
    cost = [min((goal.term(*option) for option in o.items()), default=0) for o in graph.options]
    if not goal.objective.is_max:
        taken = cheapest_plan(graph, cost)
        least = sum(c for c, branch in zip(cost, graph.branch, strict=True) if taken[branch])
        return {"cheapest options": least}
    none = [0] * graph.size
    certain = (c for c, branch in zip(cost, graph.branch, strict=True) if branch == TRUNK)
    return {
        "longest operation": max(certain, default=0),
        "machine loads": machine_set_bound(graph, none, none),
        "assignment relaxation": assignment_bound(graph, none, none, 0),
    }
