import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from ippsbench import Instance, Job, Operation, check
from ippsbench_heuristics.construction.balancer import BalanceCosts, Balancer
from ippsbench_heuristics.construction.builder import RULES, ScheduleBuilder
from ippsbench_heuristics.engine.shop import build_shop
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
        local_search.begin(solution.encoding(), cost)
        assert check(instance, local_search.best_schedule()) == []
        assert local_search.best_value <= solution.value or 0 in shop.option_time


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


def test_packing_puts_an_operation_of_no_time_between_two_that_leave_no_gap():
    routes = [[("A", 2)], [("A", 5)], [("B", 2), ("A", 0), ("B", 4)]]
    jobs = [
        Job(str(n), [Operation(str(k), dict([step])) for k, step in enumerate(route)])
        for n, route in enumerate(routes)
    ]
    graph = Instance("zero", jobs).graph
    shop = build_shop(graph)
    in_node_order = Balancer(graph, shop, np.random.default_rng(0)).fastest()
    assert ScheduleBuilder(shop).packed(in_node_order).makespan == 7
