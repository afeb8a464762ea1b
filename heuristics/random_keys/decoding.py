"""Reads a row of keys as an encoding, which the engine decodes.

A row holds an order key per operation, a machine key per flexible operation, and a key per choice.
With workers a machine key chooses the worker too, and with a fleet the keys of `trips` follow.
"""

from typing import NamedTuple

from ..engine.decoding import Encoding, decode, is_performed, timetable_value
from ..engine.objectives import Objectives
from ..engine.shop import Array, Shop
from ..engine.timetable import Timetable
from ..jit import inlined, kernel, signed, subroutine, unsigned
from .trips import TripReader, decode_with_trips

# A priority is an order key with its node in the low bits, so that any sort breaks ties alike.
NODE_BITS, _KEY_LEVELS = 20, 2.0**42
NODE_MASK = (1 << NODE_BITS) - 1


class KeyReader(NamedTuple):
    operations: Array
    flexible: Array
    by_time: Array
    """Each node's options, the fastest first."""
    has_fixed_routes: bool
    """Whether every job always performs all its nodes, in their order."""
    objectives: Objectives
    encoding: Encoding
    sequence: Array
    """Each job's nodes, in the order that the keys give them."""
    table: Timetable
    waiting: Array
    trips: TripReader | None


@inlined
def priority(key: float, node: int) -> int:
    return signed(key * _KEY_LEVELS) << NODE_BITS | signed(node)


@kernel
def write_priorities(operations: Array, keys: Array, priorities: Array) -> None:
    for row in range(len(keys)):
        for index in range(len(operations)):
            priorities[row, index] = priority(keys[row, index], operations[index])


@inlined
def _pick(key: float, first: int, stop: int) -> int:
    return min(first + signed(key * (stop - first)), stop - 1)


@inlined
def _read_choices(shop: Shop, reader: KeyReader, row: Array) -> None:
    encoding, machine_keys = reader.encoding, row[len(reader.operations) :]
    for index in range(len(reader.flexible)):
        node = reader.flexible[index]
        place = _pick(machine_keys[index], shop.option_start[node], shop.option_start[node + 1])
        encoding.option[node] = reader.by_time[place]
    for choice in range(len(shop.choice_parent)):
        first, stop = shop.branch_start[choice], shop.branch_start[choice + 1]
        taken = _pick(machine_keys[len(reader.flexible) + choice], first, stop)
        for branch in range(first, stop):
            encoding.taken[branch] = branch == taken and encoding.taken[shop.choice_parent[choice]]


@inlined
def _release(shop: Shop, reader: KeyReader, node: int) -> None:
    """Add a node to its job's sequence, and then each that was waiting only for it."""
    sequence, free, job = reader.sequence, reader.table.next_position, shop.job[node]
    position = free[job]
    sequence[position], free[job] = node, position + 1
    while position < free[job]:
        current = sequence[position]
        position += 1
        for arc in range(shop.successor_start[current], shop.successor_start[current + 1]):
            reader.waiting[shop.successors[arc]] -= 1
            if not reader.waiting[shop.successors[arc]]:
                sequence[free[job]] = shop.successors[arc]
                free[job] += 1


@inlined
def _rewind(shop: Shop, reader: KeyReader) -> None:
    for job in range(len(shop.is_chain)):
        reader.table.next_position[job] = shop.job_start[job]


@subroutine
def _sequence_jobs(shop: Shop, reader: KeyReader, priorities: Array) -> None:
    """A node waits for its predecessors and, if it is performed, for its own priority."""
    _rewind(shop, reader)
    for node in range(len(shop.job)):
        arcs = shop.predecessor_start[node + 1] - shop.predecessor_start[node]
        reader.waiting[node] = arcs + is_performed(shop, reader.encoding.taken, node)
    for node in range(len(shop.job) - 1, -1, -1):
        is_first = shop.predecessor_start[node] == shop.predecessor_start[node + 1]
        if is_first and not reader.waiting[node]:
            _release(shop, reader, node)
    for entry in priorities:
        node = entry & NODE_MASK
        if is_performed(shop, reader.encoding.taken, node):
            reader.waiting[node] -= 1
            if not reader.waiting[node]:
                _release(shop, reader, node)


@subroutine
def _interleave_jobs(shop: Shop, reader: KeyReader, priorities: Array) -> None:
    """Each performed node's priority is a turn for its job. Other nodes pass without one."""
    (order, _, taken), free, turn = reader.encoding, reader.table.next_position, 0
    _rewind(shop, reader)
    for entry in priorities:
        job, has_turn = shop.job[entry & NODE_MASK], is_performed(shop, taken, entry & NODE_MASK)
        while has_turn:
            node = order[turn] = reader.sequence[free[job]]
            has_turn = not is_performed(shop, taken, node)
            free[job] += 1
            turn += 1
    for job in range(len(free)):
        for position in range(free[job], shop.job_start[job + 1]):
            order[turn] = reader.sequence[position]
            turn += 1


@subroutine
def decode_row(
    shop: Shop,
    reader: KeyReader,
    trips: TripReader | None,
    row: Array,
    priorities: Array,
    values: Array,
) -> None:
    """The priorities are the row's, sorted."""
    table = reader.table
    _read_choices(shop, reader, row)
    if reader.has_fixed_routes:
        _rewind(shop, reader)
        for turn in range(len(priorities)):
            job = shop.job[unsigned(priorities[turn] & NODE_MASK)]
            reader.encoding.order[turn] = table.next_position[job]
            table.next_position[job] += 1
    else:
        _sequence_jobs(shop, reader, priorities)
        _interleave_jobs(shop, reader, priorities)
    if trips is None:
        decode(shop, table.rules, reader.encoding, table)
    elif trips.has_fleet:
        decode_with_trips(shop, trips, reader.encoding, row, table)
    else:
        decode(shop, table.rules, reader.encoding, table)
    for index in range(len(values)):
        values[index] = timetable_value(shop, table.rules, reader.objectives, index, table)


@kernel
def decode_rows(
    shop: Shop, reader: KeyReader, keys: Array, priorities: Array, values: Array
) -> None:
    for row in range(len(keys)):
        decode_row(shop, reader, reader.trips, keys[row], priorities[row], values[row])
