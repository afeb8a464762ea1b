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
                found = ippsbench.solve(task.instance, rule, seed=seed, objective=task.objective)
                task.report(found.schedule)


def warm_up_for(parameters, rules, objective):
    """The built-in rules are compiled apart for the full shop, so a like shop is solved first."""
    step = ippsbench.Operation("1", {"M": 1})
    job = ippsbench.Job("1", [step], release=int(bool(rules)), due=1)
    ippsbench.solve(ippsbench.Instance("tiny", [job]), "spt", objective=objective)


METHOD = ippsbench.Method(
    run,
    summary="the best rule",
    parameters=Parameters,
    warm_up_for=warm_up_for,
    objectives="all",
    rules="all",
)
