from hypothesis import given
from hypothesis import strategies as st

from ippsbench import Instance, Job, Operation, solve
from ippsbench_heuristics.engine.shop import build_shop
from ippsbench_heuristics.shaving.shaver import Shaver
from support.instances import brute_force, instances

ROUTES = st.lists(st.tuples(st.sampled_from("ABCD"), st.integers(0, 30)), min_size=2, max_size=5)


def job_shop(routes):
    steps = ([Operation(str(n), {m: t}) for n, (m, t) in enumerate(route)] for route in routes)
    return Instance("shop", [Job(str(number), own) for number, own in enumerate(steps)])


def shaved(instance):
    def method(task):
        task.report(solve(instance, "greedy").schedule)
        graph = task.instance.graph
        Shaver(graph, build_shop(graph)).raise_bound(task)

    result = solve(instance, method, time_limit=120)
    assert result.status in ("optimal", "feasible"), result.reason
    return result.lower_bound


@given(instances())
def test_the_bound_holds_with_every_flexibility(instance):
    assert shaved(instance) <= brute_force(instance)


@given(st.lists(ROUTES, min_size=3, max_size=6))
def test_the_bound_holds_on_job_shops(routes):
    assert shaved(job_shop(routes)) <= solve(job_shop(routes), "cpsat").makespan


def test_it_sees_what_no_single_machine_shows():
    shop = job_shop(
        [[("A", 3), ("B", 3), ("C", 3)], [("C", 2), ("B", 5), ("A", 2)], [("A", 4), ("C", 4)]]
    )
    assert solve(shop, "greedy").lower_bound < shaved(shop) == solve(shop, "cpsat").makespan
