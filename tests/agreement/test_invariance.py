import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ippsbench import limits, solve
from ippsbench.problem.objectives import OBJECTIVES
from support.marks import slow
from support.wild import TOTALS, disguised, scaled, wild_full_shops, wild_shops

WITHIN_REACH = {"mip": 4 * 10**5, "mip-tight": 8 * 10**5, "pyjobshop": 2**42}


def solvable_by(method, **options):
    most = WITHIN_REACH.get(method, limits.TOTAL_TIME)
    return wild_shops(totals=[min(total, most) for total in TOTALS], **options)


OBJECTIVE = st.sampled_from(list(OBJECTIVES))


@settings(max_examples=30)
@given(wild_full_shops(most_nodes=8, totals=[60]), OBJECTIVE, st.integers(2, 99))
def test_the_laws_hold_in_the_full_shop(shop, objective, factor):
    variants = shop, disguised(shop, factor), scaled(shop, factor)
    plain, renamed, longer = (
        solve(s, "cpsat", objective=objective, time_limit=60) for s in variants
    )
    assert plain.status == renamed.status == longer.status == "optimal"
    assert renamed.value == plain.value
    assert longer.value == pytest.approx(plain.value * (1 if objective == "tardy-jobs" else factor))


def optimum(shop, method):
    result = solve(shop, method, time_limit=60)
    assert result.status == "optimal", result.reason
    return result.schedule.makespan


@pytest.mark.parametrize(
    ("method", "most"), [("cpsat", 10**11), slow("mip", 100), ("mip-tight", 100)]
)
@settings(max_examples=25)
@given(data=st.data())
def test_scaling_the_times_scales_the_optimum(method, most, data):
    shop = data.draw(wild_shops(most_nodes=14 if method == "cpsat" else 9, totals=[3000]))
    factor = data.draw(st.integers(2, most))
    assert optimum(scaled(shop, factor), method) == factor * optimum(shop, method)


@pytest.mark.parametrize("method", ["cpsat", slow("mip"), "mip-tight"])
@settings(max_examples=25)
@given(data=st.data(), seed=st.integers(0, 99))
def test_renaming_and_reordering_change_nothing(method, data, seed):
    shop = data.draw(solvable_by(method, most_nodes=14 if method == "cpsat" else 9))
    assert optimum(disguised(shop, seed), method) == optimum(shop, method)
