"""Times a sequence from a checkpoint on: quickly for a trial, in full for a move that is kept."""

from ..engine.rules import clear_of_downtime, gap, parts_arrive
from ..jit import inlined, signed, subroutine, unsigned
from .sequence import NONE, Problem, TimedSequence, copy
from .tail_bounds import has_tail_bounds, least_value

TIMED, HOPELESS = -1, -2


@inlined
def _is_lean(problem: Problem) -> bool:
    """Whether the loop without assembly, downtime or sparse matrices will do."""
    setups, trips = problem.rules.setups, problem.rules.trips
    are_dense = (setups.is_dense or setups.is_empty) and (trips.is_dense or trips.is_empty)
    return are_dense and not problem.shop.assembly and not problem.rules.has_downtime


@inlined
def _time_lean(
    problem: Problem, sequence: TimedSequence, first: int, stop: int, keeps: bool, tie: int
) -> None:
    """With `keeps` it notes ends and causes; a `tie` of 1 blames the machine if both are ready."""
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
        end = max(arrives, set_up) + time
        if keeps:
            in_job, on_machine = last[job], last[resource]
            by_machine = step["by_machine"] = set_up + tie > arrives
            step["end"], step["cause"] = end, in_job + by_machine * (on_machine - in_job)
            last[job] = last[resource] = position
        row[job] = step["trip_row"]
        free[job] = free[resource] = end


@subroutine
def _time_fully(
    problem: Problem, sequence: TimedSequence, first: int, stop: int, keeps: bool, tie: int
) -> None:
    (shop, rules, _), (free, row, last) = problem, sequence.now
    for position in range(first, stop):
        step, node = sequence.steps[position], signed(sequence.trial.order[position])
        job, resource, machine = step["job"], step["resource"], signed(step["machine"])
        if step["time"] == NONE:
            continue
        arrives, in_job = free[job] + gap(rules.trips, row[job], machine), last[job]
        if shop.assembly:
            arrives, part = parts_arrive(
                shop,
                rules,
                sequence.trial.option,
                sequence.node_end,
                node,
                machine,
                sequence.traversal,
            )
            in_job = NONE if part < 0 else sequence.position[part]
        set_up = free[resource] + gap(rules.setups, row[resource], signed(step["setup_column"]))
        end = clear_of_downtime(rules, machine, max(arrives, set_up), step["time"]) + step["time"]
        if keeps:
            by_machine = step["by_machine"] = set_up + tie > arrives
            step["end"], step["cause"] = end, last[resource] if by_machine else in_job
            last[resource], last[job] = position, position if end >= free[job] else last[job]
        row[job], row[resource] = step["trip_row"], step["setup_row"]
        free[job], free[resource], sequence.node_end[node] = max(free[job], end), end, end


@inlined
def _rewind(problem: Problem, sequence: TimedSequence, position: int) -> int:
    """Go back to the last checkpoint at or before a position, and return its number."""
    number, resources = position // sequence.stride, len(sequence.now.free)
    copy(sequence.checkpoints.free[number], sequence.now.free, 0, resources)
    copy(sequence.checkpoints.row[number], sequence.now.row, 0, resources)
    for earlier in range(number * sequence.stride if problem.shop.assembly else 0):
        sequence.node_end[sequence.trial.order[earlier]] = sequence.steps[earlier]["end"]
    return number


@inlined
def try_timing(
    problem: Problem, sequence: TimedSequence, first: int, last: int, value: int, limit: float
) -> int:
    """Time a trial that differs from `first` to `last`, where the kept order has this `value`.

    Return HOPELESS once it must pass the limit, its value if that shows early, or else TIMED.
    """
    size, is_lean, can_stop = len(sequence.steps), _is_lean(problem), has_tail_bounds(problem)
    for number in range(_rewind(problem, sequence, first), len(sequence.tails) - 1):
        begin = number * sequence.stride
        if can_stop and begin > last:
            least = least_value(problem, sequence, number, value)
            if least > limit:
                return HOPELESS
            if problem.terms.is_max and not problem.rules.has_downtime:
                return least
        if is_lean:
            _time_lean(problem, sequence, begin, min(size, begin + sequence.stride), False, 0)
        else:
            _time_fully(
                problem, sequence, begin, min(size, begin + sequence.stride), is_lean, signed(0)
            )
    return TIMED


@inlined
def keep_timing(problem: Problem, sequence: TimedSequence, first: int, tie: int) -> None:
    size, resources, is_lean = len(sequence.steps), len(sequence.now.free), _is_lean(problem)
    start = _rewind(problem, sequence, first)
    copy(sequence.checkpoints.last[start], sequence.now.last, 0, resources)
    for number in range(start + 1, len(sequence.tails)):
        begin, stop = (number - 1) * sequence.stride, min(size, number * sequence.stride)
        if is_lean:
            _time_lean(problem, sequence, begin, stop, True, tie)
        else:
            _time_fully(problem, sequence, begin, stop, not is_lean, tie)
        copy(sequence.now.free, sequence.checkpoints.free[number], 0, resources)
        copy(sequence.now.row, sequence.checkpoints.row[number], 0, resources)
        copy(sequence.now.last, sequence.checkpoints.last[number], 0, resources)
