"""Reads a chromosome's two parts as nodes and options, for the engine's active decoding."""

from ..engine.decoding import is_performed, timetable_value
from ..engine.objectives import LEAD, Objectives
from ..engine.rules import RuleArrays
from ..engine.shop import SKIPPED, Shop
from ..engine.timetable import Timetable, clear, place
from ..jit import inlined, kernel, signed
from .encoding import Chromosome


@kernel
def decode_chromosome(
    shop: Shop,
    rules: RuleArrays | None,
    objectives: Objectives,
    individual: Chromosome,
    table: Timetable,
) -> int:
    """Fill the timetable and return its value."""
    clear(shop, rules, table)
    for job in individual.operation_order:
        place_next(shop, rules, individual, table, job)
    return timetable_value(shop, rules, objectives, LEAD, table)


@inlined
def place_next(
    shop: Shop, rules: RuleArrays | None, individual: Chromosome, table: Timetable, job: int
) -> None:
    node = individual.sequence[table.next_position[job]]
    table.next_position[job] += 1
    option = signed(individual.machine_selection[node])
    place(
        shop, rules, table, node, option if is_performed(shop, individual.plan, node) else SKIPPED
    )
