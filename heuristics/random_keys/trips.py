"""Decodes a row in a shop with a fleet, where each operation has two more keys.

The first says when its trip is made, from right after the job's last operation at 0 to right
before this one at 1. The second sends the vehicle that can leave first if it is below one half, and
otherwise names one. So the trips can come in any order, on any vehicles.
"""

from typing import NamedTuple

import numpy as np

from ippsbench.problem.rules.workers import NOBODY

from ..engine.bookings import Bookings
from ..engine.decoding import Encoding, is_performed
from ..engine.shop import SKIPPED, Array, Shop
from ..engine.timetable import Timetable, carry, clear, place
from ..heaps import Heaps, new_heaps, pop, push
from ..jit import fill, inlined, signed, subroutine

_NO_TURN = -1


class TripReader(NamedTuple):
    has_fleet: bool
    bookings: Bookings
    first_key: Array
    """Per node, where its two keys are in a row."""
    next_turn: Array
    """By turn, that of the job's next operation. After those come the jobs' first turns."""
    pending: Heaps


def new_trip_reader(shop: Shop, bookings: Bookings, first_key: int) -> TripReader:
    keys = first_key + 2 * (np.cumsum(np.diff(shop.option_start) > 0) - 1)
    turns = np.zeros(len(shop.job) + len(shop.is_chain), np.int64)
    has_fleet = bookings.resources.stop > bookings.resources.first_vehicle
    return TripReader(
        has_fleet, bookings, keys, turns, new_heaps(np.array([0, len(shop.is_chain)]))
    )


@inlined
def _plan_trip(reader: TripReader, order: Array, row: Array, turn: int, next_turn: int) -> None:
    if next_turn != _NO_TURN:
        node = signed(order[next_turn])
        push(
            reader.pending, signed(0), turn + row[reader.first_key[node]] * (next_turn - turn), node
        )


@subroutine
def decode_with_trips(
    shop: Shop, reader: TripReader, encoding: Encoding, row: Array, table: Timetable
) -> None:
    (order, options, taken), bookings, pending = encoding, reader.bookings, reader.pending
    vehicles = bookings.resources.stop - bookings.resources.first_vehicle
    firsts = reader.next_turn[len(order) :]
    fill(firsts, _NO_TURN)
    for turn in range(len(order) - 1, -1, -1):
        job = shop.job[order[turn]]
        if is_performed(shop, taken, order[turn]):
            reader.next_turn[turn], firsts[job] = firsts[job], turn
    clear(shop, table.rules, bookings, table)
    for first in firsts:
        _plan_trip(reader, order, row, signed(-1), first)
    for turn in range(len(order)):
        while pending.size[0] and pending.key[0] <= turn:
            node = pop(pending, signed(0))
            key = row[reader.first_key[node] + 1]
            vehicle = NOBODY if key < 0.5 else min(signed((2 * key - 1) * vehicles), vehicles - 1)
            carry(shop, table.rules, bookings, table, node, options[node], signed(vehicle))
        node = signed(order[turn])
        option = options[node] if is_performed(shop, taken, node) else SKIPPED
        place(shop, table.rules, bookings, table, node, signed(option))
        if option != SKIPPED:
            _plan_trip(reader, order, row, turn, reader.next_turn[turn])
