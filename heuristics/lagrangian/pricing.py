"""Schedules each job alone at given prices, by dynamic programming over its states.

Time is cut into periods of equal length, with a price for each machine in each. A state's entry `d`
is the least that a job can pay to reach it with a delay of at most `d` whole periods past its head.
An operation is priced as if it had only its whole periods of delay, and time past the last period
is free. With whole numbers below 2 ** 53 the arithmetic is exact.
"""

from typing import NamedTuple

import numpy as np

from ..engine.shop import Array
from ..jit import fill, inlined, kernel, record_type, signed, unsigned
from .states import FREE, StateGraph

_ARC = record_type(int64="source machine shift low high", float64="low_part high_part")
_END = record_type(int64="deadline", float64="lateness weight")


class PricingTables(NamedTuple):
    """Rows per machine hold the periods in their middle third, so that no index needs clipping."""

    period: int
    arcs: Array
    """Each is paid for from `low_part` into period `low` to `high_part` into `high`, if undelayed.
    `shift` is the periods by which it falls behind the quickest way to its state."""
    ends: Array
    """Per job: its lateness if undelayed, its weight, and its greatest delay if that is limited."""
    is_count: bool
    price: Array
    paid_before: Array
    usage: Array
    least: Array
    """The entries of one job's states."""
    at_end: Array
    """Those of each job's last state, and then a 0."""
    arc_delay: Array
    """Per arc, its delay in the cheapest schedules, or -1 if they do not use it."""
    stack: Array


def new_tables(
    states: StateGraph, machines: int, period: int, periods: int, is_count: bool
) -> PricingTables:
    target = np.repeat(np.arange(len(states.head)), np.diff(states.arc_start))
    arcs, start = np.zeros(len(target), _ARC), states.head[states.source]
    arcs["source"], arcs["machine"] = states.source, states.machine
    arcs["shift"] = (start + states.time - states.head[target]) // period
    for side, time in (("low", start - states.setup), ("high", start + states.time)):
        arcs[side] = periods + np.clip(time // period, -periods, periods)
        arcs[f"{side}_part"] = time % period
    jobs, largest = len(states.job), np.diff(states.state_start).max(initial=1)
    price, paid_before, usage = np.zeros((3, machines, 3 * periods + 1))
    return PricingTables(
        period,
        arcs,
        np.zeros(jobs, _END),
        is_count,
        price,
        paid_before,
        usage,
        least=np.zeros((largest, periods)),
        at_end=np.zeros((jobs, periods + 1)),
        arc_delay=np.zeros(len(arcs), np.int64),
        stack=np.zeros((largest + len(arcs), 2), np.int64),
    )


@kernel
def schedule_jobs(states: StateGraph, tables: PricingTables) -> float:
    """Return the jobs' least costs and payments together, and note what time they use."""
    for machine in range(len(tables.price)):
        price, paid, total = tables.price[machine], tables.paid_before[machine], 0.0
        for index in range(len(price)):
            paid[index], tables.usage[machine, index] = total, 0
            total += price[index] * tables.period
    fill(tables.arc_delay, -1)
    total = 0.0
    for job in range(len(states.job)):
        first, stop = states.state_start[job], states.state_start[job + 1]
        for state in range(first, stop):
            _fill_state(states, tables, first, state)
        cost, delay = _cheapest_end(tables, job, tables.least[stop - 1 - first])
        _trace_back(states, tables, first, stop - 1, delay)
        total += cost
    return total


@inlined
def _fill_state(states: StateGraph, tables: PricingTables, first: int, state: int) -> None:
    row, arcs = tables.least[state - first], tables.arcs[states.arc_start[state] :]
    count = states.arc_start[state + 1] - states.arc_start[state]
    is_sum = states.is_join[state] or not count
    for delay in range(len(row)):
        row[delay] = 0.0 if is_sum else np.inf
    for index in range(count):
        arc = arcs[index]
        before, shift = tables.least[arc["source"] - first], min(abs(arc["shift"]), len(row))
        if is_sum:
            later = before[shift:]
            for delay in range(len(later)):
                row[delay] += later[delay]
            continue
        # A free arc is priced on any machine from one time to the same.
        machine, reached = max(0, arc["machine"]), row[shift:]
        price, paid = tables.price[machine], tables.paid_before[machine]
        low_price, low_paid, low_part = price[arc["low"] :], paid[arc["low"] :], arc["low_part"]
        high_price, high_paid, high_part = (
            price[arc["high"] :],
            paid[arc["high"] :],
            arc["high_part"],
        )
        for delay in range(unsigned(len(reached))):
            high = high_paid[delay] + high_part * high_price[delay]
            cost = before[delay] + (high - (low_paid[delay] + low_part * low_price[delay]))
            reached[delay] = cost if cost < reached[delay] else reached[delay]
    least = np.inf
    for delay in range(unsigned(len(row))):
        least = row[delay] = row[delay] if row[delay] < least else least


@inlined
def _cheapest_end(tables: PricingTables, job: int, row: Array) -> tuple[float, int]:
    end, at_end = tables.ends[job], tables.at_end[job]
    for delay in range(len(row)):
        at_end[delay] = row[delay]
    if not end["weight"]:
        delay = min(end["deadline"], len(row))
        return at_end[delay], signed(delay)
    least, best = np.inf, 0
    for delay in range(len(at_end)):
        late = max(0.0, end["lateness"] + delay * tables.period)
        cost = at_end[delay] + end["weight"] * (min(late, 1.0) if tables.is_count else late)
        if cost < least:
            least, best = cost, delay
    return least, signed(best)


@inlined
def _payment(tables: PricingTables, arc: Array, delay: int) -> float:
    machine, low, high = max(0, signed(arc["machine"])), arc["low"] + delay, arc["high"] + delay
    price, paid = tables.price[machine], tables.paid_before[machine]
    return float(
        paid[high] + arc["high_part"] * price[high] - (paid[low] + arc["low_part"] * price[low])
    )


@inlined
def _trace_back(
    states: StateGraph, tables: PricingTables, first: int, last: int, delay: int
) -> None:
    stack, height = tables.stack, 1
    stack[0, 0], stack[0, 1] = last, delay
    while height:
        height -= 1
        state, delay = stack[height, 0], stack[height, 1]
        row, arcs = (
            tables.least[state - first],
            range(states.arc_start[state], states.arc_start[state + 1]),
        )
        if delay >= len(row):
            continue
        while delay and row[delay - 1] == row[delay]:
            delay -= 1
        least, best = np.inf, -1
        for index in arcs:
            arc = tables.arcs[index]
            own = delay - arc["shift"]
            if states.is_join[state]:
                stack[height, 0], stack[height, 1] = arc["source"], own
                height += 1
            elif own >= 0:
                cost = tables.least[arc["source"] - first, own] + _payment(tables, arc, own)
                if cost < least:
                    least, best = cost, index
        if best >= 0:
            arc = tables.arcs[best]
            stack[height, 0] = arc["source"]
            stack[height, 1] = tables.arc_delay[best] = delay - arc["shift"]
            height += 1
            if arc["machine"] != FREE:
                _use(tables, arc, tables.arc_delay[best])


@inlined
def _use(tables: PricingTables, arc: Array, delay: int) -> None:
    usage, low, high = tables.usage[arc["machine"]], arc["low"] + delay, arc["high"] + delay
    for index in range(low, high):
        usage[index] += tables.period
    usage[low] -= arc["low_part"]
    usage[high] += arc["high_part"]
