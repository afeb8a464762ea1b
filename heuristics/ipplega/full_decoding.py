"""Active decoding under every rule. A gap must hold the set-ups on both sides of an operation."""

from ..engine.rules import add_up_loads, clear_of_downtime, combined, gap, parts_arrive
from ..engine.shop import SKIPPED, Shop
from ..engine.timetable import FullShop, Timetable
from ..jit import fill, inlined, signed, subroutine


@inlined
def clear(full: FullShop, table: Timetable) -> None:
    fill(full.machine_last, -1)
    fill(full.job_row, full.rules.station_row)
    fill(full.amounts, 0)
    for job in range(len(table.job_free)):
        table.job_free[job] = full.rules.release[job]


@inlined
def ready_time(shop: Shop, full: FullShop, table: Timetable, node: int, option: int) -> int:
    job, machine = shop.job[node], signed(shop.option_machine[option])
    if shop.assembly:
        return parts_arrive(
            shop, full.rules, table.option, table.end, signed(node), machine, full.traversal
        )[0]
    return signed(table.job_free[job] + gap(full.rules.trips, full.job_row[job], machine))


@subroutine
def earliest_start(
    shop: Shop, full: FullShop, table: Timetable, option: int, ready: int
) -> tuple[int, int]:
    """The start, and the node that it comes before or -1 for the end of the machine's queue."""
    rules, machine, time = full.rules, shop.option_machine[option], shop.option_time[option]
    before, after, closes = full.machine_last[machine], -1, 0
    best, found = 0, -1
    while True:
        free, row = 0, rules.first_setup_row[machine]
        if before >= 0:
            free, row = table.end[before], rules.setup_row[table.option[before]]
        if after < 0 or free + time <= closes:
            start = max(ready, free + gap(rules.setups, row, rules.setup_column[option]))
            start = clear_of_downtime(rules, machine, start, time)
            if after < 0:
                best = start
            else:
                column = rules.setup_column[table.option[after]]
                if start + time + gap(rules.setups, rules.setup_row[option], column) <= closes:
                    best, found = start, after
        if before < 0 or not table.active:
            return best, found
        after, closes = before, free - shop.option_time[table.option[before]]
        if closes < ready + time:
            return best, found
        before = full.machine_previous[after]


@inlined
def place(shop: Shop, full: FullShop, table: Timetable, node: int, option: int) -> None:
    table.option[node] = option
    if option == SKIPPED:
        return
    job, machine = shop.job[node], shop.option_machine[option]
    ready = ready_time(shop, full, table, node, option)
    start, after = earliest_start(shop, full, table, option, ready)
    end = table.end[node] = table.job_free[job] = start + shop.option_time[option]
    if after < 0:
        full.machine_previous[node], full.machine_last[machine] = full.machine_last[machine], node
        table.machine_free[machine] = end
    else:
        full.machine_previous[node], full.machine_previous[after] = (
            full.machine_previous[after],
            node,
        )
    full.job_row[job] = full.rules.trip_row[machine]
    full.amounts[job] = max(full.amounts[job], end)


@inlined
def value(shop: Shop, full: FullShop, table: Timetable) -> int:
    if not full.terms.on_jobs:
        add_up_loads(shop, table.option, full.amounts)
    return combined(full.terms, full.amounts)
