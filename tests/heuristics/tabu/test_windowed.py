import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from ippsbench import check
from ippsbench.problem.generate import Recipe, generate
from support.searches import SHOPS, thread_for


@given(SHOPS, st.floats(0, 1), st.floats(0, 1))
def test_a_search_in_a_window_leaves_the_rest_alone_and_knows_its_value(instance, start, share):
    thread = thread_for(instance)
    local_search, net = thread.local_search, thread.local_search.net
    local_search.begin(thread.fresh_solution().encoding(), thread.draw_option_costs())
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


def test_the_windowed_search_widens_windows_that_offer_no_move():
    instance = generate(Recipe(600, 1000, 4, routing=0), 0, "g")
    thread, widths = thread_for(instance), set()
    thread.windowed.begin(thread.windowed.initial.quick())
    for _ in range(200):
        thread.windowed.advance(50, threshold=0)
        widths.add(int(np.diff(thread.windowed.tabu.net.window)[0]))
    assert max(widths) > 1600
    assert check(instance, thread.windowed.best_schedule()) == []
