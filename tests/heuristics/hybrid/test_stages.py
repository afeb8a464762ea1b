import pytest

from ippsbench import load, solve
from ippsbench.problem.generate import Recipe, generate


@pytest.mark.parametrize("seed", range(3))
def test_threads_share_a_budget_of_evaluations_and_spend_exactly_that(seed):
    instance = generate(Recipe(50, 45, 45, routing=0.04), 0, "g")
    result = solve(instance, "hybrid", evaluations=1000, threads=2, time_limit=120, seed=seed)
    assert (result.evaluations, result.status) == (1000, "feasible")


@pytest.mark.parametrize("threads", [1, 2, 4])
def test_hybrid_proves_what_search_alone_cannot(threads):
    assert solve(load("prob2-4"), "memetic", evaluations=1000).lower_bound < 198
    result = solve(load("prob2-4"), "hybrid", threads=threads, time_limit=60)
    assert (result.status, result.makespan) == ("optimal", 198)
