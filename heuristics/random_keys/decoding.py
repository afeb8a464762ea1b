"""Reads a row of keys as a chromosome, and decodes that.

A row holds an order key per operation, a machine key per flexible operation, and a key per choice.
"""

from typing import NamedTuple

from ..engine.objectives import Aims, aim_value
from ..engine.rules import add_up_loads
from ..engine.shop import SKIPPED, Array, Shop
from ..engine.timetable import FullShop, Timetable
from ..ipplega.decoding import decode, is_performed
from ..ipplega.encoding import Chromosome
from ..jit import fill, inlined, kernel, signed, subroutine

# A priority is an order key with its node in the low bits, so that any sort breaks ties alike.
NODE_BITS, _KEY_LEVELS = 20, 2.0**42
NODE_MASK = (1 << NODE_BITS) - 1


class KeyReader(NamedTuple):
    operations: Array
    flexible: Array
    by_time: Array
    """Each node's options, the fastest first."""
    is_plain: bool
    """Whether every job always performs all its nodes, in their order."""
    is_makespan: bool
    aims: Aims
    genes: Chromosome
    table: Timetable
    waiting: Array
    ends: Array
    loads: Array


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
    genes, machine_keys = reader.genes, row[len(reader.operations) :]
    for index in range(len(reader.flexible)):
        node = reader.flexible[index]
        place = _pick(machine_keys[index], shop.option_start[node], shop.option_start[node + 1])
        genes.machine_selection[node] = reader.by_time[place]
    for choice in range(len(shop.choice_parent)):
        first, stop = shop.branch_start[choice], shop.branch_start[choice + 1]
        taken = _pick(machine_keys[len(reader.flexible) + choice], first, stop)
        for branch in range(first, stop):
            genes.plan[branch] = branch == taken and genes.plan[shop.choice_parent[choice]] > 0


@inlined
def _release(shop: Shop, reader: KeyReader, node: int) -> None:
    """Add a node to its job's sequence, and then each that was waiting only for it."""
    sequence, free, job = reader.genes.sequence, reader.table.next_position, shop.job[node]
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
        reader.waiting[node] = arcs + is_performed(shop, reader.genes, node)
    for node in range(len(shop.job) - 1, -1, -1):
        if (
            not reader.waiting[node]
            and shop.predecessor_start[node] == shop.predecessor_start[node + 1]
        ):
            _release(shop, reader, node)
    for entry in priorities:
        node = entry & NODE_MASK
        if is_performed(shop, reader.genes, node):
            reader.waiting[node] -= 1
            if not reader.waiting[node]:
                _release(shop, reader, node)


@subroutine
def _interleave_jobs(shop: Shop, reader: KeyReader, priorities: Array) -> None:
    """Each performed node's priority is a turn for its job. Other nodes pass without one."""
    genes, free, turn = reader.genes, reader.table.next_position, 0
    _rewind(shop, reader)
    for entry in priorities:
        job, has_turn = shop.job[entry & NODE_MASK], is_performed(shop, genes, entry & NODE_MASK)
        while has_turn:
            has_turn = not is_performed(shop, genes, genes.sequence[free[job]])
            genes.operation_order[turn] = job
            free[job] += 1
            turn += 1
    for job in range(len(free)):
        for _ in range(free[job], shop.job_start[job + 1]):
            genes.operation_order[turn] = job
            turn += 1


@subroutine
def decode_row(
    shop: Shop,
    full: FullShop | None,
    reader: KeyReader,
    row: Array,
    priorities: Array,
    values: Array,
) -> None:
    """The priorities are the row's, sorted."""
    table = reader.table
    _read_choices(shop, reader, row)
    if reader.is_plain:
        for turn in range(len(priorities)):
            reader.genes.operation_order[turn] = shop.job[priorities[turn] & NODE_MASK]
    else:
        _sequence_jobs(shop, reader, priorities)
        _interleave_jobs(shop, reader, priorities)
    values[0] = decode(shop, full, reader.genes, table)
    if reader.is_makespan:
        return
    fill(reader.ends, 0)
    for node in range(len(shop.job)):
        if table.option[node] != SKIPPED:
            reader.ends[shop.job[node]] = max(reader.ends[shop.job[node]], table.end[node])
    add_up_loads(shop, table.option, reader.loads)
    for index in range(len(values)):
        amounts = reader.ends if reader.aims.on_jobs[index] else reader.loads
        values[index] = aim_value(reader.aims, index, amounts)


@kernel
def decode_rows(
    shop: Shop,
    full: FullShop | None,
    reader: KeyReader,
    keys: Array,
    priorities: Array,
    values: Array,
) -> None:
    for row in range(len(keys)):
        decode_row(shop, full, reader, keys[row], priorities[row], values[row])
