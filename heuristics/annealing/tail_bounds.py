"""Bounds a trial's value at a checkpoint past its changes, so that most are refused early.

For a maximum, a resource's outlook is its tail. For a sum it is the weight of the costly jobs
whose critical paths cross the checkpoint there, each of which ends at least that much later.
"""

from ..engine.rules import gap
from ..engine.shop import NEVER
from ..jit import fill, inlined, signed, unsigned
from .sequence import NONE, Problem, Sequence, copy


@inlined
def has_outlook(problem: Problem) -> bool:
    """Downtime can absorb a delay, which spoils the bound on a sum but not on a maximum."""
    shop, rules, terms = problem
    return not shop.assembly and not terms.is_count and (terms.is_max or not rules.has_downtime)


@inlined
def least_value(problem: Problem, line: Sequence, number: int, value: int) -> int:
    rules, jobs, (free, row, _) = problem.rules, len(problem.shop.is_chain), line.now
    outlook, resources = line.outlook[number], unsigned(len(line.now.free))
    if not problem.terms.is_max:
        was_free, was_row, moved = line.checkpoints.free[number], line.checkpoints.row[number], 0
        has_gaps = not (rules.setups.is_empty and rules.trips.is_empty)
        for resource in range(resources):
            value += outlook[resource] * (free[resource] - was_free[resource])
        for resource in range(resources if has_gaps else unsigned(0)):
            moved |= outlook[resource] * (row[resource] != was_row[resource])
        return 0 if moved else value
    least, column = 0, line.next_column[number]
    for job in range(unsigned(jobs)):
        if column[job] != NONE:
            least = max(least, free[job] + gap(rules.trips, row[job], column[job]) + outlook[job])
        elif row[job] != rules.station_row:
            least = max(least, free[job] + outlook[job])
    for machine in range(unsigned(jobs), resources):
        setup = gap(rules.setups, row[machine], column[machine])
        least = max(least, free[machine] + setup + outlook[machine])
    return signed(least)


@inlined
def find_tails(problem: Problem, line: Sequence, last: int) -> None:
    """From the first checkpoint past position `last` back to the start."""
    _, rules, terms = problem
    rest, column, resources = line.now.free, line.now.row, len(line.now.free)
    start = min(last // line.stride + 1, len(line.outlook) - 1)
    if start == len(line.outlook) - 1:
        fill(line.outlook[start], -NEVER)
        for job in range(len(terms.weights)):
            line.outlook[start, job] = -terms.origins[job] if terms.weights[job] else -NEVER
            line.next_column[start, job] = NONE
    copy(line.outlook[start], rest, 0, resources)
    copy(line.next_column[start], column, 0, resources)
    for number in range(start - 1, 0, -1):
        for position in range(
            min(len(line.steps), (number + 1) * line.stride) - 1, number * line.stride - 1, -1
        ):
            step = line.steps[unsigned(position)]
            job, resource = step["job"], step["resource"]
            if step["time"] == NONE:
                continue
            in_job = rest[job]
            if not rules.trips.is_empty and column[job] != NONE:
                in_job += gap(rules.trips, signed(step["trip_row"]), column[job])
            on_machine = rest[resource] + gap(
                rules.setups, signed(step["setup_row"]), column[resource]
            )
            rest[job] = rest[resource] = max(in_job, on_machine) + step["time"]
            column[job], column[resource] = step["machine"], step["setup_column"]
        copy(rest, line.outlook[number], 0, resources)
        copy(column, line.next_column[number], 0, resources)


@inlined
def find_flows(problem: Problem, line: Sequence) -> None:
    terms, flow, final = problem.terms, line.now.free, len(line.outlook) - 1
    fill(flow, 0)
    for job in range(len(terms.weights)):
        is_costly = line.checkpoints.free[final, job] > terms.origins[job]
        flow[job] = terms.weights[job] * (is_costly and line.checkpoints.last[final, job] != NONE)
    for number in range(final - 1, 0, -1):
        for position in range(
            min(len(line.steps), (number + 1) * line.stride) - 1, number * line.stride - 1, -1
        ):
            step = line.steps[unsigned(position)]
            job, resource = step["job"], step["resource"]
            if step["time"] != NONE:
                weight = flow[job] + flow[resource]
                on_machine = weight * step["by_machine"]
                flow[job], flow[resource] = weight - on_machine, on_machine
        copy(flow, line.outlook[number], 0, len(flow))
