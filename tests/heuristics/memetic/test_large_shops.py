import pytest

from ippsbench import solve
from ippsbench.problem.generate import Recipe, generate
from ippsbench_heuristics.memetic import windowed_thread


def test_threads_that_share_a_schedule_keep_it_valid(monkeypatch):
    monkeypatch.setattr(windowed_thread, "SMALLEST_SHOP", 0)
    instance = generate(Recipe(60, 30, 40, routing=0.05, sequence=0.4, process=0.3), 1, "g")
    result = solve(instance, "memetic", time_limit=1, threads=3)
    assert result.status in ("optimal", "feasible"), result.reason


def test_a_budget_of_evaluations_is_met_exactly_and_fixes_the_schedule():
    instance = generate(Recipe(50, 50, 50, routing=0.02), 0, "g")
    first, second = (solve(instance, "memetic", evaluations=3000, time_limit=120) for _ in range(2))
    assert (first.evaluations, first.schedule) == (3000, second.schedule)


@pytest.mark.slow
def test_10000_operations_get_a_schedule_that_improves():
    instance = generate(Recipe(500, 50, 20, routing=0.05, sequence=0.2, process=0.2), 0, "large")
    result = solve(instance, "memetic", evaluations=2000, time_limit=120)
    assert result.makespan < solve(instance, "greedy", time_limit=120).makespan


@pytest.mark.parametrize("assembly", [False, True])
def test_the_first_schedule_is_no_worse_than_that_of_least_waste(assembly):
    instance = generate(Recipe(200, 20, 10, routing=0.1, sequence=0.3, assembly=assembly), 0, "g")
    result = solve(instance, "memetic", evaluations=1, time_limit=120)
    assert result.makespan <= solve(instance, "least-waste").makespan
