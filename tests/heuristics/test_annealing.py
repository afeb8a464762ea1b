"""The annealing's shortcuts must agree with timing a schedule from nothing."""

from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ippsbench import Instance, Job, Operation, check, solve
from ippsbench.problem.generate import Recipe, generate
from ippsbench.problem.objectives import OBJECTIVES, Objective
from ippsbench_heuristics.annealing import loop
from ippsbench_heuristics.annealing.settings import AcceptanceRates
from ippsbench_heuristics.engine import rules as shop_rules
from ippsbench_heuristics.engine.shop import placements
from ippsbench_heuristics.ipplega import decoding, evolutionary_algorithm, population_generator
from support.searches import thread_for
from support.wild import wild_full_shops

SHARES = st.sampled_from([0, 0.5])
RECIPES = st.builds(
    Recipe,
    jobs=st.integers(3, 7),
    operations=st.integers(4, 9),
    sequence=SHARES,
    process=SHARES,
    assembly=st.sampled_from([False, False, True]),
    release=st.just(0.3),
    due=st.just(1.2),
    setups=SHARES,
    transport=SHARES,
    downtime=st.sampled_from([0, 0, 0.2]),
    max_weight=st.just(4),
)
SHOPS = wild_full_shops(most_nodes=30, totals=[300]) | st.builds(
    generate, RECIPES, st.integers(0, 99), st.just("g")
)


@given(SHOPS.filter(lambda shop: shop.rules), st.sampled_from(list(OBJECTIVES)), st.booleans())
def test_every_kept_move_is_valid_and_has_the_value_that_is_believed(shop, objective, dense):
    with patch.object(shop_rules, "_MOST_DENSE_CELLS", 10**6 * dense):
        thread = thread_for(shop, objective, switch_rate=0.2)
    local_search, goal = thread.local_search, Objective(shop, objective)
    local_search.begin(thread.fresh_solution(), 10**6, AcceptanceRates(0.3, 0.3), 0.1)
    for _ in range(25):
        local_search.advance(13, -1)
        sequence = local_search.sequence
        starts = sequence.steps["start"][sequence.position]
        schedule = shop.graph.schedule(
            placements(thread.population.shop, sequence.kept.option, starts)
        )
        assert check(shop, schedule) == []
        assert goal.value(schedule) == local_search.progress["value"]
        assert all(
            (trial == kept).all() for trial, kept in zip(sequence.trial, sequence.kept, strict=True)
        )
    assert goal.value(local_search.best_schedule()) == local_search.best_value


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


@pytest.mark.parametrize("method", ["memetic", "ipplega", "atc"])
def test_nothing_is_compiled_once_the_clock_runs(method):
    solve(generate(Recipe(due=2, setups=0.3, downtime=0.1), 0, "g"), method, evaluations=900)
    assembly = generate(Recipe(due=2, assembly=True, sequence=0.5), 0, "g")
    solve(assembly, method, evaluations=900, objective="tardy-jobs")
    once = loop.load, population_generator.route
    twice = (
        loop.anneal,
        decoding.decode_chromosome,
        evolutionary_algorithm.evolve,
        population_generator.dispatch,
    )
    assert all(len(kernel.signatures) <= 1 for kernel in once)
    assert all(len(kernel.signatures) <= 2 for kernel in twice)


def test_thousands_of_families_with_few_set_ups_cost_no_square():
    jobs = [Job(str(number), [Operation("1", {"M": 2})]) for number in range(5000)]
    setups = {"M": {str(number): {str(number + 1): 9} for number in range(4999)}}
    shop = Instance("sparse", jobs, setups=setups)
    assert shop_rules.build_rules(shop.graph).setups.times.size == 4999
    assert solve(shop, "memetic", evaluations=200, time_limit=120).makespan < 11 * 5000 - 9
    assert solve(shop, "cpsat", time_limit=120).status == "too_large"


@pytest.mark.parametrize(("rule", "order"), [("edd", "BCA"), ("atc", "CBA")])
def test_the_due_date_rules(rule, order):
    data = {"A": (None, 9), "B": (2, 1), "C": (3, 5)}
    jobs = [Job(name, [Operation("1", {"M": 4})], due=d, weight=w) for name, (d, w) in data.items()]
    schedule = solve(Instance("i", jobs), rule, objective="tardiness").schedule
    assert "".join(entry.job for entry in sorted(schedule, key=lambda entry: entry.start)) == order
