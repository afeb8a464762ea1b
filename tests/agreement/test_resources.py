"""With workers and vehicles, brute force and the exact methods agree, and nothing beats them."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

import ippsbench as ib
from ippsbench.bounds import simple_bounds
from ippsbench.problem.generate import Recipe, generate
from ippsbench.problem.objectives import OBJECTIVES, Objective
from ippsbench_models.symmetry import Symmetry
from support.agreement import EXACT, HEURISTIC, attempt, in_users_unit, true_optimum, untruth
from support.fronts import front_untruth, true_front
from support.marks import GENETIC, LOCAL_SEARCH, slow
from support.outcomes import mostly_exercised
from support.wild import disguised, wild_staffed_shop, wild_staffed_shops

OBJECTIVE = st.sampled_from(["makespan"] * 3 + list(OBJECTIVES))
SHOPS = wild_staffed_shops(most_nodes=5, totals=[60, 1000])
QUICK = [EXACT[0], EXACT[2], ("greedy", {})]


def cases(methods):
    """The searches are compiled once more for these shops, which is left to the slow tests."""
    return [case if case in QUICK else slow(*case) for case in methods]


@pytest.mark.parametrize(("method", "parameters"), cases(EXACT))
@mostly_exercised
@seed(0)
@given(shop=SHOPS, objective=OBJECTIVE)
def test_exact_methods_prove_the_optimum(method, parameters, count, shop, objective):
    if method == "pyjobshop":
        shop = replace(shop, vehicles=None, transport={}, initial_transport={}, initial_setups={})
    result = attempt(shop, method, parameters, objective=objective)
    count(is_supported := (method, result.status) != ("pyjobshop", "unsupported"))
    if is_supported:
        best = in_users_unit(shop, true_optimum(shop, objective))
        assert (result.status, result.value) == ("optimal", best), result.reason


@pytest.mark.parametrize(("method", "parameters"), cases(HEURISTIC))
@seed(0)
@given(shop=SHOPS, objective=OBJECTIVE)
def test_no_heuristic_or_bound_says_anything_untrue(method, parameters, shop, objective):
    result = attempt(shop, method, parameters, 2, objective)
    assert untruth(result, true_optimum(shop, objective)) is None
    assert result.schedule is not None


@pytest.mark.slow
@pytest.mark.parametrize("method", ["cpsat", "hybrid"])
@settings(max_examples=15)
@given(shop=SHOPS)
def test_a_front_is_proven_and_is_the_true_one(method, shop):
    names = ["makespan", "cost"]
    result = ib.solve(shop, method, objective=names, time_limit=20)
    assert (result.status, front_untruth(result, true_front(shop, names))) == ("optimal", None)


@pytest.mark.slow
@settings(max_examples=20)
@given(wild_staffed_shops(most_nodes=8, totals=[60]))
def test_other_names_give_the_same_optimum(shop):
    plain, renamed = (ib.solve(own, "cpsat", time_limit=60) for own in (shop, disguised(shop, 1)))
    assert (plain.status, plain.value) == ("optimal", renamed.value)


def job(name, *machines, **dates):
    return ib.Job(name, [ib.Operation(str(n), own) for n, own in enumerate(machines)], **dates)


# Going back to the station from M takes 50, but only 2 by way of N. A vehicle drives directly, and
# may not tag along with B, whose trip from M to N takes no time.
NO_SHORTCUT = ib.Instance(
    "no shortcut",
    [job("A", {"M": 1}), job("B", {"O": 1}, {"M": 1}, {"N": 1}), job("C", {"M": 1})],
    initial_transport={"M": 1},
    return_transport={"M": 50, "N": 2},
    vehicles=1,
)
# A is brought to M first and B second, but B is worked on first, since A's worker is away.
OVERTAKING = ib.Instance(
    "overtaking",
    [job("A", {"M": {"Ada": 1}}), job("B", {"M": 3}, release=2)],
    initial_transport={"M": 2},
    downtime={"Ada": [(0, 7)], "M": [(8, 50)]},
    return_transport={"M": 0},
    vehicles=1,
)


@pytest.mark.parametrize("method", ["cpsat", "mip", "mip-tight"])
@pytest.mark.parametrize(("shop", "best"), [(NO_SHORTCUT, 53), (OVERTAKING, 8)])
def test_shops_that_tempt_a_model_into_a_false_optimum(method, shop, best):
    result = ib.solve(shop, method, time_limit=60)
    assert (result.status, result.value) == ("optimal", best)
    assert true_optimum(shop) == best


@pytest.mark.parametrize(
    ("number", "objective"),
    [(191, "tardiness"), (717, "tardy-jobs"), (1001, "makespan"), (1221, "makespan")],
)
def test_cpsat_proves_nothing_false_of_a_fleet_with_huge_times(number, objective):
    shop = wild_staffed_shop(number)
    result = attempt(shop, "cpsat", {"seeded_by": None, "strategy": "descent"}, 20, objective)
    assert (result.status, untruth(result, true_optimum(shop, objective))) == ("optimal", None)


def test_like_workers_are_twins_unless_one_is_away():
    shop = ib.Instance("i", [job(n, {m: dict.fromkeys("XYZ", 2)}) for n, m in ("AM", "BN")])
    away = replace(shop, downtime={"Y": [(0, 1)]})
    twins = [Symmetry(own.graph, Objective(own)).twin_workers for own in (shop, away)]
    assert twins == [[[0, 1, 2]], [[0, 2]]]


def test_the_bounds_see_the_workers_and_the_fleet():
    jobs = [job(name, {name: {"Ada": 4, "Bo": 4}}) for name in "ABCDE"]
    trips = dict.fromkeys("ABCDE", 3)
    shop = ib.Instance("i", jobs, initial_transport=trips, return_transport=trips, vehicles=2)
    bounds = simple_bounds(shop.graph)
    # 20 of work for two, after a trip. Five trips and three returns for two, and an operation.
    assert (bounds["machine loads"], bounds["worker loads"], bounds["fleet load"]) == (7, 13, 16)


@pytest.mark.slow
@GENETIC
@given(wild_staffed_shops(most_nodes=9, totals=[60, 3000]), st.sampled_from([2, 3, 10**9]))
def test_every_row_of_the_decoder_is_a_valid_schedule_of_its_value(shop, levels):
    decoder = ib.Decoder(shop)
    keys = np.random.default_rng(0).integers(levels, size=(12, decoder.size)) / (levels - 1)
    for row, value in zip(keys, decoder.evaluate(keys), strict=True):
        schedule = decoder.schedule(row)
        assert (ib.check(shop, schedule), ib.evaluate(shop, schedule)["makespan"]) == ([], value)


@pytest.mark.slow
@GENETIC
@given(wild_staffed_shops(most_nodes=4, totals=[60]) | st.just(OVERTAKING))
def test_some_row_of_the_decoder_is_optimal(shop):
    decoder, rng = ib.Decoder(shop), np.random.default_rng(0)
    optimum = in_users_unit(shop, true_optimum(shop))
    batches = (rng.random((20_000, decoder.size)) for _ in range(50))
    assert any(decoder.evaluate(keys).min() == optimum for keys in batches)


@pytest.mark.slow
@LOCAL_SEARCH
@pytest.mark.parametrize("objective", ["makespan", "tardiness"])
def test_a_larger_shop_ends_below_its_rules(objective):
    recipe = Recipe(
        30, 8, 10, process=0.2, due=2, transport=0.4, downtime=0.1, workers=6, vehicles=2
    )
    shop = generate(recipe, 0, "g")
    values = [
        ib.solve(shop, method, objective=objective, evaluations=5000, time_limit=60).value
        for method in ("memetic", "least-waste", "mwkr", "mopnr", "atcs")
    ]
    assert values[0] < min(values[1:])
    assert ib.solve(shop, "memetic", objective=objective, evaluations=5000).value == values[0]
