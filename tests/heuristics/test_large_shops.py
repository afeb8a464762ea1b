import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ippsbench import Instance, Job, Operation, check, solve
from ippsbench.problem.generate import Recipe, generate
from ippsbench_heuristics.construction.balancer import BalanceCosts, Balancer
from ippsbench_heuristics.construction.builder import RULES, ScheduleBuilder
from ippsbench_heuristics.engine.shop import build_shop
from ippsbench_heuristics.memetic import windowed_thread
from support.searches import SHOPS, thread_for

ONE_AT_A_TIME = SHOPS.filter(lambda shop: not shop.graph.assembly)


@given(ONE_AT_A_TIME, st.sampled_from(RULES), st.booleans())
def test_every_rule_builds_a_schedule_as_short_as_it_says(instance, rule, picks_machines):
    graph, local_search = instance.graph, thread_for(instance).local_search
    shop = build_shop(graph)
    builder, balancer = ScheduleBuilder(shop), Balancer(graph, shop, np.random.default_rng(0))
    cost = shop.option_time * 1.0
    origin = balancer.balanced(balancer.fastest(), BalanceCosts(0, 0, cost, 10, 1), 200, bool)
    built = builder.by_rule(origin, rule, cost if picks_machines else cost[:0])
    for solution in (built, builder.justified(built)):
        local_search.begin(solution, cost)
        assert check(instance, local_search.best_schedule()) == []
        assert local_search.best_value <= solution.value or 0 in shop.option_time


@given(SHOPS, st.floats(0, 1), st.floats(0, 1))
def test_a_search_in_a_window_leaves_the_rest_alone_and_knows_its_value(instance, start, share):
    thread = thread_for(instance)
    local_search, net = thread.local_search, thread.local_search.net
    local_search.begin(thread.fresh_solution(), thread.draw_option_costs())
    first = int(start * (net.none - 1))
    stop = first + 1 + int(share * (net.none - first - 1))
    order, before = net.order.copy(), local_search.best_value
    local_search.confine(first, stop)
    local_search.advance(40, 10**6, 0)
    found, claimed = local_search.state.best, local_search.best_value
    assert [*found.order[:first], *found.order[stop:]] == [*order[:first], *order[stop:]]
    schedule = local_search.schedule_of(found)
    assert check(instance, schedule) == []
    assert claimed <= schedule.makespan <= before


@given(SHOPS)
def test_the_windowed_search_keeps_a_valid_record_that_never_gets_worse(instance):
    thread = thread_for(instance, switch_rate=0.3)
    thread.windowed.begin(thread.fresh_solution())
    values = []
    for _ in range(12):
        thread.windowed.advance(200, threshold=50)
        values.append(thread.windowed.best_value)
    schedule = thread.windowed.best_schedule()
    assert (check(instance, schedule), schedule.makespan) == ([], min(values))
    assert values == sorted(values, reverse=True)


def test_threads_that_share_a_schedule_keep_it_valid(monkeypatch):
    monkeypatch.setattr(windowed_thread, "SMALLEST_SHOP", 0)
    instance = generate(Recipe(60, 30, 40, routing=0.05, sequence=0.4, process=0.3), 1, "g")
    result = solve(instance, "memetic", time_limit=1, threads=3)
    assert result.status in ("optimal", "feasible"), result.reason


def test_a_budget_of_evaluations_is_met_exactly_and_fixes_the_schedule():
    instance = generate(Recipe(50, 50, 50, routing=0.02), 0, "g")
    first, second = (solve(instance, "memetic", evaluations=3000, time_limit=120) for _ in range(2))
    assert (first.evaluations, first.schedule) == (3000, second.schedule)


def test_the_relaxation_finds_the_one_even_split():
    times = [(30, 31), (20, 22), (25, 24), (26, 27), (10, 50)]
    steps = [Operation("1", dict(zip("AB", own, strict=True))) for own in times]
    shop = Instance("i", [Job(str(n), [step]) for n, step in enumerate(steps)])
    balancer = Balancer(shop.graph, arrays := build_shop(shop.graph), np.random.default_rng(0))
    found = balancer.balanced(
        balancer.fastest(), BalanceCosts(40, 99, np.zeros(10), 1, 1e-4), 20_000, bool
    )
    used = found.option[found.option >= 0]
    assert np.bincount(arrays.option_machine[used], arrays.option_time[used]).tolist() == [56, 55]


def test_a_rule_still_sees_the_shortest_of_many_jobs():
    jobs = [Job(str(n), [Operation("1", {str(n % 3): 2000 - n})]) for n in range(1500)]
    ends = {entry.job: entry.end for entry in solve(Instance("i", jobs), "spt").schedule}
    assert all(ends[str(n)] > ends[str(n + 3)] for n in range(1497))


def test_the_windowed_search_widens_windows_that_offer_no_move():
    instance = generate(Recipe(600, 1000, 4, routing=0), 0, "g")
    thread, widths = thread_for(instance), set()
    thread.windowed.begin(thread.windowed.initial.quick())
    for _ in range(200):
        thread.windowed.advance(50, threshold=0)
        widths.add(int(np.diff(thread.windowed.tabu.net.window)[0]))
    assert max(widths) > 1600
    assert check(instance, thread.windowed.best_schedule()) == []


@pytest.mark.parametrize("seed", range(3))
def test_threads_share_a_budget_of_evaluations_and_spend_exactly_that(seed):
    instance = generate(Recipe(50, 45, 45, routing=0.04), 0, "g")
    result = solve(instance, "hybrid", evaluations=1000, threads=2, time_limit=120, seed=seed)
    assert (result.evaluations, result.status) == (1000, "feasible")
