"""When can an operation run? A new rule is added here. Shortcuts name the rules that they know.

The answer has three parts. The operation's job must arrive, each resource that it holds must be
ready, and the later of those times leads to a start and an end. `rules` is None in a classic shop.
"""

import numpy as np

from ..jit import inlined, signed, subroutine, unsigned
from .calendars import run_between_breaks
from .rules import Resources, RuleArrays, first_above, lookup
from .shop import NEVER, SKIPPED, Array, Shop


def new_traversal(shop: Shop) -> Array:
    """Scratch space for looking through skipped nodes: a queue, and a mark for each node."""
    return np.zeros((2, len(shop.job) + 1), np.uint32)


@inlined
def job_arrives(rules: RuleArrays, free: int, trip_row: int, machine: int) -> int:
    """When a job that is free from a time on, at the place of a row, can be at a machine."""
    return free + lookup(rules.trips, trip_row, machine)


@inlined
def vehicle_reaches(resources: Resources, free: int, place: int, trip_row: int) -> int:
    """When a vehicle that is free at the place of a column can be at the place of a row."""
    return free + lookup(resources.approaches, trip_row, place)


@inlined
def first_pickup(
    resources: Resources, free: Array, place: Array, ready: int, trip_row: int
) -> tuple[int, int]:
    """The vehicle that can leave first with a job, and when that vehicle is at the job's place.

    Of those that are there in time it is the last, which keeps the others free for earlier work.
    """
    best, least = resources.first_vehicle, NEVER
    for vehicle in range(unsigned(resources.first_vehicle), unsigned(resources.stop)):
        reaches = vehicle_reaches(resources, free[vehicle], place[vehicle], trip_row)
        rank = reaches if reaches > ready else -reaches
        is_better = rank < least
        best, least = signed(vehicle) if is_better else best, min(rank, least)
        if not free[vehicle]:
            break  # it has not been used yet, and so neither have the rest
    return signed(best), signed(abs(least))


@inlined
def machine_is_ready(
    rules: RuleArrays | None, machine: int, free: int, setup_row: int, setup_column: int
) -> int:
    """When a machine that is free after the family of a row is set up for that of a column."""
    if rules is None:
        return free
    time = lookup(rules.setups, setup_row, setup_column)
    if rules.has_breaks and time:
        calendar = signed(rules.setup_calendar[unsigned(machine)])
        return run_between_breaks(rules.stretches, calendar, free, time)[1]
    return free + time


@inlined
def earliest_run(rules: RuleArrays | None, calendar: int, ready: int, time: int) -> tuple[int, int]:
    """The start and the end. No caller may assume that they are `time` apart."""
    if rules is not None:
        if rules.has_breaks:
            run = run_between_breaks(rules.stretches, calendar, ready, time)
            return run[0], run[1]
        if rules.has_downtime:
            return clear_of_downtime(rules, calendar, ready, time)
    return ready, ready + time


@inlined
def clear_of_downtime(rules: RuleArrays, calendar: int, start: int, time: int) -> tuple[int, int]:
    stop = rules.window_start[calendar + 1]
    window = first_above(rules.window_closes, rules.window_start[calendar], stop, start)
    while window < stop and rules.window_opens[window] < start + time:
        start = rules.window_closes[window]
        window += 1
    return start, start + time


@inlined
def job_end(rules: RuleArrays, free: int, trip_row: int) -> int:
    """A job that performs nothing is still at the station, and ends at 0 whatever its release."""
    return free * (trip_row != rules.station_row)


@subroutine
def parts_arrive(
    shop: Shop, rules: RuleArrays, ends: tuple[Array, Array], node: int, machine: int, spare: Array
) -> tuple[int, int]:
    """In an assembly: when a node's last part reaches a machine, and from which node, or -1."""
    (option, end), queue, is_seen = ends, spare[0], spare[1]
    arrival, latest, found, visited = signed(0), signed(-1), 1, 0
    queue[0] = node
    while visited < found:
        current = queue[visited]
        visited += 1
        for arc in range(shop.predecessor_start[current], shop.predecessor_start[current + 1]):
            other = signed(shop.predecessors[arc])
            if option[other] != SKIPPED:
                row = rules.trip_row[shop.option_machine[option[other]]]
                time = job_arrives(rules, end[other], row, machine)
                latest = other if time >= arrival else latest
                arrival = max(arrival, time)
            elif not is_seen[other]:
                is_seen[other], queue[found] = True, other
                found += 1
    for index in range(1, found):
        is_seen[queue[index]] = False
    if latest >= 0:
        return arrival, latest
    return job_arrives(rules, rules.release[shop.job[node]], rules.station_row, machine), latest
