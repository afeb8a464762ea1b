"""Reads a chromosome's two parts as nodes and options, for the engine's active decoding."""

from ..engine.decoding import is_performed, timetable_value
from ..engine.objectives import LEAD, Objectives
from ..engine.shop import SKIPPED, Shop
from ..engine.timetable import Timetable, clear, place
from ..jit import inlined, kernel, signed
from .encoding import Chromosome


@kernel
def decode_chromosome(
    shop: Shop, objectives: Objectives, individual: Chromosome, table: Timetable
) -> int:
    """Fill the timetable and return its value."""
    clear(shop, table.rules, table.bookings, table)
    for job in individual.operation_order:
        place_next(shop, individual, table, job)
    return timetable_value(shop, table.rules, objectives, LEAD, table)


@inlined
def place_next(shop: Shop, individual: Chromosome, table: Timetable, job: int) -> None:
    node = individual.sequence[table.next_position[job]]
    table.next_position[job] += 1
    is_skipped = not is_performed(shop, individual.plan, node)
    option = SKIPPED if is_skipped else signed(individual.machine_selection[node])
    place(shop, table.rules, table.bookings, table, node, option)
