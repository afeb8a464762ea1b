import itertools

from hypothesis import given
from hypothesis import strategies as st

from ippsbench import Schedule
from ippsbench.problem.pareto import Frontier
from support.fronts import covers


@given(st.integers(2, 3), st.data())
def test_open_boxes_hold_all_that_is_neither_dominated_nor_ruled_out(count, data):
    corners = st.tuples(*[st.integers(0, 5)] * count)
    frontier, points, empty = Frontier(count), [], []
    for is_point, corner in data.draw(st.lists(st.tuples(st.booleans(), corners), max_size=14)):
        (points if is_point else empty).append(corner)
        frontier.add(corner, Schedule([])) if is_point else frontier.rule_out(corner)
    best = {p for p in points if not any(covers(q, p) for q in points if q != p)}
    assert set(frontier.points) == set(map(tuple, frontier.values.tolist())) == best

    def lies_in(boxes, values):
        return any(covers([value + 1 for value in values], box) for box in boxes)

    for values in itertools.product(range(7), repeat=count):
        if any(covers(point, values) for point in points):
            assert not lies_in(frontier.open, values)
        else:
            assert lies_in(frontier.open, values) or lies_in(empty, values)
    assert bool(frontier.refuting_point()) == any(lies_in(empty, point) for point in best)
