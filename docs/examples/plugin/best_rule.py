"""An installed method: the best of the dispatching rules over several seeds."""

from dataclasses import dataclass

import ippsbench


@dataclass(frozen=True)
class Parameters:
    rounds: int = 5


def run(task):
    for seed in range(task.seed, task.seed + task.parameters.rounds):
        for rule in ("spt", "lpt", "fifo"):
            if not task.should_stop():
                task.report(ippsbench.solve(task.instance, rule, seed=seed).schedule)


def warm_up(parameters):
    ippsbench.solve(ippsbench.load("prob1-1"), "spt")


METHOD = ippsbench.Method(run, summary="the best rule", parameters=Parameters, warm_up=warm_up)
