import pytest
from hypothesis import given
from hypothesis import strategies as st

import ippsbench as ib
from support.fronts import front_untruth, objectives_of, true_front
from support.wild import wild_full_shops, wild_shops

SHOPS = wild_shops(most_nodes=6) | wild_full_shops(most_nodes=6)


def drawn_objectives(shop, data):
    return data.draw(st.permutations(objectives_of(shop)))[: data.draw(st.integers(2, 3))]


@pytest.mark.parametrize("method", ["cpsat", "hybrid"])
@given(SHOPS, st.data())
def test_a_front_is_proven_and_is_the_true_one(method, shop, data):
    names = drawn_objectives(shop, data)
    result = ib.solve(shop, method, objective=names, time_limit=20)
    assert front_untruth(result, true_front(shop, names)) is None
    assert result.status in ("optimal", "too_large")
    for values, schedule in result.front:
        assert values == tuple(ib.evaluate(shop, schedule)[name] for name in names)
