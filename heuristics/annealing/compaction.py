"""Lets the nodes after a change slip forward into idle time, as active decoding does.

A long move opens gaps that fixed sequences cannot use, and would be refused for that alone. The
times here ignore set-ups and downtime: they only give an order, which is then timed exactly.
"""

from typing import NamedTuple

import numpy as np

from ..engine.rules import gap
from ..engine.shop import SKIPPED, Array, Shop
from ..jit import inlined, signed, subroutine, unsigned
from .edits import UndoLog
from .sequence import Problem, TimedSequence, copy


class IdleTime(NamedTuple):
    """Each machine's gaps in order of time, from `Shop.machine_start` to `stop`."""

    stop: Array
    opens: Array
    closes: Array


def new_idle_time(shop: Shop) -> IdleTime:
    opens, closes = np.zeros((2, len(shop.option_time)), np.int64)
    return IdleTime(np.zeros(len(shop.machine_start) - 1, np.int64), opens, closes)


@subroutine
def compact(problem: Problem, sequence: TimedSequence, log: UndoLog, idle: IdleTime) -> None:
    (shop, rules, _), (free, row, _) = problem, sequence.now
    order, moment, extent = sequence.trial.order, sequence.node_end, log.extent[0]
    number, jobs = extent["first"] // sequence.stride, len(shop.is_chain)
    begin = number * sequence.stride
    extent["first"], extent["last"] = begin, len(order) - 1
    copy(sequence.checkpoints.free[number], free, 0, len(free))
    copy(sequence.checkpoints.row[number], row, 0, len(row))
    copy(shop.machine_start, idle.stop, 0, len(idle.stop))
    for position in range(begin, len(order)):
        node = order[unsigned(position)]
        job, option = shop.job[node], sequence.trial.option[node]
        moment[node] = 2 * free[job]
        if option != SKIPPED:
            machine, time = (
                shop.option_machine[unsigned(option)],
                shop.option_time[unsigned(option)],
            )
            ready = free[job] + gap(rules.trips, row[job], signed(machine))
            start = _occupy(shop, idle, free[jobs:], machine, ready, time)
            free[job], row[job], moment[node] = (
                start + time,
                rules.trip_row[machine],
                2 * start + time,
            )
        place = position
        while place > begin and moment[order[unsigned(place - 1)]] > moment[node]:
            order[unsigned(place)] = order[unsigned(place - 1)]
            place -= 1
        order[unsigned(place)] = node


@inlined
def _occupy(shop: Shop, idle: IdleTime, free: Array, machine: int, ready: int, time: int) -> int:
    """Take the earliest gap that fits, or else the end of the queue, and return the start."""
    found, index = -1, idle.stop[machine] - 1
    while index >= shop.machine_start[machine] and idle.closes[index] >= ready + time:
        if idle.closes[index] - idle.opens[index] >= time:
            found = index
        index -= 1
    if found < 0:
        start = max(ready, free[machine])
        if start > free[machine]:
            idle.opens[idle.stop[machine]], idle.closes[idle.stop[machine]] = free[machine], start
            idle.stop[machine] += 1
        free[machine] = start + time
        return signed(start)
    start = max(ready, idle.opens[found])
    for later in range(idle.stop[machine], found, -1):
        idle.opens[later], idle.closes[later] = idle.opens[later - 1], idle.closes[later - 1]
    idle.stop[machine] += 1
    idle.closes[found], idle.opens[found + 1] = start, start + time
    return signed(start)
