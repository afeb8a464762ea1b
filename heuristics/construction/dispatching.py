"""Non-delay dispatching: a machine that falls idle takes its most urgent waiting operation."""

from typing import NamedTuple

import numpy as np

from ..engine.shop import Array, Shop
from ..heaps import Heaps, new_heaps, pop, push
from ..jit import fill, inlined, kernel, signed


class Floor(NamedTuple):
    queues: Heaps
    """A heap of waiting steps per machine, and last the calendar of machines to look at."""
    running: Array
    """Each machine's step, or -1."""
    is_booked: Array


def new_floor(shop: Shop) -> Floor:
    machines = len(shop.machine_start) - 1
    starts = np.append(shop.machine_start, shop.machine_start[-1] + 2 * machines)
    return Floor(new_heaps(starts), np.zeros(machines, np.int64), np.zeros(machines, np.bool_))


@kernel
def dispatch(
    shop: Shop, floor: Floor, route: Array, option: Array, urgency: Array, end: Array
) -> None:
    """`route` lists the performed nodes job by job, each job's in order. A step is a place in it.

    In the calendar an item below the number of machines ends a step, and one above starts one. So
    at each moment, everything arrives before anything is chosen.
    """
    queues, calendar = floor.queues, len(floor.running)
    fill(floor.is_booked, 0)
    for step in range(len(route)):
        if step == 0 or shop.job[route[step]] != shop.job[route[step - 1]]:
            _arrive(shop, floor, option[route[step]], urgency[step], step, 0.0)
    while queues.size[calendar]:
        now = queues.key[queues.first[calendar]]
        event = pop(queues, calendar)
        if event < calendar:
            step = floor.running[event] + 1
            push(queues, calendar, now, calendar + event)
            if step < len(route) and shop.job[route[step]] == shop.job[route[step - 1]]:
                _arrive(shop, floor, option[route[step]], urgency[step], step, now)
        elif queues.size[event - calendar]:
            machine = event - calendar
            step = floor.running[machine] = pop(queues, machine)
            end[route[step]] = now + shop.option_time[option[route[step]]]
            push(queues, calendar, float(end[route[step]]), machine)
        else:
            floor.is_booked[event - calendar] = False


@inlined
def _arrive(shop: Shop, floor: Floor, option: int, urgency: float, step: int, now: float) -> None:
    machine, calendar = signed(shop.option_machine[option]), len(floor.running)
    push(floor.queues, machine, -urgency, step)
    if not floor.is_booked[machine]:
        floor.is_booked[machine] = True
        push(floor.queues, calendar, now, calendar + machine)
