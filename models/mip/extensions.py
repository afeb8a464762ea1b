"""What both MIPs add to the paper's model: the objectives, and the rules of the full shop.

A matrix need not keep the triangle inequality, so w[k, g] marks g as the very next after k.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from typing import Any

import pulp

from ippsbench.problem.rules.matrices import START

from ..known import Known
from ..transitive_arcs import possible_firsts, transitive_arcs
from .formulation import Formulation, Rows
from .vehicles import vehicles_carry_jobs
from .workers import uses, workers_do_one_thing

Successions = dict[tuple[int, int], Any]


def extensions(model: Formulation) -> dict[str, Rows]:
    on_jobs = model.objective.kind.on_jobs
    return {
        model.objective.name.replace("-", "_"): (
            value_covers_job_ends if on_jobs else value_covers_loads
        )(model),
        "release": jobs_wait_for_release(model),
        "setup": machines_are_set_up(model),
        "transport": (parts_travel if model.graph.assembly else jobs_travel)(model),
        "downtime": machines_and_workers_are_up(model),
        "worker": workers_do_one_thing(model),
        "vehicle": vehicles_carry_jobs(model),
    }


def value_covers_loads(model: Formulation) -> Rows:
    terms = [
        weight * load for weight, load in zip(model.objective.weights, model.loads(), strict=True)
    ]
    for total in terms if model.objective.kind.is_max else [pulp.lpSum(terms)]:
        yield model.value >= total


def value_covers_job_ends(model: Formulation) -> Rows:
    graph, objective, terms = model.graph, model.objective, []
    for i, nodes in enumerate(graph.job_nodes):
        if not (weight := objective.weights[i]):
            continue
        allowed = model.value
        if not objective.kind.is_max:
            term = model.amount(f"T_{i}", objective.term(i, model.big_m) // weight)
            model.derived.append((term, partial(_unweighted_term, model, i)))
            terms.append(weight * term)
            allowed = model.big_m * term if objective.kind.is_count else term
        for k in (k for k in nodes if graph.options[k]):
            if not any(graph.options[g] and not graph.branch[g] for g in graph.successors[k]):
                yield model.end(k) - min(objective.origins[i], model.big_m) <= allowed
    if terms:
        yield model.value >= pulp.lpSum(terms)


def _unweighted_term(model: Formulation, job: int, known: Known) -> int:
    return model.objective.term(job, known.end_of(job)) // model.objective.weights[job]


def jobs_wait_for_release(model: Formulation) -> Rows:
    graph = model.graph
    for k in graph.operations():
        if release := graph.rules.release[graph.job[k]]:
            yield model.begin(k) >= release * model.z[graph.branch[k]]


def _successions(
    model: Formulation, name: str, nodes: list[int], follows: Callable[[int, int, Known], bool]
) -> Successions:
    pairs = ((k, g) for k in (START, *nodes) for g in nodes if k != g)
    return {
        (k, g): model.binary(f"{name}_{k + 1}_{g + 1}", partial(follows, k, g)) for k, g in pairs
    }


def _one_sequence(w: Successions, present: dict[int, Any]) -> Rows:
    """Each present node follows one other or the start. Positive times rule out cycles."""
    for g, is_present in present.items():
        yield pulp.lpSum(w[k, g] for k in (START, *present) if k != g) == is_present
    for k, is_present in {START: 1, **present}.items():
        if successors := [w[k, g] for g in present if g != k]:
            yield pulp.lpSum(successors) <= is_present


def _waits(model: Formulation, k: int, g: int, gap: Any, unless: Any) -> Any:
    return model.begin(g) >= (0 if k == START else model.end(k)) + gap - model.big_m * unless


def machines_are_set_up(model: Formulation) -> Rows:
    rules = model.graph.rules
    for j, nodes in enumerate(model.graph.machine_nodes()):
        if rules.setups[j]:
            w = _successions(model, f"w_{j}", nodes, partial(_follows_on, j))
            yield from _one_sequence(w, {k: model.y[k][j] for k in nodes})
            for (k, g), is_next in w.items():
                yield _waits(model, k, g, rules.setup(j, k, g), 1 - is_next)


def _follows_on(machine: int, k: int, g: int, known: Known) -> bool:
    return known.follows_on(machine, k, g)


def _follows_in(job: int, k: int, g: int, known: Known) -> bool:
    return known.follows_in(job, k, g)


def _trip(model: Formulation, k: int, g: int, unless: Any) -> Rows:
    rules = model.graph.rules
    leaves = rules.release[model.graph.job[g]] if k == START else 0
    for j, is_origin in ({START: 1} if k == START else model.y[k]).items():
        trip = pulp.lpSum(rules.trip(j, q) * y for q, y in model.y[g].items())
        yield _waits(model, k, g, leaves + trip, unless + 1 - is_origin)


def jobs_travel(model: Formulation) -> Rows:
    graph = model.graph
    for i, nodes in enumerate(graph.job_nodes if graph.rules.trips else ()):
        w: Successions = dict.fromkeys(pairwise([START, *nodes]), 1)
        if not graph.is_fixed_route(i):
            present = {k: model.z[graph.branch[k]] for k in nodes if graph.options[k]}
            w = _successions(model, f"u_{i}", list(present), partial(_follows_in, i))
            yield from _one_sequence(w, present)
        model.next_in_job |= w
        for (k, g), is_next in w.items():
            yield from _trip(model, k, g, 1 - is_next)


def parts_travel(model: Formulation) -> Rows:
    """In an assembly every arc between performed operations carries a trip."""
    graph, z = model.graph, model.z
    for g, branches in possible_firsts(graph) if graph.rules.trips else ():
        yield from _trip(
            model, START, g, 1 - z[graph.branch[g]] + pulp.lpSum(z[b] for b in branches)
        )
    reaches: Successions = {}
    for k, g, is_direct, through in transitive_arcs(graph) if graph.rules.trips else ():
        reaches[k, g] = 1 if is_direct else model.binary(f"r_{k}_{g}", partial(_reaches, k, g))
        for other in () if is_direct else through:
            blocked = z[graph.branch[other]] if graph.options[other] else 0
            yield reaches[k, g] >= reaches[k, other] - blocked
        if graph.options[g]:
            yield from _trip(model, k, g, 2 - reaches[k, g] - z[graph.branch[g]])


def _reaches(k: int, g: int, known: Known) -> bool:
    return known.reaches(k, g)


def machines_and_workers_are_up(model: Formulation) -> Rows:
    for k, name, holds, (start, end) in _downtime_pairs(model):
        is_before = model.binary(f"b_{k}_{name}", partial(_ends_by, k, start))
        elsewhere = 1 - holds
        yield model.end(k) <= start + model.big_m * (1 - is_before + elsewhere)
        yield model.begin(k) >= min(end, model.big_m + 1) * (1 - is_before - elsewhere)


def _downtime_pairs(model: Formulation) -> Iterator[tuple[int, str, Any, tuple[int, int]]]:
    """A node, a window's name, whether the node holds what is down then, and the window."""
    graph = model.graph
    holders = [{k: model.y[k][j] for k in own} for j, own in enumerate(graph.machine_nodes())]
    holders += [{k: uses(model, k, w) for k in own} for w, own in enumerate(graph.worker_nodes())]
    for j, windows in enumerate(graph.rules.downtime + graph.rules.worker_downtime):
        for number, window in enumerate(windows):
            if window[0] < model.big_m:
                yield from ((k, f"{j}_{number}", own, window) for k, own in holders[j].items())


def _ends_by(k: int, time: int, known: Known) -> bool:
    return known.spans[k][1] <= time
