"""Brute force and the exact methods agree, and no heuristic beats them."""

from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, seed
from hypothesis import strategies as st

from ippsbench import limits, load, solve
from ippsbench.problem.objectives import OBJECTIVES
from ippsbench.problem.units import to_user
from support.agreement import EXACT, HEURISTIC, attempt, in_users_unit, true_optimum, untruth
from support.instances import instances
from support.marks import GENETIC_METHODS, slow
from support.outcomes import mostly_exercised
from support.wild import TOTALS, wild_full_shops, wild_shops

CASES = Path(__file__).with_name("cases")
WITHIN_REACH = {"mip": 4 * 10**5, "mip-tight": 8 * 10**5, "pyjobshop": 2**42}
SAME_SHOPS = seed(0)
"""Hypothesis would otherwise draw other shops for each method."""


def solvable_by(method, **options):
    most = WITHIN_REACH.get(method, limits.TOTAL_TIME)
    return wild_shops(totals=[min(total, most) for total in TOTALS], **options)


def slow_for(methods, cases):
    return [slow(*case) if case[0] in methods else case for case in cases]


@pytest.mark.parametrize(("method", "parameters"), slow_for({"mip"}, EXACT))
@SAME_SHOPS
@given(data=st.data())
def test_exact_methods_prove_the_brute_force_optimum(method, parameters, data):
    shop = data.draw(solvable_by(method) | instances())
    result, optimum = attempt(shop, method, parameters), to_user(true_optimum(shop), shop.decimals)
    assert (result.status, result.makespan) == ("optimal", optimum), result.reason


@pytest.mark.parametrize(
    ("method", "parameters"), slow_for({"mip"}, [*HEURISTIC, *EXACT[1:3], EXACT[-1]])
)
@mostly_exercised
@SAME_SHOPS
@given(shop=wild_shops() | instances())
def test_nothing_untrue_is_said_at_any_size_of_time(method, parameters, count, shop):
    result = attempt(shop, method, parameters)
    count(result.schedule is not None)
    assert untruth(result, true_optimum(shop)) is None
    assert result.schedule is not None or (result.status == "too_large" and method in WITHIN_REACH)


OBJECTIVE = st.sampled_from(list(OBJECTIVES))


def nearer_to_pyjobshop(shop, objective):
    """It would decline two random cases in three. Some shops keep the trips that it may decline."""
    if len(shop.machines) != 2:
        shop = replace(shop, transport={}, initial_transport={})
    return replace(shop, initial_setups={}), objective if OBJECTIVES[
        objective
    ].on_jobs else "makespan"


@pytest.mark.parametrize(("method", "parameters"), EXACT)
@mostly_exercised
@SAME_SHOPS
@given(shop=wild_full_shops(most_nodes=6, totals=[60, 1000]), objective=OBJECTIVE)
def test_exact_methods_agree_under_every_rule_and_objective(
    method, parameters, count, shop, objective
):
    if method == "pyjobshop":
        shop, objective = nearer_to_pyjobshop(shop, objective)
    result = attempt(shop, method, parameters, objective=objective)
    count(is_supported := (method, result.status) != ("pyjobshop", "unsupported"))
    if is_supported:
        best = in_users_unit(shop, true_optimum(shop, objective))
        assert (result.status, result.value) == ("optimal", best), result.reason


@pytest.mark.parametrize(
    ("method", "parameters"),
    slow_for(GENETIC_METHODS, [*HEURISTIC, EXACT[0]]),
)
@SAME_SHOPS
@given(shop=wild_full_shops(most_nodes=6), objective=OBJECTIVE)
def test_nothing_untrue_is_said_of_the_full_shop(method, parameters, shop, objective):
    result = attempt(shop, method, parameters, 2, objective)
    assert untruth(result, true_optimum(shop, objective)) is None
    assert result.schedule is not None


def optimum(shop, method):
    result = solve(shop, method, time_limit=60)
    assert result.status == "optimal", result.reason
    return result.schedule.makespan


@pytest.mark.parametrize(("method", "parameters"), EXACT)
@pytest.mark.parametrize(
    ("name", "best"),
    [
        ("large_times.csv", 6744.243881),
        ("huge_twins.json", 555555555.555549),
        ("mixed_scales.csv", 24),
        ("skipped_branch.json", 15),
        ("adjacent_choices.json", 6),
        ("near_equal_times.json", 72),
    ],
)
def test_shops_that_tempt_a_solver_into_a_false_proof(method, parameters, name, best):
    shop = load(CASES / name)
    result = attempt(shop, method, parameters)
    if shop.graph.horizon() > WITHIN_REACH.get(method, limits.TOTAL_TIME):
        assert result.status == "too_large"
    else:
        assert (result.status, result.makespan) == ("optimal", best)
