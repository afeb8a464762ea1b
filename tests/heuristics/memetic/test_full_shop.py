import pytest

from ippsbench import Instance, Job, Operation, solve
from ippsbench.problem.generate import Recipe, generate
from ippsbench.problem.objectives import OBJECTIVES
from ippsbench_heuristics.engine import rules as shop_rules


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_it_reaches_the_proven_optimum_of_a_shop_with_every_rule(objective):
    recipe = Recipe(4, 3, 3, 0.5, 0.3, 0.3, 20, False, 0.3, 1.5, 0.4, 3, 0.4, 0.1, 3, 3)
    shop = generate(recipe, 1, "g")
    proof = solve(shop, "cpsat", objective=objective, time_limit=120)
    found = solve(shop, "memetic", objective=objective, evaluations=60_000, time_limit=120)
    assert (proof.status, found.value) == ("optimal", proof.value)


def test_a_seed_and_a_budget_fix_the_schedule():
    shop = generate(Recipe(8, due=1.3, setups=0.3, process=0.3), 0, "g")
    terms = {"objective": "tardiness", "evaluations": 50_000, "time_limit": 120}
    assert solve(shop, "memetic", **terms).schedule == solve(shop, "memetic", **terms).schedule


def test_thousands_of_families_with_few_set_ups_cost_no_square():
    jobs = [Job(str(number), [Operation("1", {"M": 2})]) for number in range(5000)]
    setups = {"M": {str(number): {str(number + 1): 9} for number in range(4999)}}
    shop = Instance("sparse", jobs, setups=setups)
    assert shop_rules.build_rules(shop.graph).setups.times.size == 4999
    assert solve(shop, "memetic", evaluations=200, time_limit=120).makespan < 11 * 5000 - 9
    assert solve(shop, "cpsat", time_limit=120).status == "too_large"
