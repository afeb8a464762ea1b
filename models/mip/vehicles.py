"""The fleet's rows. Vehicles have no names: h[k, g] marks g's trip as the very next after k's.

The job of node g comes from place j if o[g][j] is 1, and needs a vehicle if t[g] is 1. It leaves at
d[g] and arrives at c[g]. A trip takes time, which rules out cycles.
"""

from collections import defaultdict
from functools import partial
from typing import Any

import pulp

from ippsbench.problem.rules.matrices import START

from ..known import Known
from ..trips import carried_nodes, possible_origins, trip_pairs
from .formulation import Formulation, Rows


def vehicles_carry_jobs(model: Formulation) -> Rows:
    graph = model.graph
    if not (nodes := carried_nodes(graph)):
        return
    o = {g: _origins(model, g) for g in nodes}
    t = {g: model.binary(f"t_{g}", partial(Known.travels, node=g)) for g in nodes}
    for g in nodes:
        d = model.moment(f"leaves_{g}", partial(Known.departure, node=g))
        model.trip_times[g] = d, model.moment(f"arrives_{g}", partial(Known.arrival, node=g))
        yield from _trip_takes_its_time(model, g, o[g], t[g])
    yield from _jobs_leave_when_ready(model, o)
    entering, leaving = defaultdict(list), defaultdict(list)
    for k, g in trip_pairs(graph, nodes):
        follows = partial(Known.follows_on_vehicle, before=k, after=g)
        h = model.next_on_vehicle[k, g] = model.binary(f"h_{k + 1}_{g + 1}", follows)
        entering[g].append(h)
        leaving[k].append(h)
        free = 0 if k == START else model.trip_times[k][1]
        for j, is_there in _places(model, k).items():
            drive = pulp.lpSum(graph.rules.empty_drive(j, q) * own for q, own in o[g].items())
            yield model.trip_times[g][0] >= free + drive - model.big_m * (2 - h - is_there)
    for g in nodes:
        yield pulp.lpSum(entering[g]) == t[g]
        yield pulp.lpSum(leaving[g]) <= t[g]
    yield pulp.lpSum(leaving[START]) <= graph.rules.vehicles


def _places(model: Formulation, k: int) -> dict[int, Any]:
    return {START: 1} if k == START else model.y[k]


def _origins(model: Formulation, g: int) -> dict[int, Any]:
    graph = model.graph
    places = possible_origins(graph, g)
    if graph.is_fixed_route(graph.job[g]):
        return _places(model, START if places == [START] else g - 1)
    return {j: model.binary(f"o_{g}_{j + 1}", partial(_comes_from, g, j)) for j in places}


def _comes_from(g: int, place: int, known: Known) -> bool:
    return known.origin(g) == place


def _trip_takes_its_time(model: Formulation, g: int, origins: dict[int, Any], t: Any) -> Rows:
    """A trip of no time must not have a vehicle, or the vehicle could take it as a shortcut."""
    graph, (d, c), performed = model.graph, model.trip_times[g], model.z[model.graph.branch[g]]
    if not graph.is_fixed_route(graph.job[g]):
        yield pulp.lpSum(origins.values()) == performed
        yield t <= performed
    yield c <= model.begin(g) + model.big_m * (1 - t)
    for j, is_origin in origins.items():
        times = {q: graph.rules.trip(j, q) for q in model.y[g]}
        is_far = pulp.lpSum(y for q, y in model.y[g].items() if times[q])
        yield t >= is_origin + is_far - 1
        yield t <= 1 - is_origin + is_far
        trip = pulp.lpSum(times[q] * y for q, y in model.y[g].items())
        yield c >= d + trip - model.big_m * (1 - is_origin)


def _jobs_leave_when_ready(model: Formulation, o: dict[int, dict[int, Any]]) -> Rows:
    graph = model.graph
    for (k, g), is_next in model.next_in_job.items():
        if g not in o:
            continue
        ready = graph.rules.release[graph.job[g]] if k == START else model.end(k)
        yield model.trip_times[g][0] >= ready - model.big_m * (1 - is_next)
        for j, is_there in () if isinstance(is_next, int) else _places(model, k).items():
            yield o[g][j] >= is_next + is_there - 1
