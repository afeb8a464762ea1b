import pytest

import ippsbench as ib
from support.fronts import THREE


@pytest.mark.parametrize("method", ["nsga2", "random"])
def test_methods_on_keys_find_a_small_front_but_do_not_call_it_complete(method):
    pytest.importorskip("pymoo")
    shop = ib.load("prob1-1")
    exact = ib.solve(shop, "cpsat", objective=THREE, time_limit=60)
    found = ib.solve(shop, method, objective=THREE, evaluations=8000, time_limit=120)
    assert [point.values for point in found.front] == [point.values for point in exact.front]
    assert (found.status, found.evaluations) == ("feasible", 8000)
