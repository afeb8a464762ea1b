"""Lower bounds on the makespan that cost almost nothing."""

from ippsbench.bounds.assignment import assignment_bound
from ippsbench.bounds.jobs import heads_and_tails, longest_job
from ippsbench.bounds.loads import machine_set_bound
from ippsbench.problem.graph import Graph


def simple_bounds(graph: Graph) -> dict[str, int]:
    heads, tails = heads_and_tails(graph)
    job = longest_job(graph, heads)
    load = machine_set_bound(graph, heads, tails)
    return {
        "longest job": job,
        "machine loads": load,
        "assignment relaxation": assignment_bound(graph, heads, tails, max(job, load)),
    }
