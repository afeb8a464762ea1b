"""Non-delay dispatching: a machine that falls idle takes its most urgent waiting operation."""

from typing import NamedTuple

import numpy as np

from ..engine.shop import Array, Shop
from ..engine.timetable import Timetable, clear, place
from ..heaps import Heaps, new_heaps, pop, push
from ..jit import fill, inlined, kernel, signed


class DispatchState(NamedTuple):
    queues: Heaps
    """A heap of waiting steps per machine, and last the calendar of machines to look at."""
    running: Array
    """Each machine's step, or -1."""
    is_booked: Array


def new_dispatch_state(shop: Shop) -> DispatchState:
    machines = len(shop.machine_start) - 1
    starts = np.append(shop.machine_start, shop.machine_start[-1] + 2 * machines)
    return DispatchState(new_heaps(starts), np.zeros(machines, np.int64), np.zeros(machines, bool))


@kernel
def dispatch(
    shop: Shop, state: DispatchState, route: Array, option: Array, urgency: Array, table: Timetable
) -> None:
    """`route` lists the performed nodes job by job, each job's in order. A step is a place in it.

    In the calendar an item below the number of machines ends a step, and one above starts one. So
    at each moment, everything arrives before anything is chosen.
    """
    queues, calendar = state.queues, len(state.running)
    fill(state.is_booked, 0)
    clear(shop, None, None, table)
    for step in range(len(route)):
        if step == 0 or shop.job[route[step]] != shop.job[route[step - 1]]:
            _arrive(shop, state, option[route[step]], urgency[step], step, 0.0)
    while queues.size[calendar]:
        now = queues.key[queues.first[calendar]]
        event = pop(queues, calendar)
        if event < calendar:
            step = state.running[event] + 1
            push(queues, calendar, now, calendar + event)
            if step < len(route) and shop.job[route[step]] == shop.job[route[step - 1]]:
                _arrive(shop, state, option[route[step]], urgency[step], step, now)
        elif queues.size[event - calendar]:
            machine = event - calendar
            step = state.running[machine] = pop(queues, machine)
            place(shop, None, None, table, route[step], option[route[step]])
            push(queues, calendar, float(table.end[route[step]]), machine)
        else:
            state.is_booked[event - calendar] = False


@inlined
def _arrive(
    shop: Shop, state: DispatchState, option: int, urgency: float, step: int, now: float
) -> None:
    machine, calendar = signed(shop.option_machine[option]), len(state.running)
    push(state.queues, machine, -urgency, step)
    if not state.is_booked[machine]:
        state.is_booked[machine] = True
        push(state.queues, calendar, now, calendar + machine)
