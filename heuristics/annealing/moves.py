"""Draws one move, mostly on the critical path of a job that adds to the value."""

from ..draws import below, chance, uniform
from ..engine.alternatives import fast_worker, open_choice, other_option, switch_plan
from ..engine.decoding import is_performed
from ..engine.objectives import LEAD
from ..engine.rules import Resources
from ..engine.shop import NEVER, SKIPPED, Array, Shop
from ..jit import expanded, inlined, signed, subroutine, truth, unsigned
from .edits import position_of, reroute, shift, shift_job, swap_jobs
from .problem import Problem
from .sequence import NONE, TimedSequence
from .settings import MoveRates

_FARTHEST_SCAN, _NEARBY = 2000, 24
_SAME_MACHINE = 0.4
# Of the moves of a whole job; the rest shift all its nodes alike.
_SWAPS, _DRAGS = 0.2, 0.5


@inlined
def critical_path(
    problem: Problem,
    resources: Resources | None,
    sequence: TimedSequence,
    value: int,
    path: Array,
    random: Array,
) -> int:
    """Write the nodes that a costly job, drawn by weight, waited for. Return their number."""
    kinds, weights, origins = problem.objectives
    position, total = signed(NONE), 0
    ends, lasts = sequence.checkpoints.free[-1], sequence.checkpoints.last[-1]
    jobs = kinds[LEAD]["terms"] * kinds[LEAD]["on_jobs"]
    least = value if kinds[LEAD]["is_max"] else 1
    # The path serves first to hold the running total of the weights.
    for job in range(jobs):
        is_costly = ends[job] - origins[LEAD, job] >= least
        total = path[job] = total + weights[LEAD, job] * (is_costly & (lasts[job] != NONE))
    if total:
        drawn, job = uniform(random) * total, 0
        while path[job] < drawn:
            job += 1
        position = lasts[job]
    length, is_at_trip = 0, False
    while position != NONE:
        step, path[length] = (
            sequence.steps[unsigned(position)],
            sequence.kept.order[unsigned(position)],
        )
        cause = signed(step["cause"])
        if resources is not None:
            # A vehicle is held up by its last trip, and not by the operation after that trip.
            trip = sequence.trips[position]
            if trip["vehicle"] != NONE and (is_at_trip or step["waited_for"] == step["job"]):
                cause, is_at_trip = trip["cause"], trip["waited_for"] == trip["vehicle"]
        position, length = cause, length + 1
    return length


@expanded
def draw_move(
    problem: Problem, sequence: TimedSequence, path: Array, rates: MoveRates, random: Array
) -> bool:
    """Change the trial. False means that the draw gave no move."""
    shop, on_jobs = problem.shop, problem.objectives.kinds[LEAD]["on_jobs"]
    is_critical = len(path) > 0 and not chance(random, rates.anywhere)
    node = signed(path[below(random, len(path))] if is_critical else below(random, len(shop.job)))
    if sequence.kept.option[node] == SKIPPED:
        return False
    if len(shop.choice_parent) and chance(random, rates.switch):
        _switch_branch(shop, sequence, node, random)
        return True
    is_flexible = shop.option_start[node + 1] - shop.option_start[node] > 1
    if is_flexible and (chance(random, rates.reroute) or not on_jobs):
        _change_machine(problem, sequence, node, rates, random)
        return True
    if not on_jobs:
        return False
    if chance(random, rates.whole_job):
        return _move_job(shop, sequence, node, random)
    return _change_order(shop, problem.rules.resources, sequence, node, is_critical, rates, random)


@subroutine
def _move_job(shop: Shop, sequence: TimedSequence, node: int, random: Array) -> bool:
    """Swaps alone cannot carry a job past many others, as every state on the way is worse."""
    size = len(shop.job)
    if chance(random, 0.5):
        node = below(random, size)
    reach = 1 + below(random, 1 + below(random, min(size + size // 3, _FARTHEST_SCAN)))
    distance = reach if chance(random, 0.5) else -reach
    job, target = signed(shop.job[node]), min(size - 1, max(0, sequence.position[node] + distance))
    draw = uniform(random)
    if draw < _SWAPS:
        other = signed(shop.job[sequence.kept.order[target]])
        if other == job:
            return False
        swap_jobs(shop, sequence, job, other)
    elif draw < _SWAPS + _DRAGS:
        shift(shop, sequence, node, target, truth(True), truth(False))
        sequence.log.extent[0]["is_long"] = 1
    else:
        shift_job(shop, sequence, job, distance)
    return True


@inlined
def _machine(shop: Shop, sequence: TimedSequence, node: int) -> int:
    option = sequence.trial.option[node]
    return NONE if option == SKIPPED else signed(shop.option_machine[option])


@inlined
def _farthest(sequence: TimedSequence, position: int, step: int) -> int:
    return min(len(sequence.position) - 1, max(0, position + step * _FARTHEST_SCAN))


@inlined
def _next_on(shop: Shop, sequence: TimedSequence, machine: int, position: int, step: int) -> int:
    """The position of a machine's next node in one direction; the given one if there is none."""
    for other in range(position + step, _farthest(sequence, position, step) + step, step):
        if _machine(shop, sequence, sequence.trial.order[other]) == machine:
            return other
    return position


@inlined
def _next_in(shop: Shop, sequence: TimedSequence, node: int, position: int, step: int) -> int:
    """The position of the next performed node of the job, or else the farthest one scanned."""
    last = _farthest(sequence, position, step)
    for place in range(position + step, last + step, step):
        other = sequence.trial.order[place]
        if shop.job[other] == shop.job[node] and sequence.trial.option[other] != SKIPPED:
            return place
    return last


@subroutine
def _pass_on_resource(
    shop: Shop,
    sequence: TimedSequence,
    node: int,
    is_critical: bool,
    rates: MoveRates,
    random: Array,
) -> bool:
    """Change the order on a worker or a vehicle. False leaves the move to the machine or job."""
    position, direction = sequence.position[node], 1 if chance(random, 0.5) else -1
    step, trip = sequence.steps[position], sequence.trips[position]
    if not is_critical:
        if not chance(random, rates.nearby):
            return False
        other = position + direction * (1 + below(random, 1 + below(random, _NEARBY)))
    elif step["waited_for"] == step["worker"]:
        other = signed(step["cause"])
    elif trip["vehicle"] != NONE and (step["waited_for"] == step["job"] or chance(random, 0.5)):
        other = trip["cause"] if trip["waited_for"] == trip["vehicle"] else NONE
    else:
        return False
    if not 0 <= other < len(sequence.position):
        return False
    if is_critical and direction > 0:
        node, other = signed(sequence.kept.order[other]), position
    while chance(random, rates.further):
        other = min(len(sequence.position) - 1, max(0, other + direction * (1 + below(random, 4))))
    passed, origin = signed(sequence.kept.order[other]), sequence.position[node]
    keeps_job, keeps_machines = shop.job[passed] != shop.job[node], not chance(random, rates.loose)
    for turn in range(1 + (keeps_job and chance(random, rates.swap))):
        mover, target = (passed, origin) if turn else (node, other)
        shift(shop, sequence, mover, target, keeps_job, keeps_machines)
    return True


@inlined
def _other_mode(
    shop: Shop, resources: Resources | None, node: int, option: int, random: Array
) -> int:
    """Where there are workers, it often keeps the machine, and it favours the fast ones."""
    other = other_option(shop, node, option, random)
    if resources is not None:
        stays = resources.crew_size[option] > 1 and chance(random, _SAME_MACHINE)
        faster = fast_worker(resources, option if stays else other, random)
        other = other if faster == option else faster
    return other


@inlined
def _change_order(
    shop: Shop,
    resources: Resources | None,
    sequence: TimedSequence,
    node: int,
    is_critical: bool,
    rates: MoveRates,
    random: Array,
) -> bool:
    """Reverse the arc by which a node waits, by moving either end past the other, or further."""
    machine, target = _machine(shop, sequence, node), sequence.position[node]
    step, is_job_free = 1 if chance(random, 0.5) else -1, not shop.is_chain[shop.job[node]]
    if resources is not None:  # noqa: SIM102, as Numba prunes only a bare test for None
        if _pass_on_resource(shop, sequence, node, is_critical, rates, random):
            return True
    if is_critical:
        waits_for = signed(sequence.steps[target]["cause"])
        if waits_for == NONE:
            return False
        cause = signed(sequence.kept.order[waits_for])
        on_machine = _machine(shop, sequence, cause) == machine
        if not on_machine and (shop.assembly or not is_job_free):
            return False
        node, target = (cause, target) if step > 0 else (node, waits_for)
    else:
        on_machine = shop.assembly or not is_job_free or chance(random, 0.5)
    must_move = not is_critical
    while must_move or chance(random, rates.further):
        must_move = False
        if on_machine:
            target = _next_on(shop, sequence, machine, target, step)
        else:
            target = _next_in(shop, sequence, node, target, step)
    keeps_job = shop.job[sequence.kept.order[target]] != shop.job[node]
    if keeps_job and not shop.is_chain[shop.job[node]]:
        keeps_job = chance(random, 0.7)
    shift(shop, sequence, node, target, keeps_job, not chance(random, rates.loose))
    return True


@subroutine
def _reinsert(
    shop: Shop, sequence: TimedSequence, node: int, option: int, rates: MoveRates, random: Array
) -> None:
    """Put a node on another machine, between its neighbours in its job or a bit beyond."""
    reroute(shop, sequence, node, option)
    if rates.in_place and chance(random, rates.in_place):
        return
    position = position_of(sequence, node)
    low = _next_in(shop, sequence, node, position, signed(-1))
    high = _next_in(shop, sequence, node, position, signed(1))
    target = low + below(random, high - low + 1)
    step = 1 if target > position else -1
    while chance(random, rates.further / 2):
        target = _next_on(shop, sequence, signed(shop.option_machine[option]), target, step)
    shift(shop, sequence, node, target, chance(random, 0.8), truth(True))


@expanded
def _change_machine(
    problem: Problem, sequence: TimedSequence, node: int, rates: MoveRates, random: Array
) -> None:
    shop = problem.shop
    option = _other_mode(shop, problem.rules.resources, node, sequence.trial.option[node], random)
    left, entered = _machine(shop, sequence, node), signed(shop.option_machine[option])
    _reinsert(shop, sequence, node, option, rates, random)
    if not chance(random, rates.exchange):
        return
    step, position = 1 if chance(random, 0.5) else -1, position_of(sequence, node)
    if not problem.rules.trips.is_empty and chance(random, 0.5):
        # A neighbour in the job may follow, which saves the trip.
        position, wanted = _next_in(shop, sequence, node, position, step), entered
    else:
        position, wanted = _next_on(shop, sequence, entered, position, step), left
        while chance(random, 0.5):
            position = _next_on(shop, sequence, entered, position, step)
    other = signed(sequence.trial.order[position])
    first, stop = shop.option_start[other], shop.option_start[other + 1]
    if other != node and stop - first > 1 and sequence.trial.option[other] != SKIPPED:
        current = sequence.trial.option[other]
        option = _other_mode(shop, problem.rules.resources, other, current, random)
        for rival in range(first, stop):
            if shop.option_machine[rival] == wanted and rival != current:
                option = rival
                break
        _reinsert(shop, sequence, other, option, rates, random)


@subroutine
def _switch_branch(shop: Shop, sequence: TimedSequence, node: int, random: Array) -> None:
    """Take another branch, and spread its operations over the stretch that the old one held."""
    taken, choice = sequence.trial.taken, shop.branch_choice[shop.branch[node]]
    if choice < 0:
        first, stop = shop.choice_start[shop.job[node]], shop.choice_start[shop.job[node] + 1]
        first, stop = (first, stop) if stop > first else (0, len(shop.choice_parent))
        choice = first + below(random, stop - first)
    choice = open_choice(shop, taken, choice, 0.3, random)
    job = sequence.log.extent[0]["job"] = switch_plan(shop, taken, choice, random)
    nodes, low, high, added = range(shop.job_start[job], shop.job_start[job + 1]), NEVER, 0, 0
    for other in nodes:
        if sequence.kept.option[other] != SKIPPED and not taken[shop.branch[other]]:
            low, high = min(low, sequence.position[other]), max(high, sequence.position[other])
            reroute(shop, sequence, other, signed(SKIPPED))
        added += _is_new(shop, sequence, other)
    done = 0
    for other in nodes:
        if _is_new(shop, sequence, other):
            spread = low + (high - low) * done // max(1, added - 1)
            target = sequence.position[other] if low > high else spread
            option = _promising_option(shop, sequence, other, target, random)
            reroute(shop, sequence, other, option)
            shift(shop, sequence, other, target, truth(False), truth(False))
            done += 1
    extent = sequence.log.extent[0]
    if extent["last"] < 0:
        # A switch between two empty branches changes no node, but must be logged like any move.
        extent["first"] = extent["last"] = len(sequence.position) - 1


@inlined
def _is_new(shop: Shop, sequence: TimedSequence, node: int) -> bool:
    was_skipped = sequence.kept.option[node] == SKIPPED
    return bool(was_skipped and is_performed(shop, sequence.trial.taken, node))


@inlined
def _promising_option(
    shop: Shop, sequence: TimedSequence, node: int, position: int, random: Array
) -> int:
    """Of three draws, the one that is quickest and whose machine is soonest free there."""
    free, first = sequence.checkpoints.free[position // sequence.stride], shop.option_start[node]
    best, least = first, NEVER
    for _ in range(3):
        option = first + below(random, shop.option_start[node + 1] - first)
        ready = max(free[shop.job[node]], free[len(shop.is_chain) + shop.option_machine[option]])
        if ready + 2 * shop.option_time[option] < least:
            best, least = option, ready + 2 * shop.option_time[option]
    return signed(best)
