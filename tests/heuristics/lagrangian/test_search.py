import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ippsbench import Instance, Job, Operation, solve
from ippsbench.problem.generate import Recipe, generate
from ippsbench.problem.objectives import OBJECTIVES
from support.bounds import price_untruth, priced
from support.instances import brute_force
from support.wild import wild_full_shops, wild_shops


@settings(max_examples=settings().max_examples // 2)
@given(wild_full_shops(most_nodes=6), st.sampled_from(list(OBJECTIVES)))
def test_the_bound_is_true_and_its_certificate_proves_it(shop, objective):
    assert price_untruth(*priced(shop, objective), brute_force(shop, objective)) is None


@pytest.mark.slow
@given(wild_shops(most_nodes=7), st.sampled_from(["makespan", "flow-time"]))
def test_it_holds_with_zero_times_and_huge_ones(shop, objective):
    assert price_untruth(*priced(shop, objective), brute_force(shop, objective)) is None


def test_it_finds_the_optimum_of_one_machine():
    jobs = [Job(str(time), [Operation("1", {"M": time})]) for time in (1, 2, 3, 4)]
    assert priced(Instance("i", jobs), "flow-time", seconds=60) == (20, 20)


@pytest.mark.slow
def test_hybrid_reports_the_bound():
    shop = generate(Recipe(30, 5, 5, routing=0, due=1.3), 0, "g")
    result = solve(shop, "hybrid", objective="tardiness", time_limit=5)
    assert result.lower_bound > 0.5 * result.value
