"""One pass: the machine that can start first takes the waiting operation with the least score."""

from typing import NamedTuple

import numpy as np

from ..engine.decoding import is_performed
from ..engine.rules import RuleArrays
from ..engine.shop import NEVER, SKIPPED, Array, Shop
from ..engine.timetable import Timetable, all_present, arrival, clear, place
from ..engine.timing import earliest_run, machine_is_ready
from ..heaps import pop, push
from ..jit import inlined, kernel, signed, subroutine
from .queues import BACKLOG, CALENDAR, MachineQueues, book, leave_queues

# Of a longer queue a machine sees only so many, or one busy machine would cost its load squared.
_LONGEST_SCAN = 2000


class Scoring(NamedTuple):
    """An operation's score is its option's cost plus these weights times what they weigh."""

    cost: Array
    latest: Array
    """Per node, the last start that would let its job be on time."""
    idle: float
    setup: float
    driving: float
    """For the time of the vehicle that brings the job, empty and loaded."""
    slack: float
    """For the time that is left until its latest start."""
    lost: float
    """For being past its latest start."""
    thrift: float
    """In choosing its machine, the weight of the work, beside a weight of 1 for the end."""
    backlog: float
    """Likewise, for each operation that waits for a machine other than the deciding one."""
    admission: Array
    """Per job. The least goes first when more jobs are released than may wait."""
    most_waiting: int
    taken: Array


@kernel
def dispatch_all(
    shop: Shop,
    rules: RuleArrays,
    scoring: Scoring,
    by_release: Array,
    queues: MachineQueues,
    table: Timetable,
) -> None:
    """Fill the timetable. `by_release` lists the jobs in the order of their release."""
    clear(shop, rules, table.bookings, table)
    heaps, counts = queues.heaps, queues.counts[0]
    counts["waiting"] = counts["released"] = counts["placed"] = heaps.size[CALENDAR] = 0
    for machine in range(len(queues.stop)):
        queues.stop[machine], queues.booked[machine] = shop.machine_start[machine], NEVER
    for node in range(len(shop.job)):
        queues.predecessors_left[node] = (
            shop.predecessor_start[node + 1] - shop.predecessor_start[node]
        )
    while counts["placed"] < len(shop.job):
        now = heaps.key[0] if heaps.size[CALENDAR] else np.inf
        upcoming = by_release[min(counts["released"], len(by_release) - 1)]
        if counts["released"] < len(by_release) and rules.release[upcoming] <= now:
            _release(rules, scoring, by_release, queues)
        elif heaps.size[BACKLOG] and counts["waiting"] < scoring.most_waiting:
            job, count = pop(heaps, signed(BACKLOG)), signed(0)
            for node in range(shop.job_start[job], shop.job_start[job + 1]):
                queues.pending[count] = node
                count += not queues.predecessors_left[node]
            _enqueue(shop, rules, scoring, queues, table, count)
        else:
            machine = pop(heaps, signed(CALENDAR))
            if queues.booked[machine] == now:
                queues.booked[machine] = NEVER
                _decide(shop, rules, scoring, queues, table, machine, signed(now))


@inlined
def _release(rules: RuleArrays, scoring: Scoring, by_release: Array, queues: MachineQueues) -> None:
    """Jobs that are released together join the backlog together, so that none has a head start."""
    first = queues.counts[0]["released"]
    for job in by_release[first:]:
        if rules.release[job] > rules.release[by_release[first]]:
            break
        push(queues.heaps, signed(BACKLOG), scoring.admission[job], job)
        queues.counts[0]["released"] += 1


@inlined
def _free_successors(shop: Shop, queues: MachineQueues, node: int, count: int) -> int:
    """Add to the `count` pending nodes those that waited only for this one, and count again."""
    queues.counts[0]["placed"] += 1
    for arc in range(shop.successor_start[node], shop.successor_start[node + 1]):
        successor = queues.pending[count] = shop.successors[arc]
        queues.predecessors_left[successor] -= 1
        count += not queues.predecessors_left[successor]
    return count


@subroutine
def _enqueue(
    shop: Shop,
    rules: RuleArrays,
    scoring: Scoring,
    queues: MachineQueues,
    table: Timetable,
    count: int,
) -> None:
    """Let the pending nodes wait for their machines, passing through those that are skipped."""
    while count:
        count -= 1
        node = signed(queues.pending[count])
        if not is_performed(shop, scoring.taken, node):
            table.option[node] = SKIPPED
            count = _free_successors(shop, queues, node, count)
            continue
        queues.counts[0]["waiting"] += 1
        for option in range(shop.option_start[node], shop.option_start[node + 1]):
            machine = signed(shop.option_machine[option])
            entry, queues.slot[option] = queues.entries[queues.stop[machine]], queues.stop[machine]
            queues.stop[machine] += 1
            entry["option"], entry["node"] = option, node
            entry["cost"], entry["latest"] = scoring.cost[option], scoring.latest[node]
            arrives = entry["arrives"] = arrival(shop, rules, table, node, option)
            book(queues, machine, max(arrives, table.timelines.machines[machine]["free"]))


@inlined
def _run(
    shop: Shop, rules: RuleArrays, table: Timetable, node: int, option: int, arrives: int
) -> tuple[int, int, int, int, int]:
    """When its machine is set up and all else is present, its start and end, and the driving."""
    number = signed(shop.option_machine[option])
    machine = table.timelines.machines[number]
    ready = machine_is_ready(
        rules, number, machine["free"], machine["setup_row"], rules.setup_column[option]
    )
    present, driving = all_present(shop, table.bookings, table, node, option, arrives)
    calendar = signed(rules.calendar[option])
    start, end = earliest_run(rules, calendar, max(present, ready), shop.option_time[option])
    return ready, present, start, end, driving


@inlined
def _decide(
    shop: Shop,
    rules: RuleArrays,
    scoring: Scoring,
    queues: MachineQueues,
    table: Timetable,
    machine: int,
    now: int,
) -> None:
    first, free = shop.machine_start[machine], table.timelines.machines[machine]["free"]
    entries = queues.entries[first : min(queues.stop[machine], first + _LONGEST_SCAN)]
    soonest, least, chosen = NEVER, np.inf, 0
    for index in range(len(entries)):
        entry = entries[index]
        slack = entry["latest"] - now
        score = entry["cost"] + (scoring.slack * slack if slack >= 0 else scoring.lost)
        if score < least:
            node, option = entry["node"], entry["option"]
            if not shop.is_chain[shop.job[node]] and not shop.assembly:
                # Another operation of its job may have been placed meanwhile.
                entry["arrives"] = arrival(shop, rules, table, node, option)
            ready, _, start, _, driving = _run(shop, rules, table, node, option, entry["arrives"])
            score += scoring.setup * max(0, ready - now) + scoring.driving * driving
            score += scoring.idle * max(0, start - max(ready, now))
            if score < least:
                least, chosen = score, index
        soonest = min(soonest, max(free, entry["arrives"]))
    if not len(entries):
        return
    node, arrives = entries[chosen]["node"], entries[chosen]["arrives"]
    ready, present, start, _, _ = _run(shop, rules, table, node, entries[chosen]["option"], arrives)
    if soonest > now or start > max(present, ready, now):
        # Nothing has arrived yet, or the machine is about to go down: others decide first.
        book(queues, machine, soonest if soonest > now else start)
        return
    option = _best_option(shop, rules, scoring, queues, table, node, machine, now)
    leave_queues(shop, queues, node)
    place(shop, rules, table.bookings, table, node, option)
    book(queues, machine, max(now, table.timelines.machines[machine]["free"]))
    _enqueue(shop, rules, scoring, queues, table, _free_successors(shop, queues, node, signed(0)))


@inlined
def _best_option(
    shop: Shop,
    rules: RuleArrays,
    scoring: Scoring,
    queues: MachineQueues,
    table: Timetable,
    node: int,
    deciding: int,
    now: int,
) -> int:
    """Another machine gets the operation if that is worth waiting for."""
    best, least = shop.option_start[node], np.inf
    for option in range(shop.option_start[node], shop.option_start[node + 1]):
        machine = shop.option_machine[option]
        arrives = arrival(shop, rules, table, node, option)
        ready, _, _, end, driving = _run(shop, rules, table, node, option, arrives)
        setup = max(0, ready - max(now, table.timelines.machines[machine]["free"]))
        others = (queues.stop[machine] - shop.machine_start[machine] - 1) * (machine != deciding)
        work = scoring.cost[option] + setup + scoring.driving * driving
        score = end + scoring.thrift * work + scoring.backlog * others
        if score < least:
            best, least = option, score
    return signed(best)
