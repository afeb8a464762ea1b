import pytest
from hypothesis import given, seed
from hypothesis import strategies as st

import ippsbench as ib
from support.agreement import remembered
from support.fronts import drawn_objectives, front_untruth, true_front
from support.marks import slow
from support.outcomes import mostly_exercised
from support.wild import wild_full_shops, wild_shops

SHOPS = wild_shops(most_nodes=6) | wild_full_shops(most_nodes=6)


@pytest.mark.parametrize("method", ["cpsat", slow("hybrid")])
@mostly_exercised
@seed(0)
@given(shop=SHOPS, data=st.data())
def test_a_front_is_proven_and_is_the_true_one(method, count, shop, data):
    names = drawn_objectives(shop, data)
    result = ib.solve(shop, method, objective=names, time_limit=20)
    assert front_untruth(result, remembered(true_front, shop, names)) is None
    assert result.status in ("optimal", "too_large")
    count(result.status == "optimal")
    for values, schedule in result.front:
        assert values == tuple(ib.evaluate(shop, schedule)[name] for name in names)
