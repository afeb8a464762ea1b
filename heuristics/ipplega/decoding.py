"""Active decoding: each operation takes the earliest gap on its machine that fits.

Numba compiles these apart for `full` being None, so that a classic shop pays nothing for the rules.
"""

from ..engine.shop import SKIPPED, Shop
from ..engine.timetable import FullShop, Timetable
from ..jit import inlined, kernel, signed
from . import full_decoding
from .encoding import Chromosome


@kernel
def decode(shop: Shop, full: FullShop | None, individual: Chromosome, table: Timetable) -> int:
    """Fill the timetable and return its value."""
    clear(shop, full, table)
    makespan = 0
    for job in individual.operation_order:
        makespan = max(makespan, place_next(shop, full, individual, table, job))
    if full is None:
        return makespan
    return full_decoding.value(shop, full, table)


@inlined
def clear(shop: Shop, full: FullShop | None, table: Timetable) -> None:
    for job in range(len(table.job_free)):
        table.job_free[job] = 0
        table.next_position[job] = shop.job_start[job]
    for machine in range(len(table.machine_free)):
        table.machine_free[machine] = 0
        table.gap_stop[machine] = shop.machine_start[machine]
    if full is not None:
        full_decoding.clear(full, table)


@inlined
def is_performed(shop: Shop, individual: Chromosome, node: int) -> bool:
    has_options = shop.option_start[node] < shop.option_start[node + 1]
    return bool(has_options and individual.plan[shop.branch[node]])


@inlined
def ready_time(shop: Shop, full: FullShop | None, table: Timetable, node: int, option: int) -> int:
    if full is None:
        return _job_ready(shop, table, shop.job[node], node)
    return full_decoding.ready_time(shop, full, table, node, option)


@inlined
def earliest_end(
    shop: Shop, full: FullShop | None, table: Timetable, node: int, option: int
) -> int:
    ready, time = ready_time(shop, full, table, node, option), shop.option_time[option]
    if full is None:
        return signed(_earliest_start(shop, table, option, ready)[0] + time)
    return signed(full_decoding.earliest_start(shop, full, table, signed(option), ready)[0] + time)


@inlined
def _job_ready(shop: Shop, table: Timetable, job: int, node: int) -> int:
    if not shop.assembly:
        return signed(table.job_free[job])
    ready = 0
    for arc in range(shop.predecessor_start[node], shop.predecessor_start[node + 1]):
        ready = max(ready, table.end[shop.predecessors[arc]])
    return ready


@inlined
def _earliest_start(shop: Shop, table: Timetable, option: int, ready: int) -> tuple[int, int]:
    """The start, and the gap that it falls in or -1 for the end of the machine's queue."""
    machine, time = shop.option_machine[option], shop.option_time[option]
    start, found = max(ready, table.machine_free[machine]), -1
    gap = table.gap_stop[machine] - 1
    while gap >= shop.machine_start[machine] and table.gap_closes[gap] >= ready + time:
        if table.gap_closes[gap] - table.gap_opens[gap] >= time:
            start, found = max(ready, table.gap_opens[gap]), gap
        gap -= 1
    return start, found


@inlined
def place_next(
    shop: Shop, full: FullShop | None, individual: Chromosome, table: Timetable, job: int
) -> int:
    """Schedule the job's next node and return when it ends."""
    node = individual.sequence[table.next_position[job]]
    table.next_position[job] += 1
    if full is not None:
        chosen = signed(individual.machine_selection[node])
        chosen = chosen if is_performed(shop, individual, node) else SKIPPED
        full_decoding.place(shop, full, table, node, chosen)
        return signed(table.job_free[job])
    end = _job_ready(shop, table, job, node)
    table.option[node] = SKIPPED
    if is_performed(shop, individual, node):
        option = table.option[node] = individual.machine_selection[node]
        machine = shop.option_machine[option]
        start, gap = _earliest_start(shop, table, option, end)
        end = start + shop.option_time[option]
        if gap >= 0:
            _fill_gap(table, machine, gap, start, end)
        else:
            if table.active and start > table.machine_free[machine]:
                table.gap_opens[table.gap_stop[machine]] = table.machine_free[machine]
                table.gap_closes[table.gap_stop[machine]] = start
                table.gap_stop[machine] += 1
            table.machine_free[machine] = end
    table.end[node] = table.job_free[job] = end
    return end


@inlined
def _fill_gap(table: Timetable, machine: int, gap: int, start: int, end: int) -> None:
    if start == table.gap_opens[gap]:
        table.gap_opens[gap] = end
        return
    if end < table.gap_closes[gap]:
        for later in range(table.gap_stop[machine], gap, -1):
            table.gap_opens[later] = table.gap_opens[later - 1]
            table.gap_closes[later] = table.gap_closes[later - 1]
        table.gap_stop[machine] += 1
        table.gap_opens[gap + 1] = end
    table.gap_closes[gap] = start
