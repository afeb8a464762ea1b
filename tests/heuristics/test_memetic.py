import numpy as np
import pytest
from hypothesis import given

from ippsbench import Instance, Job, Operation, check, load, solve
from ippsbench.problem.generate import Recipe, generate
from ippsbench_heuristics.engine.decoding import Encoding
from ippsbench_heuristics.engine.shop import placements
from ippsbench_heuristics.memetic.elites import relink
from ippsbench_heuristics.tabu.disjunctive_graph import new_network
from ippsbench_heuristics.tabu.iteration import restore
from support.instances import OPTIMA
from support.searches import SHOPS, thread_for


def started_thread(instance, seed=0):
    thread = thread_for(instance, seed=seed, switch_rate=0.3)
    thread.local_search.begin(thread.fresh_solution(), thread.draw_option_costs())
    return thread


def assert_sound(instance, local_search):
    net = local_search.net
    schedule = instance.graph.schedule(
        placements(local_search.shop, net.option, net.end - net.time)
    )
    assert check(instance, schedule) == []
    fresh = new_network(local_search.shop)
    makespan = restore(local_search.shop, fresh, Encoding(net.order, net.option, net.taken))
    assert makespan == schedule.makespan == local_search.progress["makespan"]
    assert net.load.tolist() == fresh.load.tolist()
    for name in ("end", "rest", "rank", "machine_next", "job_next", "job_previous"):
        assert getattr(net, name)[:-1].tolist() == getattr(fresh, name)[:-1].tolist(), name


@given(SHOPS)
def test_every_move_keeps_the_schedule_valid_and_the_incremental_values_right(instance):
    local_search = started_thread(instance).local_search
    for _ in range(60):
        local_search.advance(1, 10**6, 0)
        assert_sound(instance, local_search)


@given(SHOPS)
def test_a_relinked_child_is_valid(instance):
    threads = [started_thread(instance, seed) for seed in (1, 2)]
    for thread in threads:
        thread.local_search.advance(30, 10**6, 0)
    parents = [thread.local_search.best_solution() for thread in threads]
    local_search = threads[0].local_search
    local_search.begin(
        relink(local_search.shop, *parents, np.random.default_rng(0)),
        local_search.selection.option_cost,
    )
    assert_sound(instance, local_search)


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


@pytest.mark.parametrize("threads", [1, 2, 4])
def test_hybrid_proves_what_search_alone_cannot(threads):
    assert solve(load("prob2-4"), "memetic", evaluations=1000).lower_bound < 198
    result = solve(load("prob2-4"), "hybrid", threads=threads, time_limit=60)
    assert (result.status, result.makespan) == ("optimal", 198)


def test_10000_operations_get_a_schedule_that_improves():
    instance = generate(Recipe(500, 50, 20, routing=0.05, sequence=0.2, process=0.2), 0, "large")
    result = solve(instance, "memetic", evaluations=2000, time_limit=120)
    assert result.makespan < solve(instance, "greedy", time_limit=120).makespan
