"""The fleet: trips form at most one sequence for each vehicle, and the vehicles have no names.

Only consecutive trips are bound by an empty drive, so no triangle inequality is assumed. A trip
takes time, which rules out cycles.
"""

from collections import defaultdict
from functools import partial
from itertools import product, starmap
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from ippsbench.problem.rules.matrices import START

from ..known import Known
from ..trips import carried_nodes, possible_origins, trip_pairs
from .variables import Timing


class _TripVariables(NamedTuple):
    origins: dict[int, Any]
    """A literal for each place that the job may come from."""
    travels: Any
    departure: Any
    arrival: Any


def vehicles_carry_jobs(x: Timing) -> None:
    if not (nodes := carried_nodes(x.graph)):
        return
    before_in_job: dict[int, dict[int, Any]] = defaultdict(dict)
    for (before, after), is_next in x.next_in_job.items():
        before_in_job[after][before] = is_next
    trips = {node: _new_trip(x, node, before_in_job[node]) for node in nodes}
    entering, leaving = defaultdict(list), defaultdict(list)
    for before, after in trip_pairs(x.graph, nodes):
        is_next = x.literal(partial(Known.follows_on_vehicle, before=before, after=after))
        x.next_on_vehicle[before, after] = is_next
        entering[after].append(is_next)
        leaving[before].append(is_next)
        _drive_empty(x, trips, before, after, is_next)
    for node, trip in trips.items():
        x.model.add_exactly_one([~trip.travels, *entering[node]])
        x.model.add_at_most_one([~trip.travels, *leaving[node]])
    x.model.add(cp_model.LinearExpr.sum(leaving[START]) <= x.graph.rules.vehicles)
    _fleet_has_room(x, trips)


def _new_trip(x: Timing, node: int, before_in_job: dict[int, Any]) -> _TripVariables:
    graph, model, latest = x.graph, x.model, x.windows.latest_end[node]
    departure = x.departure[node] = x.moment(0, latest, partial(Known.departure, node=node))
    arrival = x.moment(0, latest, partial(Known.arrival, node=node))
    travels, origins = (
        x.literal(partial(Known.travels, node=node)),
        _origins(x, node, before_in_job),
    )
    model.add_implication(travels, x.performed(node))
    model.add(departure <= arrival)
    model.add(arrival <= x.start[node])
    for before, is_next in before_in_job.items():
        ready = graph.rules.release[graph.job[node]] if before == START else x.end[before]
        model.add(departure >= ready).only_enforce_if(is_next)
    times = set()
    for (origin, is_origin), (machine, is_chosen) in product(
        origins.items(), x.chosen[node].items()
    ):
        times.add(time := graph.rules.trip(origin, machine))
        model.add_bool_or([~is_origin, ~is_chosen, travels if time else ~travels])
        model.add(arrival == departure + time).only_enforce_if(is_origin, is_chosen)
    model.add(arrival >= departure + min(times - {0})).only_enforce_if(travels)
    model.add(departure == x.start[node]).only_enforce_if(~travels)
    return _TripVariables(origins, travels, departure, arrival)


def _origins(x: Timing, node: int, before_in_job: dict[int, Any]) -> dict[int, Any]:
    if x.graph.is_fixed_route(x.graph.job[node]):
        return {START: x.taken[0]} if START in before_in_job else x.chosen[node - 1]
    origins = {
        place: x.literal(partial(_comes_from, node, place))
        for place in possible_origins(x.graph, node)
    }
    x.model.add_exactly_one([~x.performed(node), *origins.values()])
    for before, is_next in before_in_job.items():
        for place, is_there in (
            {START: x.taken[0]} if before == START else x.chosen[before]
        ).items():
            x.model.add_bool_or([~is_next, ~is_there, origins[place]])
    return origins


def _comes_from(node: int, place: int, known: Known) -> bool:
    return known.origin(node) == place


def _drive_empty(
    x: Timing, trips: dict[int, _TripVariables], before: int, after: int, is_next: Any
) -> None:
    free, places = 0, {START: x.taken[0]}
    if before != START:
        free, places = trips[before].arrival, x.chosen[before]
    trip = trips[after]
    times = {way: x.graph.rules.empty_drive(*way) for way in product(places, trip.origins)}
    least = min(times.values())
    x.model.add(trip.departure >= free + least).only_enforce_if(is_next)
    for (place, origin), time in times.items():
        if time > least:
            waits = x.model.add(trip.departure >= free + time)
            waits.only_enforce_if(is_next, places[place], trip.origins[origin])


def _fleet_has_room(x: Timing, trips: dict[int, _TripVariables]) -> None:
    """Redundant, but it propagates before the trips are put in sequence."""
    rules, drives = x.graph.rules, []
    for node, trip in trips.items():
        least = min(filter(None, starmap(rules.trip, product(trip.origins, x.chosen[node]))))
        new_interval = x.model.new_optional_fixed_size_interval_var
        drives.append(new_interval(trip.departure, least, trip.travels, ""))
    x.model.add_cumulative(drives, [1] * len(drives), rules.vehicles)
