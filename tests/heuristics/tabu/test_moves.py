import numpy as np
from hypothesis import given

from ippsbench import check
from ippsbench_heuristics.engine.decoding import Encoding
from ippsbench_heuristics.engine.shop import placements
from ippsbench_heuristics.memetic.elites import relink
from ippsbench_heuristics.tabu.disjunctive_graph import new_network
from ippsbench_heuristics.tabu.iteration import restore
from support.searches import SHOPS, thread_for


def started_thread(instance, seed=0):
    thread = thread_for(instance, seed=seed, switch_rate=0.3)
    thread.local_search.begin(thread.fresh_solution().encoding(), thread.draw_option_costs())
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
    child = relink(local_search.shop, *parents, np.random.default_rng(0))
    local_search.begin(child.encoding(), local_search.memory.option_cost)
    assert_sound(instance, local_search)
