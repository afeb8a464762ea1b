"""Module 1, the Population Generator: composite dispatching rules, or chance alone."""

from ..draws import below
from ..jit import fill, inlined, kernel
from ..shop import NEVER, Array, Shop
from .decoding import Timetable, clear, is_performed, place_next, ready_time
from .encoding import Chromosome

SPT, LPT, FIFO = RULES = range(3)


@kernel
def route(shop: Shop, individual: Chromosome, job_order: Array, load: Array) -> None:
    """Job by job, give each operation the machine whose load then stays least."""
    fill(load, 0)
    for job in job_order:
        for position in range(shop.job_start[job], shop.job_start[job + 1]):
            node = individual.sequence[position]
            least = NEVER
            for option in range(shop.option_start[node], shop.option_start[node + 1]):
                total = load[shop.option_machine[option]] + shop.option_time[option]
                if total < least:
                    least = total
                    individual.machine_selection[node] = option
            if is_performed(shop, individual, node):
                load[shop.option_machine[individual.machine_selection[node]]] = least


@kernel
def dispatch(
    shop: Shop, individual: Chromosome, job_order: Array, rule: int, table: Timetable
) -> None:
    """Write the operation order: of the operations that can start first, the rule picks one."""
    clear(shop, table)
    for gene in range(len(individual.operation_order)):
        chosen, best = job_order[0], (NEVER, NEVER)
        for job in job_order:
            if table.next_position[job] < shop.job_start[job + 1]:
                urgency = _urgency(shop, individual, rule, table, job)
                if urgency < best:
                    chosen, best = job, urgency
        individual.operation_order[gene] = chosen
        place_next(shop, individual, table, chosen)


@inlined
def _urgency(
    shop: Shop, individual: Chromosome, rule: int, table: Timetable, job: int
) -> tuple[int, int]:
    node = individual.sequence[table.next_position[job]]
    if not is_performed(shop, individual, node):
        return -1, 0
    option = individual.machine_selection[node]
    ready, time = ready_time(shop, table, job, node), shop.option_time[option]
    start = max(ready, table.machine_free[shop.option_machine[option]])
    return start, ready if rule == FIFO else time if rule == SPT else -time


@kernel
def randomise(shop: Shop, individual: Chromosome, random: Array) -> None:
    order = individual.operation_order
    for node in range(len(order)):
        first, stop = shop.option_start[node], shop.option_start[node + 1]
        individual.machine_selection[node] = first + below(random, stop - first)
        other = below(random, node + 1)
        order[node] = order[other]
        order[other] = shop.job[node]
