import pytest

from ippsbench import Instance, Job, Operation, load, solve
from ippsbench.problem.generate import Recipe, generate
from support.instances import OPTIMA


@pytest.mark.parametrize("name", OPTIMA)
def test_the_papers_optima_are_found(name):
    assert (
        solve(load(name), "memetic", evaluations=150_000, time_limit=120).makespan == OPTIMA[name]
    )


def test_it_leaves_the_shortest_plan_when_that_is_crowded():
    routes = [Operation("fast", {"A": 2}, []), Operation("slow", {"B": 3}, [])]
    jobs = [Job(str(number), routes, [[["fast"], ["slow"]]]) for number in range(10)]
    result = solve(Instance("i", jobs), "memetic", evaluations=20_000)
    assert (result.status, result.makespan) == ("optimal", 12)


def test_it_stops_at_a_bound(data):
    instance = load(data / "ipps-drl/data_test/kim/problem/problem24.ipps")
    result = solve(instance, "memetic", evaluations=10**7, time_limit=120)
    assert (result.status, result.makespan) == ("optimal", 427)
    assert result.evaluations < 10**7


def test_a_seed_and_a_budget_fix_the_schedule():
    instance = generate(Recipe(jobs=12, sequence=0.3, process=0.3), 0, "g")
    terms = {
        "evaluations": 30_000,
        "threads": 2,
        "parameters": {"patience": 300},
        "time_limit": 120,
    }
    first, second = (solve(instance, "memetic", **terms) for _ in range(2))
    assert first.schedule == second.schedule
