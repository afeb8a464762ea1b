"""Bounds a trial's value at a checkpoint past its changes, so that most are refused early.

For a maximum, each resource has its tail there. For a sum it has the weight of the costly jobs
whose critical paths cross the checkpoint on it, since a delay makes each of them that much later.
"""

from ..engine.objectives import LEAD
from ..engine.rules import Resources, lookup
from ..engine.shop import NEVER, Array
from ..engine.timing import vehicle_reaches
from ..jit import copy, fill, inlined, signed, unsigned
from .problem import Problem
from .sequence import NONE, ResourceState, TimedSequence, stretch

# Matching vehicles to their tails takes the square of their number.
_MOST_MATCHED_VEHICLES = 4


@inlined
def _least_by_resources(resources: Resources, sequence: TimedSequence, number: int) -> int:
    """Each vehicle goes on with one of the runs of trips, and each run is made by one vehicle."""
    (free, place, _), tails = sequence.now, sequence.tails[number]
    pickup, least = sequence.next_column[number], 0
    for worker in range(unsigned(resources.first_worker), unsigned(resources.first_vehicle)):
        least = max(least, free[worker] + tails[worker])
    vehicles = range(resources.first_vehicle, resources.stop)
    for one in vehicles if len(vehicles) <= _MOST_MATCHED_VEHICLES else range(0):
        as_vehicle = as_run = NEVER
        for other in vehicles:
            there = vehicle_reaches(resources, free[one], place[one], pickup[other])
            as_vehicle = min(as_vehicle, there + tails[other])
            there = vehicle_reaches(resources, free[other], place[other], pickup[one])
            as_run = min(as_run, there + tails[one])
        least = max(least, as_vehicle, as_run)
    return signed(least)


@inlined
def _has_moved_a_job(resources: Resources, sequence: TimedSequence, number: int, jobs: int) -> bool:
    """Its next trip is then another, of which the vehicles' tails know nothing."""
    moved = False
    for job in range(unsigned(jobs * (resources.stop > resources.first_vehicle))):
        is_elsewhere = sequence.now.row[job] != sequence.checkpoints.row[number, job]
        moved |= is_elsewhere and sequence.next_column[number, job] != NONE
    return moved


@inlined
def _tail_of_trip(
    resources: Resources, trip: Array, machine: int, tail: int, now: ResourceState
) -> int:
    """What follows the arrival, for the job and for the vehicle. `now` holds tails and pickups."""
    rest, pickup, _ = now
    vehicle = trip["vehicle"]
    if vehicle != NONE:
        tail = max(tail, vehicle_reaches(resources, rest[vehicle], machine, pickup[vehicle]))
        rest[vehicle], pickup[vehicle] = tail + trip["time"], trip["origin"]
    return tail


@inlined
def least_value(
    problem: Problem, resources: Resources | None, sequence: TimedSequence, number: int, value: int
) -> int:
    rules, jobs, (free, row, _) = problem.rules, len(problem.shop.is_chain), sequence.now
    tails, count = sequence.tails[number], unsigned(len(sequence.now.free))
    if not problem.objectives.kinds[LEAD]["is_max"]:
        was_free, was_row = sequence.checkpoints.free[number], sequence.checkpoints.row[number]
        has_gaps, moved = not (rules.setups.is_empty and rules.trips.is_empty), 0
        for resource in range(count):
            value += tails[resource] * (free[resource] - was_free[resource])
        for resource in range(count if has_gaps else unsigned(0)):
            moved |= tails[resource] * (row[resource] != was_row[resource])
        return 0 if moved else value
    least, column = 0, sequence.next_column[number]
    if resources is not None:
        if _has_moved_a_job(resources, sequence, number, jobs):
            return signed(0)
        least, count = (
            _least_by_resources(resources, sequence, number),
            unsigned(resources.first_worker),
        )
    for job in range(unsigned(jobs)):
        if column[job] != NONE:
            least = max(least, free[job] + lookup(rules.trips, row[job], column[job]) + tails[job])
        elif row[job] != rules.station_row:
            least = max(least, free[job] + tails[job])
    for machine in range(unsigned(jobs), count):
        setup = lookup(rules.setups, row[machine], column[machine])
        least = max(least, free[machine] + setup + tails[machine])
    return signed(least)


@inlined
def find_tails(
    problem: Problem, resources: Resources | None, sequence: TimedSequence, last: int
) -> None:
    """From the first checkpoint past position `last` back to the start."""
    rules, (kinds, weights, origins) = problem.rules, problem.objectives
    rest, column, count = sequence.now.free, sequence.now.row, len(sequence.now.free)
    start = min(last // sequence.stride + 1, len(sequence.tails) - 1)
    if resources is not None:  # noqa: SIM102, as Numba prunes only a bare test for None
        if resources.stop > resources.first_vehicle:
            start = len(sequence.tails) - 1  # later trips may have other vehicles now
    if start == len(sequence.tails) - 1:
        fill(sequence.tails[start], -NEVER)
        for job in range(kinds[LEAD]["terms"]):
            sequence.tails[start, job] = -origins[LEAD, job] if weights[LEAD, job] else -NEVER
            sequence.next_column[start, job] = NONE
    copy(sequence.tails[start], rest, 0, count)
    copy(sequence.next_column[start], column, 0, count)
    for number in range(start - 1, 0, -1):
        begin, stop = stretch(sequence, number)
        for position in range(stop - 1, begin - 1, -1):
            step = sequence.steps[unsigned(position)]
            job, resource = step["job"], step["resource"]
            if step["time"] == NONE:
                continue
            in_job = rest[job]
            if not rules.trips.is_empty and column[job] != NONE:
                in_job += lookup(rules.trips, signed(step["trip_row"]), column[job])
            setup = lookup(rules.setups, signed(step["setup_row"]), column[resource])
            tail = max(in_job, rest[resource] + setup) + step["time"]
            if resources is not None:  # noqa: SIM102
                if step["worker"] != NONE:
                    tail = rest[step["worker"]] = max(tail, rest[step["worker"]] + step["time"])
            rest[job] = rest[resource] = tail
            if resources is not None:
                trip, machine = sequence.trips[position], signed(step["machine"])
                rest[job] = _tail_of_trip(resources, trip, machine, tail, sequence.now)
            column[job], column[resource] = step["machine"], step["setup_column"]
        copy(rest, sequence.tails[number], 0, count)
        copy(column, sequence.next_column[number], 0, count)


@inlined
def _pass_flow_through_trip(flow: Array, job: int, trip: Array) -> None:
    if trip["vehicle"] != NONE:
        weight, flow[job], flow[trip["vehicle"]] = flow[job] + flow[trip["vehicle"]], 0, 0
        flow[trip["waited_for"]] = weight


@inlined
def find_flows(problem: Problem, resources: Resources | None, sequence: TimedSequence) -> None:
    kinds, weights, origins = problem.objectives
    flow, final = sequence.now.free, len(sequence.tails) - 1
    fill(flow, 0)
    for job in range(kinds[LEAD]["terms"]):
        is_costly = sequence.checkpoints.free[final, job] > origins[LEAD, job]
        performs_any = sequence.checkpoints.last[final, job] != NONE
        flow[job] = weights[LEAD, job] * (is_costly and performs_any)
    for number in range(final - 1, 0, -1):
        begin, stop = stretch(sequence, number)
        for position in range(stop - 1, begin - 1, -1):
            step = sequence.steps[unsigned(position)]
            job, resource = step["job"], step["resource"]
            if step["time"] != NONE:
                weight, flow[job], flow[resource] = flow[job] + flow[resource], 0, 0
                if resources is not None:  # noqa: SIM102
                    if step["worker"] != NONE:
                        weight, flow[step["worker"]] = weight + flow[step["worker"]], 0
                flow[unsigned(step["waited_for"])] = weight
                if resources is not None:
                    _pass_flow_through_trip(flow, signed(job), sequence.trips[position])
        copy(flow, sequence.tails[number], 0, len(flow))
