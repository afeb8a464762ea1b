"""Each machine's idle gaps, and the insertion of an operation into the earliest that fits."""

from typing import NamedTuple

import numpy as np

from ..jit import inlined, record_type, signed, unsigned
from .rules import RuleArrays
from .shop import NEVER, Array, Shop
from .timing import earliest_run, machine_is_ready

AT_THE_END = -1
"""The gap of an operation that goes after all others on its machine."""
# A gap must hold the set-ups on both sides of an operation, so it knows the families around it.
_GAP = record_type(int64="opens closes setup_row setup_column")
_MACHINE = record_type(int64="free setup_row first stop")


class Timelines(NamedTuple):
    machines: Array
    """When each is free for good and after which family, and its stretch of the gaps."""
    gaps: Array
    """Each machine's are in order of time."""
    least_gap: int
    """A shorter gap is not worth keeping."""
    look_back: int
    """How many of a machine's last gaps are tried."""


def new_timelines(
    shop: Shop, keeps_empty_gaps: bool, fills_gaps: bool = True, look_back: int = NEVER
) -> Timelines:
    """With empty gaps, an operation of no time may go between any two others.

    Without `fills_gaps`, every operation goes after the last on its machine.
    """
    machines = np.zeros(len(shop.machine_start) - 1, _MACHINE)
    machines["first"] = shop.machine_start[:-1]
    least_gap = max(int(shop.option_time.min()), int(not keeps_empty_gaps))
    gaps = np.zeros(len(shop.option_time), _GAP)
    return Timelines(machines, gaps, least_gap if fills_gaps else NEVER, look_back)


@inlined
def clear_timelines(rules: RuleArrays | None, timelines: Timelines) -> None:
    for number in range(len(timelines.machines)):
        machine = timelines.machines[number]
        machine["free"], machine["stop"] = 0, machine["first"]
        if rules is not None:
            machine["setup_row"] = rules.first_setup_row[number]


@inlined
def _rule_indices(rules: RuleArrays | None, option: int) -> tuple[int, int, int]:
    """The row of the set-ups after an option, the column of those before it, and its calendar."""
    if rules is None:
        return signed(0), signed(0), signed(0)
    chosen = unsigned(option)
    return rules.setup_row[chosen], rules.setup_column[chosen], signed(rules.calendar[chosen])


@inlined
def earliest_fit(
    shop: Shop, rules: RuleArrays | None, timelines: Timelines, option: int, arrives: int
) -> tuple[int, int, int]:
    """The start, the end and the gap of an option whose job arrives at that time."""
    number, time = shop.option_machine[unsigned(option)], shop.option_time[unsigned(option)]
    machine, found = timelines.machines[number], AT_THE_END
    row, column, calendar = _rule_indices(rules, option)
    ready = machine_is_ready(rules, signed(number), machine["free"], machine["setup_row"], column)
    start, end = earliest_run(rules, calendar, max(arrives, ready), time)
    index, first = machine["stop"] - 1, max(machine["first"], machine["stop"] - timelines.look_back)
    while index >= first:
        gap = timelines.gaps[unsigned(index)]
        if gap["closes"] < arrives + time:
            break
        if gap["closes"] - gap["opens"] >= time:
            ready = machine_is_ready(rules, signed(number), gap["opens"], gap["setup_row"], column)
            own_start, own_end = earliest_run(rules, calendar, max(arrives, ready), time)
            ready_for_next = machine_is_ready(
                rules, signed(number), own_end, row, gap["setup_column"]
            )
            if rules is None or ready_for_next <= gap["closes"]:
                start, end, found = own_start, own_end, index
        index -= 1
    return start, end, signed(found)


@inlined
def occupy(
    shop: Shop,
    rules: RuleArrays | None,
    timelines: Timelines,
    option: int,
    fit: tuple[int, int, int],
) -> None:
    """Take the time that `earliest_fit` found, and keep what is left of the gap around it."""
    (start, end, index), gaps = fit, timelines.gaps
    machine = timelines.machines[shop.option_machine[unsigned(option)]]
    row, column, _ = _rule_indices(rules, option)
    if index == AT_THE_END:
        if start - machine["free"] >= timelines.least_gap:
            gap = gaps[unsigned(machine["stop"])]
            gap["opens"], gap["setup_row"] = machine["free"], machine["setup_row"]
            gap["closes"], gap["setup_column"] = start, column
            machine["stop"] += 1
        machine["free"], machine["setup_row"] = end, row
        return
    gap = gaps[unsigned(index)]
    if start - gap["opens"] < timelines.least_gap:
        gap["opens"], gap["setup_row"] = end, row
        return
    if gap["closes"] - end >= timelines.least_gap:
        for later in range(machine["stop"], index, -1):
            gaps[unsigned(later)] = gaps[unsigned(later - 1)]
        machine["stop"] += 1
        rest = gaps[unsigned(index + 1)]
        rest["opens"], rest["setup_row"] = end, row
    gap["closes"], gap["setup_column"] = start, column
