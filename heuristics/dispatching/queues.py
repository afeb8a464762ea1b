"""The operations that wait for each machine. One with several options waits for them all."""

from typing import NamedTuple

import numpy as np

from ..engine.shop import NEVER, Array, Shop
from ..heaps import Heaps, new_heaps, push
from ..jit import inlined, record_type, signed, subroutine

# A rule reads a whole queue for each decision, so all that it needs lies side by side.
ENTRY = record_type(int64="option node arrives", float64="cost latest")
_COUNTS = record_type(int64="waiting released placed")
CALENDAR, BACKLOG = 0, 1


class MachineQueues(NamedTuple):
    entries: Array
    """Each machine's, in no order, from `Shop.machine_start` to `stop`."""
    stop: Array
    slot: Array
    """Per option, where its entry is."""
    booked: Array
    """When each machine next decides, or NEVER. Other times in the calendar are outdated."""
    heaps: Heaps
    """The calendar of machines, and the backlog of jobs that are released but not admitted."""
    predecessors_left: Array
    pending: Array
    counts: Array


def new_machine_queues(shop: Shop) -> MachineQueues:
    options, machines = len(shop.option_time), len(shop.machine_start) - 1
    calendar = 2 * options + machines
    return MachineQueues(
        np.zeros(options, ENTRY),
        np.zeros(machines, np.int64),
        np.zeros(options, np.int64),
        np.full(machines, NEVER),
        new_heaps(np.array([0, calendar, calendar + len(shop.is_chain)])),
        np.zeros(len(shop.job), np.int64),
        np.zeros(len(shop.job) + 1, np.int64),
        np.zeros(1, _COUNTS),
    )


@subroutine
def book(queues: MachineQueues, machine: int, time: int) -> None:
    """Let a machine decide at this time, unless it will do so earlier."""
    if time < queues.booked[machine]:
        queues.booked[machine] = time
        push(queues.heaps, signed(CALENDAR), float(time), machine)


@inlined
def leave_queues(shop: Shop, queues: MachineQueues, node: int) -> None:
    for option in range(shop.option_start[node], shop.option_start[node + 1]):
        machine, slot = shop.option_machine[option], queues.slot[option]
        queues.stop[machine] -= 1
        queues.entries[slot] = queues.entries[queues.stop[machine]]
        queues.slot[queues.entries[slot]["option"]] = slot
    queues.counts[0]["waiting"] -= 1
