"""Bounds a trial's value at a checkpoint past its changes, so that most are refused early.

For a maximum, each resource has its tail there. For a sum it has the weight of the costly jobs
whose critical paths cross the checkpoint on it, since a delay makes each of them that much later.
"""

from ..engine.objectives import LEAD
from ..engine.rules import Resources, lookup
from ..engine.shop import NEVER
from ..jit import copy, fill, inlined, signed, unsigned
from .problem import Problem
from .sequence import NONE, TimedSequence, stretch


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
        for worker in range(unsigned(resources.first_worker), count):
            least = max(least, free[worker] + tails[worker])
        count = unsigned(resources.first_worker)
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
    if rules.has_breaks:  # the pauses of all later steps may have changed
        last = len(sequence.steps)
    start = min(last // sequence.stride + 1, len(sequence.tails) - 1)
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
            time = step["time"]
            if rules.has_breaks:
                time = sequence.last_stretches[unsigned(position)]["taken"]
            tail = max(in_job, rest[resource] + setup) + time
            if resources is not None:  # noqa: SIM102
                if step["worker"] != NONE:
                    tail = rest[step["worker"]] = max(tail, rest[step["worker"]] + time)
            rest[job] = rest[resource] = tail
            column[job], column[resource] = step["machine"], step["setup_column"]
        copy(rest, sequence.tails[number], 0, count)
        copy(column, sequence.next_column[number], 0, count)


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
        copy(flow, sequence.tails[number], 0, len(flow))
