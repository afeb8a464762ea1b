"""No prices whatever may prove more than the optimum."""

import random
from dataclasses import replace

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from ippsbench import InputError, Instance, Job, Operation
from ippsbench.bounds.certificate import Certificate, bound_from
from ippsbench.problem.objectives import OBJECTIVES
from support.bounds import proven_by
from support.instances import brute_force
from support.wild import wild_full_shop

QUEUE = Instance("queue", [Job(name, [Operation("1", {"M": 2})], due=2) for name in "ABC"])


def random_certificate(shop, objective, seed):
    rng, horizon = random.Random(seed), shop.graph.horizon()
    periods = rng.randint(1, 12)
    prices = {
        machine: sorted((rng.randint(0, 9) for _ in range(periods)), reverse=rng.random() < 0.8)
        for machine in shop.machines
    }
    period = max(1, rng.randint(0, horizon) // periods)
    enumerated = [job.name for job in shop.jobs if not shop.assembly and rng.random() < 0.7]
    return Certificate(objective, 0, prices, period, rng.choice((1, 4, 16)), enumerated)


@settings(max_examples=2 * settings().max_examples)
@given(st.integers(0, 2**32), st.sampled_from(list(OBJECTIVES)))
@example(0, "flow-time")
def test_random_prices_never_prove_more_than_the_optimum(seed, objective):
    shop = wild_full_shop(seed, most_nodes=5)
    proven = (proven_by(shop, random_certificate(shop, objective, seed + n)) for n in range(6))
    assert max(proven) <= brute_force(shop, objective)


@pytest.mark.parametrize(
    ("objective", "prices", "scale", "bound"),
    [
        ("flow-time", [], 1, 6),
        ("flow-time", [2, 2, 1, 1], 1, 12),
        ("flow-time", [20, 20, 10, 10], 10, 12),
        ("tardiness", [2, 2, 1, 1], 1, 6),
        ("tardy-jobs", [1, 1], 2, 2),
        ("makespan", [1] * 5, 1, 6),
        ("max-tardiness", [1] * 5, 1, 4),
        ("max-workload", [1], 1, 6),
        ("workload", [], 1, 6),
    ],
)
def test_three_jobs_queue_for_one_machine(objective, prices, scale, bound):
    assert bound_from(QUEUE, Certificate(objective, 0, {"M": prices}, scale=scale)) == bound


def test_prices_past_the_reach_of_floating_point_stay_exact():
    huge = 10**40
    prices = {"M": [2 * huge, 2 * huge, huge, huge]}
    assert bound_from(QUEUE, Certificate("flow-time", 0, prices, scale=huge)) == 12


def test_downtime_is_worth_nothing():
    shop = replace(QUEUE, downtime={"M": [(0, 2)]})
    assert bound_from(shop, Certificate("flow-time", 0, {"M": [9, 9, 2, 2, 1, 1]})) == 18


def test_parts_that_run_at_once_cannot_be_enumerated():
    parts = [Operation(name, {name: 5}, after=()) for name in "AB"]
    shop = Instance("i", [Job("J", parts)], assembly=True)
    assert bound_from(shop, Certificate("makespan", 0)) == 5
    with pytest.raises(InputError, match="can do two things at once"):
        bound_from(shop, Certificate("makespan", 0, enumerated=["J"]))
