"""Turns the decisions of a schedule into its times and its value."""

from typing import NamedTuple

import numpy as np

from ..jit import inlined, signed
from .objectives import Objectives, add_up_loads, value_of
from .rules import RuleArrays
from .shop import SKIPPED, Array, Shop
from .timetable import Timetable, clear, place
from .timing import job_end


class Encoding(NamedTuple):
    """All that a search decides."""

    order: Array
    """Every node, each after its predecessors."""
    option: Array
    taken: Array
    """Per branch."""


def new_encoding(shop: Shop) -> Encoding:
    nodes, branches = len(shop.job), len(shop.branch_choice)
    return Encoding(np.zeros(nodes, np.uint32), np.zeros(nodes, np.int64), np.zeros(branches, bool))


@inlined
def is_performed(shop: Shop, taken: Array, node: int) -> bool:
    return bool(shop.option_start[node] < shop.option_start[node + 1] and taken[shop.branch[node]])


@inlined
def decode(shop: Shop, rules: RuleArrays | None, encoding: Encoding, table: Timetable) -> None:
    """Active decoding: each node in turn takes the earliest gap on its machine that fits."""
    clear(shop, rules, table.bookings, table)
    for node in encoding.order:
        option = encoding.option[node] if is_performed(shop, encoding.taken, node) else SKIPPED
        place(shop, rules, table.bookings, table, node, signed(option))


@inlined
def timetable_value(
    shop: Shop, rules: RuleArrays | None, objectives: Objectives, row: int, table: Timetable
) -> int:
    amounts = table.amounts
    if not objectives.kinds[row]["on_jobs"]:
        add_up_loads(shop, table.option, amounts)
    elif rules is None:
        amounts = table.job_free
    else:
        for job in range(len(table.job_free)):
            amounts[job] = job_end(rules, table.job_free[job], table.trip_row[job])
    return value_of(objectives, row, amounts)
