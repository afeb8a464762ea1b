"""Bounds from the work that the workers cannot escape."""

from copy import copy
from dataclasses import replace

from ippsbench.bounds.assignment import assignment_bound
from ippsbench.bounds.loads import machine_set_bound
from ippsbench.problem.graph import Graph


def workers_as_machines(graph: Graph) -> Graph:
    """A shop for the bounds on loads, in which each worker takes the time of the best machine.

    An operation that can do without a worker has no options there.
    """
    options: list[dict[int, int]] = []
    for machines, crews in zip(graph.options, graph.rules.crews, strict=True):
        least: dict[int, int] = {}
        options.append(least)
        for crew in crews.values() if len(crews) == len(machines) else ():
            for worker, time in crew.items():
                if worker not in least or time < least[worker]:
                    least[worker] = time
    shortest = [min(own.values(), default=0) for own in options]
    view = replace(graph, machines=graph.workers, workers=(), options=options, shortest=shortest)
    view.rules = copy(graph.rules)
    view.rules.downtime, view.rules.crews = graph.rules.worker_downtime, [{}] * graph.size
    return view


def worker_bound(graph: Graph, heads: list[int], tails: list[int], known: int) -> int:
    """On the makespan. `known` is another bound on it."""
    view = workers_as_machines(graph)
    if not view.option_count:
        return 0
    load = machine_set_bound(view, heads, tails)
    return max(load, assignment_bound(view, heads, tails, max(known, load)))
