"""Changes to a sequence's trial that always leave it feasible, and taking them back."""

from ..engine.decoding import Encoding
from ..engine.shop import SKIPPED, Shop
from ..jit import copy, inlined, signed, subroutine
from .sequence import TimedSequence, UndoLog


@inlined
def clear_log(log: UndoLog) -> None:
    extent = log.extent[0]
    extent["first"], extent["last"], extent["job"] = len(log.carried), -1, -1
    extent["rerouted"] = extent["work"] = extent["is_long"] = 0


@inlined
def _touch(log: UndoLog, one: int, other: int) -> None:
    extent = log.extent[0]
    extent["first"] = min(extent["first"], min(one, other))
    extent["last"] = max(extent["last"], max(one, other))


@inlined
def copy_changes(shop: Shop, log: UndoLog, source: Encoding, target: Encoding) -> None:
    """Copy what the log lists: from the trial to keep it, or to the trial to take it back."""
    extent = log.extent[0]
    copy(source.order, target.order, extent["first"], extent["last"] + 1)
    for node in log.rerouted[: extent["rerouted"]]:
        target.option[node] = source.option[node]
    job = extent["job"]
    if job >= 0:
        first, stop = shop.choice_start[job], shop.choice_start[job + 1]
        copy(source.taken, target.taken, shop.branch_start[first], shop.branch_start[stop])


@inlined
def position_of(sequence: TimedSequence, node: int) -> int:
    """In the trial."""
    position = sequence.position[node]
    if sequence.trial.order[position] != node:
        position = sequence.log.extent[0]["first"]
        while sequence.trial.order[position] != node:
            position += 1
    return signed(position)


@inlined
def reroute(shop: Shop, sequence: TimedSequence, node: int, option: int) -> None:
    extent, position = sequence.log.extent[0], position_of(sequence, node)
    for chosen, sign in ((sequence.trial.option[node], -1), (option, 1)):
        if chosen != SKIPPED:
            extent["work"] += sign * shop.option_time[chosen]
    sequence.trial.option[node], sequence.log.rerouted[extent["rerouted"]] = option, node
    extent["rerouted"] += 1
    _touch(sequence.log, position, position)


@inlined
def shift(
    shop: Shop,
    sequence: TimedSequence,
    node: int,
    target: int,
    keeps_job: bool,
    keeps_machines: bool,
) -> None:
    """Move a node to a position, carrying along what it must not pass.

    That is what precedence ties to it; with `keeps_job`, all of its job; and with
    `keeps_machines`, whatever would otherwise change its order on another machine.
    """
    (order, options, _), log = sequence.trial, sequence.log
    origin = position_of(sequence, node)
    _touch(log, origin, target)
    log.extent[0]["stamp"] += 1
    stamp, step = log.extent[0]["stamp"], 1 if target > origin else -1
    starts = shop.successor_start if step > 0 else shop.predecessor_start
    arcs = shop.successors if step > 0 else shop.predecessors
    own_machine, count, place = shop.option_machine[max(0, options[node])], 0, origin
    for position in range(origin, target + step, step):
        other = signed(order[position])
        job, option = shop.job[other], options[other]
        is_tied = other == node or log.job_mark[job] == stamp or log.node_mark[other] == stamp
        if not is_tied and (
            option == SKIPPED or log.machine_mark[shop.option_machine[option]] != stamp
        ):
            order[place] = other
            place += step
            continue
        log.carried[count] = other
        count += 1
        if shop.assembly or (job == shop.job[node] and not keeps_job):
            for arc in range(starts[other], starts[other + 1]):
                log.node_mark[arcs[arc]] = stamp
        else:
            log.job_mark[job] = stamp
        if keeps_machines and option != SKIPPED and shop.option_machine[option] != own_machine:
            log.machine_mark[shop.option_machine[option]] = stamp
    for index in range(count):
        order[place + index * step] = log.carried[index]


@subroutine
def shift_job(shop: Shop, sequence: TimedSequence, job: int, distance: int) -> None:
    """Move each of a job's nodes past so many nodes of other jobs. Nothing may have changed yet."""
    size, step = len(sequence.position), 1 if distance > 0 else -1
    low, high, log = size, 0, sequence.log
    for node in range(shop.job_start[job], shop.job_start[job + 1]):
        low, high = min(low, sequence.position[node]), max(high, sequence.position[node])
    origin = low if step > 0 else high
    target = min(size - 1, high + distance) if step > 0 else max(0, low + distance)
    _touch(log, origin, target)
    log.extent[0]["is_long"] = 1
    waiting, held, passed, place = 0, 0, 0, origin
    for position in range(origin, target + step, step):
        node = sequence.kept.order[position]
        if shop.job[node] == job:
            # The log's list of rerouted nodes is empty, so it can hold when each is due.
            log.carried[held], log.rerouted[held] = node, passed + abs(distance)
            held += 1
        else:
            sequence.trial.order[place] = node
            place, passed = place + step, passed + 1
        while waiting < held and (log.rerouted[waiting] <= passed or position == target):
            sequence.trial.order[place] = log.carried[waiting]
            place, waiting = place + step, waiting + 1


@subroutine
def swap_jobs(shop: Shop, sequence: TimedSequence, one: int, other: int) -> None:
    """Give each of two jobs the other's places, as far as they go. Nothing may have changed yet."""
    for job in (one, other):
        for node in range(shop.job_start[job], shop.job_start[job + 1]):
            _touch(sequence.log, sequence.position[node], sequence.position[node])
    extent, kept = sequence.log.extent[0], sequence.kept.order
    extent["is_long"] = 1
    next_of_one = next_of_other = extent["first"]
    for position in range(extent["first"], extent["last"] + 1):
        if shop.job[kept[position]] != one and shop.job[kept[position]] != other:
            continue
        while next_of_one <= extent["last"] and shop.job[kept[next_of_one]] != one:
            next_of_one += 1
        while next_of_other <= extent["last"] and shop.job[kept[next_of_other]] != other:
            next_of_other += 1
        if next_of_one > extent["last"] or (
            shop.job[kept[position]] == one and next_of_other <= extent["last"]
        ):
            sequence.trial.order[position], next_of_other = kept[next_of_other], next_of_other + 1
        else:
            sequence.trial.order[position], next_of_one = kept[next_of_one], next_of_one + 1
