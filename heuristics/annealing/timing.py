"""Times a sequence from a checkpoint on: quickly for a trial, in full for a move that is kept."""

from ..engine.rules import Resources
from ..engine.timing import (
    clear_of_downtime,
    earliest_run,
    job_arrives,
    machine_is_ready,
    parts_arrive,
)
from ..jit import copy, expanded, inlined, signed, subroutine, unsigned
from .break_timing import run_of_step
from .fleet import expected_rise
from .problem import Problem
from .resource_timing import fetch_job, hold_worker, worker_is_free
from .sequence import NONE, TimedSequence, restore_checkpoint, stretch
from .tail_bounds import least_value

TIMED, HOPELESS = -1, -2


@inlined
def _time_fast(
    problem: Problem,
    resources: Resources | None,
    sequence: TimedSequence,
    first: int,
    stop: int,
    keeps: bool,
    tie: int,
) -> None:
    """The same as `_time_fully` where matrices are dense and a job is in one place."""
    setups, trips, (free, row, last) = problem.rules.setups, problem.rules.trips, sequence.now
    for position in range(unsigned(first), unsigned(stop)):
        step = sequence.steps[position]
        job, resource, time = step["job"], step["resource"], step["time"]
        if time == NONE:
            continue
        arrives, set_up = free[job], free[resource]
        if trips.is_dense:
            arrives += trips.times[unsigned(row[job] + step["machine"])]
        if setups.is_dense:
            set_up += setups.times[unsigned(row[resource] + step["setup_column"])]
            row[resource] = step["setup_row"]
        staffed = 0
        if resources is not None:
            arrives = fetch_job(resources, sequence, position, arrives, keeps, tie)
            staffed = worker_is_free(sequence, position)
        start = max(arrives, set_up) if resources is None else max(arrives, set_up, staffed)
        end = start + time
        if problem.rules.has_breaks:
            times = signed(free[resource]), signed(set_up), signed(start)
            set_up, start, end = run_of_step(problem.rules, sequence, position, *times)
            if keeps:
                sequence.last_stretches[position]["taken"] = end - times[2]
        elif problem.rules.has_downtime:
            start, end = clear_of_downtime(
                problem.rules, signed(step["calendar"]), signed(start), time
            )
        if keeps:
            waited_for = step["waited_for"] = resource if set_up + tie > arrives else job
            step["start"], step["end"], step["cause"] = start, end, last[waited_for]
            last[job] = last[resource] = position
        if resources is not None:
            hold_worker(sequence, position, max(arrives, set_up), end, keeps, tie)
        row[job] = step["trip_row"]
        free[job] = free[resource] = end


@subroutine
def _time_fully(
    problem: Problem,
    resources: Resources | None,
    sequence: TimedSequence,
    first: int,
    stop: int,
    keeps: bool,
    tie: int,
) -> None:
    """With `keeps` it notes times and causes. If both are ready, `tie` 1 blames the machine."""
    shop, rules, (free, row, last) = problem.shop, problem.rules, sequence.now
    for position in range(first, stop):
        step, node = sequence.steps[position], signed(sequence.trial.order[position])
        job, resource, machine = step["job"], step["resource"], signed(step["machine"])
        if step["time"] == NONE:
            continue
        arrives, in_job = job_arrives(rules, free[job], row[job], machine), last[job]
        if shop.assembly:
            ends = sequence.trial.option, sequence.node_end
            arrives, part = parts_arrive(shop, rules, ends, node, machine, sequence.traversal)
            in_job = NONE if part < 0 else sequence.position[part]
        column = signed(step["setup_column"])
        set_up = machine_is_ready(rules, machine, free[resource], row[resource], column)
        ready = max(arrives, set_up)
        if resources is not None:
            arrives = fetch_job(resources, sequence, unsigned(position), arrives, keeps, tie)
            ready = max(arrives, set_up, worker_is_free(sequence, unsigned(position)))
        start, end = earliest_run(rules, signed(step["calendar"]), ready, step["time"])
        if keeps and rules.has_breaks:
            sequence.last_stretches[position]["taken"] = end - ready
        if keeps:
            by_machine = set_up + tie > arrives
            step["start"], step["end"], step["waited_for"] = (
                start,
                end,
                resource if by_machine else job,
            )
            step["cause"] = last[resource] if by_machine else in_job
            last[resource], last[job] = position, position if end >= free[job] else last[job]
        if resources is not None:
            hold_worker(sequence, unsigned(position), max(arrives, set_up), end, keeps, tie)
        row[job], row[resource] = step["trip_row"], step["setup_row"]
        free[job], free[resource], sequence.node_end[node] = max(free[job], end), end, end


@inlined
def _rewind(problem: Problem, sequence: TimedSequence, position: int) -> int:
    """Go back to the last checkpoint at or before a position, and return its number."""
    number = position // sequence.stride
    restore_checkpoint(sequence, number)
    for earlier in range(number * sequence.stride if problem.shop.assembly else 0):
        sequence.node_end[sequence.trial.order[earlier]] = sequence.steps[earlier]["end"]
    return number


@inlined
def try_timing(
    problem: Problem,
    resources: Resources | None,
    sequence: TimedSequence,
    last: int,
    value: int,
    limit: float,
    rise: float,
) -> int:
    """Time a trial that differs up to position `last`, where the kept order has this `value`.

    Return HOPELESS once it must pass the limit, its value if that shows early, or else TIMED. The
    limit is `rise` above the kept order's energy.
    """
    is_fast, first = problem.has_fast_timing, sequence.log.extent[0]["first"]
    for number in range(_rewind(problem, sequence, first), len(sequence.tails) - 1):
        begin, stop = stretch(sequence, number)
        if problem.has_tail_bounds and begin > last:
            least = least_value(problem, problem.rules.resources, sequence, number, value)
            if least > limit:
                return HOPELESS
            if problem.is_tail_bound_exact:
                return least
        if resources is not None:  # noqa: SIM102, as Numba prunes only a bare test for None
            if begin > last and expected_rise(resources, sequence, number) > max(0.0, rise):
                return HOPELESS
        if is_fast:
            _time_fast(problem, problem.rules.resources, sequence, begin, stop, False, 0)
        else:
            _time_fully(problem, problem.rules.resources, sequence, begin, stop, is_fast, signed(0))
    return TIMED


@expanded
def keep_timing(problem: Problem, sequence: TimedSequence, first: int, tie: int) -> None:
    resources, is_fast = len(sequence.now.free), problem.has_fast_timing
    start = _rewind(problem, sequence, first)
    copy(sequence.checkpoints.last[start], sequence.now.last, 0, resources)
    for number in range(start + 1, len(sequence.tails)):
        begin, stop = stretch(sequence, number - 1)
        if is_fast:
            _time_fast(problem, problem.rules.resources, sequence, begin, stop, True, tie)
        else:
            _time_fully(problem, problem.rules.resources, sequence, begin, stop, not is_fast, tie)
        copy(sequence.now.free, sequence.checkpoints.free[number], 0, resources)
        copy(sequence.now.row, sequence.checkpoints.row[number], 0, resources)
        copy(sequence.now.last, sequence.checkpoints.last[number], 0, resources)
