"""Brute force and the exact methods agree, and no heuristic beats them."""

import importlib.util

import pytest
from hypothesis import given

from ippsbench import solve
from support.instances import brute_force, instances

EXACT = [
    ("mip", {}),
    ("mip", {"seeded_by": "greedy"}),
    ("mip-tight", {}),
    ("mip-tight", {"seeded_by": None}),
    ("cpsat", {}),
    ("cpsat", {"seeded_by": None, "strategy": "descent"}),
    ("hybrid", {}),
    pytest.param(
        "pyjobshop",
        {},
        marks=pytest.mark.skipif(not importlib.util.find_spec("pyjobshop"), reason="not installed"),
    ),
]


@pytest.mark.parametrize(("method", "parameters"), EXACT)
@given(instance=instances())
def test_exact_methods_prove_the_brute_force_optimum(method, parameters, instance):
    result = solve(
        instance, method, parameters=parameters, time_limit=4 if method == "hybrid" else 60
    )
    assert (result.status, result.makespan) == ("optimal", brute_force(instance)), result.reason


@pytest.mark.parametrize("method", ["ipplega", "ga", "spt", "lpt", "fifo", "greedy", "memetic"])
@given(instance=instances())
def test_heuristics_are_valid_and_never_beat_it(method, instance):
    small = {"population": 12} if method in ("ipplega", "ga") else {}
    result = solve(instance, method, evaluations=300, parameters=small)
    assert result.status in ("optimal", "feasible"), result.reason
    assert result.lower_bound <= brute_force(instance) <= result.makespan
