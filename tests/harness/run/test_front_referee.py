import math

import ippsbench as ib
from support.fronts import THREE


def test_a_false_proof_is_caught_by_the_runs_own_point():
    @ib.supports(objectives="all", fronts=True)
    def boastful(task):
        task.report_bound([math.inf, 1000])
        return ib.solve(task.instance, "greedy").schedule

    result = ib.solve(ib.load("prob1-1"), boastful, objective=THREE[:2])
    assert (result.status, result.to_dict()["complete"]) == ("invalid", False)


def test_a_method_must_opt_in_to_fronts():
    result = ib.solve(ib.load("prob1-1"), "ipplega", objective=THREE)
    assert (result.status, result.reason) == (
        "unsupported",
        "it does not declare that it handles fronts",
    )
