"""What a timetable has booked of workers and vehicles. Each takes new work after all its other."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ippsbench.problem.graph import Placement
from ippsbench.problem.rules.workers import NOBODY

from ..jit import fill, inlined, record_type, signed, unsigned
from .rules import Resources, TimeMatrix, lookup
from .shop import SKIPPED, Array, Shop, placements
from .timing import first_pickup, vehicle_reaches

TRIP = record_type(int64="vehicle departure turn")
"""Of the trip that brings a node's job. `turn` counts the nodes that were placed before it."""


class Bookings(NamedTuple):
    resources: Resources
    trip_times: TimeMatrix
    free: Array
    place: Array
    """Both by resource. Only a vehicle has a place."""
    trips: Array
    placed: Array


def new_bookings(shop: Shop, resources: Resources, trip_times: TimeMatrix) -> Bookings:
    free, place = np.zeros((2, resources.stop), np.int64)
    trips, placed = np.zeros(len(shop.job), TRIP), np.zeros(1, np.int64)
    return Bookings(resources, trip_times, free, place, trips, placed)


@inlined
def clear_bookings(bookings: Bookings) -> None:
    fill(bookings.free, 0)
    fill(bookings.place, bookings.resources.station)
    bookings.placed[0] = 0
    for node in range(len(bookings.trips)):
        bookings.trips[node]["vehicle"] = NOBODY


@inlined
def _trip_by_vehicle(bookings: Bookings, trip_row: int, machine: int) -> int:
    """The time of a trip if it needs a vehicle, and otherwise 0."""
    has_fleet = bookings.resources.stop > bookings.resources.first_vehicle
    return lookup(bookings.trip_times, trip_row, machine) * has_fleet


@inlined
def resources_ready(
    bookings: Bookings, job: tuple[int, int], machine: int, option: int
) -> tuple[int, int]:
    """When an option's worker is free and a vehicle could have brought the job; and the driving.

    `job` says when it is ready to leave, and from which row of the trips.
    """
    resources, (ready, trip_row) = bookings.resources, job
    worker, arrives, driving = resources.option_worker[unsigned(option)], 0, 0
    trip = _trip_by_vehicle(bookings, trip_row, machine)
    if trip:
        vehicle, there = first_pickup(resources, bookings.free, bookings.place, ready, trip_row)
        arrives, driving = max(there, ready) + trip, there - bookings.free[vehicle] + trip
    return signed(arrives if worker == NOBODY else max(arrives, bookings.free[worker])), driving


@inlined
def book_trip(
    bookings: Bookings, job: tuple[int, int], node: int, machine: int, wanted: int
) -> int:
    """Return the arrival, or 0 if no vehicle is needed. With NOBODY wanted, the first is sent."""
    resources, free, place, (ready, trip_row) = (
        bookings.resources,
        bookings.free,
        bookings.place,
        job,
    )
    trip = _trip_by_vehicle(bookings, trip_row, machine)
    if not trip:
        return signed(0)
    vehicle, there = first_pickup(resources, free, place, ready, trip_row)
    if wanted != NOBODY:
        vehicle = resources.first_vehicle + wanted
        there = vehicle_reaches(resources, free[vehicle], place[vehicle], trip_row)
    booked = bookings.trips[node]
    booked["vehicle"], booked["departure"] = vehicle, max(there, ready)
    free[vehicle], place[vehicle] = booked["departure"] + trip, machine
    return signed(free[vehicle])


@inlined
def book_worker(bookings: Bookings, node: int, option: int, end: int) -> None:
    worker = bookings.resources.option_worker[unsigned(option)]
    if worker != NOBODY:
        bookings.free[worker] = end
    bookings.trips[node]["turn"] = bookings.placed[0]
    bookings.placed[0] += 1


def placements_with(
    shop: Shop, resources: Resources, option: Array, start: Array, trips: Array
) -> Iterable[Placement]:
    """Of each performed node. `trips` has a vehicle and a departure by node."""
    nodes = np.flatnonzero(option != SKIPPED)
    workers = np.maximum(resources.option_worker[option[nodes]] - resources.first_worker, NOBODY)
    vehicles = np.maximum(trips["vehicle"][nodes] - resources.first_vehicle, NOBODY)
    extras = zip(
        workers.tolist(), vehicles.tolist(), trips["departure"][nodes].tolist(), strict=True
    )
    rows = zip(placements(shop, option, start), extras, strict=True)
    return (Placement(*row, *more) for row, more in rows)
