from contextlib import contextmanager
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ippsbench import Instance, Job, Operation, solve
from ippsbench.problem.generate import Recipe, generate
from ippsbench.problem.objectives import OBJECTIVES
from ippsbench_heuristics.memetic import large_shop_thread
from ippsbench_heuristics.windows import annealer
from support.agreement import true_optimum, untruth
from support.searches import thread_for
from support.wild import wild_full_shops

JOB_OBJECTIVES = st.sampled_from([name for name, kind in OBJECTIVES.items() if kind.on_jobs])
SHARES = st.sampled_from([0, 0.4])
RECIPES = st.builds(
    Recipe,
    jobs=st.integers(3, 12),
    machines=st.integers(2, 4),
    operations=st.integers(2, 8),
    max_time=st.sampled_from([3, 50]),
    assembly=st.booleans(),
    due=st.sampled_from([1, 3]),
    **dict.fromkeys(["routing", "sequence", "process", "setups", "transport"], SHARES),
    release=st.just(0.3),
    downtime=st.sampled_from([0, 0.1]),
)
LARGE = generate(Recipe(65, 8, 8, routing=0.3, setups=0.5, families=5, due=3), 0, "large")


@contextmanager
def in_windows():
    """Even a tiny shop then gets several windows, after two trials of a rule's weights."""
    few_trials = patch.multiple(
        large_shop_thread, suits=lambda *_: True, SMALLEST_SHOP=0, _MOST_TRIALS=2
    )
    with few_trials, patch.object(annealer, "_NODES_PER_MACHINE", (2, 6)):
        yield


@given(RECIPES, st.integers(0, 99), JOB_OBJECTIVES)
def test_a_window_stays_timed_as_the_whole_schedule_would_be(recipe, seed, objective):
    with in_windows():
        thread = thread_for(generate(recipe, seed, "g"), objective, seed)
        thread.warm_up()
        search, order = thread.annealer, thread._shared.order
        for _ in range(6):
            search.advance(order, 10**6, 1.0)
            inside = search._inside
            starts = search._state.vertices["start"][inside].copy()
            search.value_of(order, search._found())
            assert list(search._spare.vertices["start"][inside]) == list(starts)


@given(wild_full_shops(most_nodes=6), JOB_OBJECTIVES)
def test_nothing_untrue_is_said_of_a_wild_shop(shop, objective):
    with in_windows():
        result = solve(shop, "memetic", objective=objective, evaluations=500)
    assert untruth(result, true_optimum(shop, objective)) is None
    assert result.schedule is not None


@pytest.mark.parametrize("objective", ["makespan", "tardiness", "tardy-jobs"])
def test_the_search_starts_at_the_best_rule_and_improves_on_it(objective):
    rules = ("least-waste", "atcs", "mwkr", "mopnr")
    best = min(solve(LARGE, rule, objective=objective).value for rule in rules)
    result = solve(LARGE, "memetic", objective=objective, evaluations=300_000, time_limit=120)
    assert result.trace[0][1] == best
    assert result.value < 0.97 * best


@pytest.mark.parametrize("evaluations", [1, 3, 30_000])
def test_a_budget_of_evaluations_is_met_exactly_and_fixes_the_schedule(evaluations):
    terms = {"evaluations": evaluations, "time_limit": 120}
    first, second = (solve(LARGE, "memetic", **terms) for _ in range(2))
    assert (first.evaluations, first.schedule) == (evaluations, second.schedule)


def test_a_given_start_is_improved():
    terms = {"objective": "flow-time", "time_limit": 120}
    start = solve(LARGE, "memetic", evaluations=100_000, **terms)
    assert (
        solve(LARGE, "memetic", evaluations=200_000, start=start.schedule, **terms).value
        < start.value
    )


def test_threads_that_share_a_schedule_keep_it_valid():
    result = solve(LARGE, "memetic", objective="tardiness", time_limit=0.7, threads=3)
    assert result.status == "feasible", result.reason


def test_like_jobs_are_shared_between_their_plans():
    steps = [Operation("a", {"M": 9}, after=()), Operation("b", {"N": 10}, after=())]
    jobs = [Job(str(n), steps, [[["a"], ["b"]]], release=n % 2) for n in range(304)]
    result = solve(Instance("i", jobs), "memetic", evaluations=100, time_limit=120)
    assert result.makespan <= 1.01 * result.lower_bound


def test_annealing_the_whole_schedule_also_starts_from_the_best_rule():
    sparse = generate(Recipe(25, 20, 20, routing=0.1, setups=0.5), 0, "g")
    assert not isinstance(thread_for(sparse), large_shop_thread.LargeShopThread)
    result = solve(sparse, "memetic", evaluations=1, time_limit=120)
    assert result.makespan <= solve(sparse, "least-waste").makespan
