"""Lets the nodes after a change slip forward into idle time, as active decoding does.

A long move opens gaps that fixed sequences cannot use, and would be refused for that alone. The
times here ignore set-ups and downtime: they only give an order, which is then timed exactly.
"""

from ..engine.shop import SKIPPED
from ..engine.timelines import Timelines, clear_timelines, earliest_fit, occupy
from ..engine.timing import job_arrives
from ..jit import signed, subroutine, unsigned
from .problem import Problem
from .sequence import TimedSequence, restore_checkpoint, sift_back


@subroutine
def compact(problem: Problem, sequence: TimedSequence, timelines: Timelines) -> None:
    shop, rules, (free, row, _) = problem.shop, problem.rules, sequence.now
    order, moment, extent = sequence.trial.order, sequence.node_end, sequence.log.extent[0]
    number, jobs = extent["first"] // sequence.stride, len(shop.is_chain)
    begin = number * sequence.stride
    extent["first"], extent["last"] = begin, len(order) - 1
    restore_checkpoint(sequence, number)
    clear_timelines(None, timelines)
    for machine in range(len(timelines.machines)):
        timelines.machines[machine]["free"] = free[jobs + machine]
    for position in range(begin, len(order)):
        node = order[unsigned(position)]
        job, option = shop.job[node], sequence.trial.option[node]
        moment[node] = 2 * free[job]
        if option != SKIPPED:
            machine = signed(shop.option_machine[unsigned(option)])
            arrives = job_arrives(rules, free[job], row[job], machine)
            fit = earliest_fit(shop, None, timelines, option, arrives)
            occupy(shop, None, timelines, option, fit)
            free[job], row[job], moment[node] = fit[1], rules.trip_row[machine], fit[0] + fit[1]
        sift_back(order, moment, position, begin)
