"""Module 1, the Population Generator: composite dispatching rules, or chance alone."""

import math
from typing import NamedTuple

import numpy as np

from ippsbench import Instance
from ippsbench.problem.objectives import Objective

from ..draws import below
from ..engine.decoding import is_performed
from ..engine.rules import rules_unless_classic
from ..engine.shop import NEVER, Array, Shop, build_shop
from ..engine.timelines import earliest_fit, new_timelines
from ..engine.timetable import Timetable, all_present, arrival, clear, new_timetable
from ..jit import fill, inlined, kernel, signed, subroutine
from .decoding import place_next
from .encoding import Chromosome
from .queues import NOBODY, Queues, empty, front, join, leave, new_queues, replay, standing
from .transformer import draw_all_jobs, transformation_matrix

SPT, LPT, FIFO, EDD, ATC = range(5)
# ATC's look-ahead, in mean operations.
_LOOK_AHEAD = 2.0
# Of a longer queue, a rule sees only those who have waited longest, and those who arrive.
_LONGEST_QUEUE = 1000


class DispatchData(NamedTuple):
    """What dispatching keeps, and what EDD and ATC read whatever the objective."""

    due: Array
    """NEVER for a job without one."""
    weight: Array
    work_left: Array
    queues: Queues


class PopulationGenerator:
    """Gives an individual a random plan and sequence, routes it, and orders it by a rule."""

    def __init__(self, instance: Instance, objective: Objective, fills_gaps: bool = True) -> None:
        self.shop = shop = build_shop(instance.graph)
        rules = rules_unless_classic(instance, objective.name)
        self.table = new_timetable(shop, rules, new_timelines(shop, rules is not None, fills_gaps))
        self.matrix = transformation_matrix(shop)
        due = np.array([NEVER if job.due is None else job.due for job in instance.jobs], np.int64)
        weight = np.array([float(job.weight) for job in instance.jobs])
        self._data = DispatchData(due, weight, np.zeros_like(due), new_queues(shop))
        self._prices = np.array(objective.weights * objective.kind.is_priced_work, np.int64)

    def draw_and_route(self, individual: Chromosome, job_order: Array, random: Array) -> None:
        draw_all_jobs(self.shop, self.matrix, individual, random)
        route(self.shop, individual, job_order, self._prices, self.table.amounts)

    def order_by(self, rule: int, individual: Chromosome, job_order: Array) -> None:
        dispatch(self.shop, self._data, individual, job_order, rule, self.table)

    def draw_at_random(self, individual: Chromosome, random: Array) -> None:
        draw_all_jobs(self.shop, self.matrix, individual, random)
        randomise(self.shop, individual, random)


@kernel
def route(shop: Shop, individual: Chromosome, job_order: Array, prices: Array, load: Array) -> None:
    """Job by job, give each operation the machine whose load then stays least, or the cheapest."""
    fill(load, 0)
    for job in job_order:
        for position in range(shop.job_start[job], shop.job_start[job + 1]):
            node = individual.sequence[position]
            least = NEVER
            for option in range(shop.option_start[node], shop.option_start[node + 1]):
                machine, time = shop.option_machine[option], shop.option_time[option]
                total = prices[machine] * time if len(prices) else load[machine] + time
                if total < least:
                    least = total
                    individual.machine_selection[node] = option
            if is_performed(shop, individual.plan, node):
                load[shop.option_machine[individual.machine_selection[node]]] = least


@kernel
def dispatch(
    shop: Shop,
    data: DispatchData,
    individual: Chromosome,
    job_order: Array,
    rule: int,
    table: Timetable,
) -> None:
    """Write the operation order: of the operations that can start first, the rule picks one."""
    clear(shop, table.rules, table.bookings, table)
    queues = data.queues
    empty(queues)
    ranking = rule, _tally_work(shop, individual, data)
    gene, turn = 0, 0
    while gene < len(individual.operation_order):
        # First every job enters; from then on, the winner is placed and moves to its next queue.
        place = turn
        if turn >= len(job_order):
            machine = queues.winner[1]
            place = queues.favourite[machine]
            leave(queues, machine, place)
            job = individual.operation_order[gene] = job_order[place]
            node = individual.sequence[table.next_position[job]]
            data.work_left[job] -= shop.option_time[individual.machine_selection[node]]
            place_next(shop, individual, table, job)
            gene += 1
            first = queues.following[front(queues, machine)]
            _weigh(shop, data, individual, job_order, ranking, table, machine, first)
        job, turn = job_order[place], turn + 1
        while table.next_position[job] < shop.job_start[job + 1]:
            node = individual.sequence[table.next_position[job]]
            if is_performed(shop, individual.plan, node):
                machine = signed(shop.option_machine[individual.machine_selection[node]])
                join(queues, machine, place)
                _weigh(shop, data, individual, job_order, ranking, table, machine, place)
                break
            individual.operation_order[gene] = job
            place_next(shop, individual, table, job)
            gene += 1


@subroutine
def _weigh(
    shop: Shop,
    data: DispatchData,
    individual: Chromosome,
    job_order: Array,
    ranking: tuple[int, float],
    table: Timetable,
    machine: int,
    place: int,
) -> None:
    """Let the jobs in a machine's queue, from one of them on, contend to be its favourite."""
    queues = data.queues
    for _ in range(_LONGEST_QUEUE):
        if place == NOBODY:
            break
        job = job_order[place]
        node = individual.sequence[table.next_position[job]]
        option = signed(individual.machine_selection[node])
        ready, time = arrival(shop, table.rules, table, node, option), shop.option_time[option]
        present = all_present(shop, table.bookings, table, node, option, ready)[0]
        start = max(present, table.timelines.machines[machine]["free"])
        if start <= queues.start[machine]:
            start = earliest_fit(shop, table.rules, table.timelines, option, start)[0]
        rank = _rank(data, ranking[0], job, ready, start, time, ranking[1])
        if (start, rank, place) < standing(queues, machine):
            queues.start[machine], queues.rank[machine] = start, rank
            queues.favourite[machine] = place
        place = queues.following[place]
    replay(queues, machine)


@inlined
def _tally_work(shop: Shop, individual: Chromosome, data: DispatchData) -> float:
    """Return the mean time of an operation."""
    fill(data.work_left, 0)
    total, count = 1, 1
    for node in range(len(shop.job)):
        if is_performed(shop, individual.plan, node):
            time = shop.option_time[individual.machine_selection[node]]
            data.work_left[shop.job[node]] += time
            total, count = total + time, count + 1
    return total / count


@inlined
def _rank(
    data: DispatchData, rule: int, job: int, ready: int, start: int, time: int, mean_time: float
) -> float:
    """The least goes first."""
    if rule == EDD:
        return float(data.due[job])
    if rule == ATC:
        # The negated logarithm of weight / time x exp(-slack / (look-ahead x mean time)).
        slack = max(0, data.due[job] - start - data.work_left[job])
        ratio = (time + 1e-9) / (data.weight[job] + 1e-9)
        return slack / (_LOOK_AHEAD * mean_time) + math.log(ratio)
    return float(ready if rule == FIFO else time if rule == SPT else -time)


@kernel
def randomise(shop: Shop, individual: Chromosome, random: Array) -> None:
    order = individual.operation_order
    for node in range(len(order)):
        first, stop = shop.option_start[node], shop.option_start[node + 1]
        individual.machine_selection[node] = first + below(random, stop - first)
        other = below(random, node + 1)
        order[node] = order[other]
        order[other] = shop.job[node]
