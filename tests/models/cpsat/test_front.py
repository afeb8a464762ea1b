import pytest
from hypothesis import given

import ippsbench as ib
from support.fronts import KACEM, THREE, true_front
from support.outcomes import mostly_exercised
from support.wild import wild_full_shops, wild_shops

SHOPS = wild_shops(most_nodes=6) | wild_full_shops(most_nodes=6)


@mostly_exercised
@given(shop=SHOPS)
def test_the_relaxation_alone_finds_the_whole_trade_off_between_loads(count, shop):
    from ippsbench_models.cpsat.front import _build_models, _trade_loads

    def run(task):
        _trade_loads(task, _build_models(task, [False])[False], 20)

    method = ib.Method(run, objectives="all", rules="all", fronts=True)
    result = ib.solve(shop, method, objective=THREE, time_limit=60)
    count(is_solved := result.status != "too_large")
    if is_solved:
        assert set(true_front(shop, THREE[1:])) <= {point.values[1:] for point in result.front}


@pytest.mark.parametrize("number", [1, 2, 3])
def test_kacems_fronts_are_proven(data, number):
    (path,) = (data / "benchmarks").rglob(f"*acem{number}.*")
    result = ib.solve(ib.load(path), "cpsat", objective=THREE, time_limit=120)
    assert (result.status, [point.values for point in result.front]) == ("optimal", KACEM[number])
