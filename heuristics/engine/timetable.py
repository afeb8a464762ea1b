"""A schedule that is being built one node at a time, each as early as the others allow."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from ippsbench.problem.rules.workers import NOBODY

from ..jit import inlined, signed, unsigned
from .bookings import (
    Bookings,
    book_trip,
    book_worker,
    clear_bookings,
    new_bookings,
    placements_with,
    resources_ready,
)
from .rules import RuleArrays
from .shop import SKIPPED, Array, Shop, latest_predecessor, placements
from .timelines import Timelines, clear_timelines, earliest_fit, occupy
from .timing import job_arrives, new_traversal, parts_arrive


class Timetable(NamedTuple):
    """Functions that test `rules` or `bookings` take them as arguments, so that Numba prunes."""

    rules: RuleArrays | None
    option: Array
    start: Array
    end: Array
    job_free: Array
    trip_row: Array
    """Where each job is, as a row of the trips."""
    next_position: Array
    """Per job, for encodings that list jobs: where its next node is in their sequence."""
    amounts: Array
    """Scratch space for each job's end or each machine's load."""
    timelines: Timelines
    traversal: Array
    bookings: Bookings | None


def new_timetable(shop: Shop, rules: RuleArrays | None, timelines: Timelines) -> Timetable:
    jobs, machines = len(shop.is_chain), len(shop.machine_start) - 1
    option, start, end = np.zeros((3, len(shop.job)), np.int64)
    (job_free, trip_row), next_position = np.zeros((2, jobs), np.int64), np.zeros(jobs, np.uint32)
    amounts, traversal = np.zeros(max(jobs, machines), np.int64), new_traversal(shop)
    bookings = (
        new_bookings(shop, rules.resources, rules.trips) if rules and rules.resources else None
    )
    by_job = job_free, trip_row, next_position
    return Timetable(rules, option, start, end, *by_job, amounts, timelines, traversal, bookings)


def table_placements(shop: Shop, table: Timetable) -> Iterable[tuple[int, int, int]]:
    if (bookings := table.bookings) is None:
        return placements(shop, table.option, table.start)
    return placements_with(shop, bookings.resources, table.option, table.start, bookings.trips)


@inlined
def clear(
    shop: Shop, rules: RuleArrays | None, bookings: Bookings | None, table: Timetable
) -> None:
    for job in range(len(table.job_free)):
        table.job_free[job], table.next_position[job] = 0, shop.job_start[job]
        if rules is not None:
            table.job_free[job], table.trip_row[job] = rules.release[job], rules.station_row
    clear_timelines(rules, table.timelines)
    if bookings is not None:
        clear_bookings(bookings)


@inlined
def arrival(shop: Shop, rules: RuleArrays | None, table: Timetable, node: int, option: int) -> int:
    """When a node's job, or in an assembly the last of its parts, can be at an option's machine.

    That is if a vehicle is at hand. `all_present` allows for the fleet, and for the worker.
    """
    job = shop.job[node]
    if rules is not None:
        machine = signed(shop.option_machine[unsigned(option)])
        if shop.assembly:
            ends = table.option, table.end
            return parts_arrive(shop, rules, ends, signed(node), machine, table.traversal)[0]
        return job_arrives(rules, table.job_free[job], table.trip_row[job], machine)
    if not shop.assembly:
        return signed(table.job_free[job])
    # Without trips a skipped node simply ends when its predecessors do.
    return latest_predecessor(shop, table.end, node, signed(0))


@inlined
def all_present(
    shop: Shop, bookings: Bookings | None, table: Timetable, node: int, option: int, arrives: int
) -> tuple[int, int]:
    """When the job and the worker can both be there, from the `arrival`; and the driving needed."""
    if bookings is None:
        return arrives, signed(0)
    job, machine = shop.job[node], signed(shop.option_machine[unsigned(option)])
    leaves = table.job_free[job], table.trip_row[job]
    ready, driving = resources_ready(bookings, leaves, machine, option)
    return max(arrives, ready), driving


@inlined
def carry(
    shop: Shop,
    rules: Any,
    bookings: Bookings,
    table: Timetable,
    node: int,
    option: int,
    vehicle: int,
) -> None:
    """Bring a job to the machine of its next node, if that needs a vehicle."""
    job, machine = shop.job[node], signed(shop.option_machine[unsigned(option)])
    leaves = table.job_free[job], table.trip_row[job]
    arrives = book_trip(bookings, leaves, signed(node), machine, vehicle)
    if arrives:
        table.job_free[job], table.trip_row[job] = arrives, rules.trip_row[machine]


@inlined
def place(
    shop: Shop,
    rules: RuleArrays | None,
    bookings: Bookings | None,
    table: Timetable,
    node: int,
    option: int,
) -> None:
    """Schedule a node whose predecessors are placed. The option may be SKIPPED."""
    table.option[node] = option
    if option == SKIPPED:
        if rules is None:
            table.end[node] = arrival(shop, rules, table, node, option)
        return
    if bookings is not None:
        carry(shop, rules, bookings, table, node, option, signed(NOBODY))
    arrives, job = arrival(shop, rules, table, node, option), shop.job[node]
    if bookings is not None:
        arrives = all_present(shop, bookings, table, node, option, arrives)[0]
    fit = earliest_fit(shop, rules, table.timelines, option, arrives)
    occupy(shop, rules, table.timelines, option, fit)
    table.start[node], table.end[node] = fit[0], fit[1]
    table.job_free[job] = max(table.job_free[job], fit[1]) if shop.assembly else fit[1]
    if rules is not None:
        table.trip_row[job] = rules.trip_row[shop.option_machine[unsigned(option)]]
    if bookings is not None:
        book_worker(bookings, signed(node), option, fit[1])
