"""The workers' rows: one for each operation that needs one, and one operation at a time."""

from itertools import combinations, pairwise
from typing import Any

import pulp

from .formulation import Formulation, Rows


def uses(model: Formulation, k: int, w: int) -> Any:
    """Whether a node has this worker, on whichever machine."""
    return pulp.lpSum(crew[w] for crew in model.a[k].values() if w in crew)


def workers_do_one_thing(model: Formulation) -> Rows:
    graph, order = model.graph, dict[tuple[int, int], Any]()
    for k, crews in enumerate(model.a):
        yield from (pulp.lpSum(crew.values()) == model.y[k][j] for j, crew in crews.items())
    for w, nodes in enumerate(graph.worker_nodes()):
        used = {k: uses(model, k, w) for k in nodes}
        for k, g in combinations(nodes, 2):
            if graph.job[k] == graph.job[g] and not graph.assembly:
                continue
            if (k, g) not in order:
                order[k, g] = model.order_variable(f"e_{k}_{g}", k, g)
            apart = 2 - used[k] - used[g]
            yield model.end(k) <= model.begin(g) + model.big_m * (1 - order[k, g] + apart)
            yield model.end(g) <= model.begin(k) + model.big_m * (order[k, g] + apart)
    yield from _loads_fit_and_twins_keep_their_order(model)


def _loads_fit_and_twins_keep_their_order(model: Formulation) -> Rows:
    terms: list[list[Any]] = [[] for _ in model.graph.workers]
    for k, crews in enumerate(model.a):
        for j, crew in crews.items():
            for w, a in crew.items():
                terms[w].append(model.graph.time_of(k, j, w) * a)
    loads = list(map(pulp.lpSum, terms))
    if model.objective.is_makespan:
        yield from (load <= model.value for load, own in zip(loads, terms, strict=True) if own)
    for twins in model.twin_workers:
        yield from (loads[first] >= loads[second] for first, second in pairwise(twins))
