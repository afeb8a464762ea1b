import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ippsbench as ib
from support.fronts import KACEM, front_untruth, objectives_of, true_front
from support.wild import wild_full_shops, wild_shops

THREE = ["makespan", "workload", "max-workload"]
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


@given(wild_full_shops(most_nodes=12, totals=(60, 3000)), st.data())
def test_the_search_knows_the_values_of_what_it_finds(shop, data):
    from ippsbench_heuristics.engine.decoding import Encoding
    from ippsbench_heuristics.pareto.search import FrontSearch, SharedFront

    class Watched(FrontSearch):
        def _report(self, task, lead):
            for slot in self._held():
                encoding = Encoding(*(part[slot] for part in self._archive.encodings))
                schedule = self._annealers[lead].schedule_of(encoding)
                values = np.roll(self._archive.values[slot], lead).tolist()
                assert values == [goal.value(schedule) for goal in task.goals]
            super()._report(task, lead)

    def run(task):
        search = Watched(SharedFront(task.instance, task.goals), np.random.default_rng(0))
        while not task.should_stop():
            search.anneal_once(task)

    method = ib.Method(run, objectives="all", rules="all", fronts=True)
    result = ib.solve(
        shop, method, objective=drawn_objectives(shop, data), evaluations=4000, time_limit=600
    )
    assert result.status in ("optimal", "feasible"), result.reason


@given(SHOPS)
def test_the_relaxation_alone_finds_the_whole_trade_off_between_loads(shop):
    from ippsbench_models.cpsat.front import _build_models, _trade_loads

    def run(task):
        _trade_loads(task, _build_models(task, [False])[False], 20)

    method = ib.Method(run, objectives="all", rules="all", fronts=True)
    result = ib.solve(shop, method, objective=THREE, time_limit=60)
    if result.status != "too_large":
        assert set(true_front(shop, THREE[1:])) <= {point.values[1:] for point in result.front}


@pytest.mark.parametrize("method", ["nsga2", "random"])
def test_methods_on_keys_find_a_small_front_but_do_not_call_it_complete(method):
    pytest.importorskip("pymoo")
    shop = ib.load("prob1-1")
    exact = ib.solve(shop, "cpsat", objective=THREE, time_limit=60)
    found = ib.solve(shop, method, objective=THREE, evaluations=8000, time_limit=120)
    assert [point.values for point in found.front] == [point.values for point in exact.front]
    assert (found.status, found.evaluations) == ("feasible", 8000)


@pytest.mark.parametrize("number", [1, 2, 3])
def test_kacems_fronts_are_proven(data, number):
    (path,) = (data / "benchmarks").rglob(f"*acem{number}.*")
    result = ib.solve(ib.load(path), "cpsat", objective=THREE, time_limit=120)
    assert (result.status, [point.values for point in result.front]) == ("optimal", KACEM[number])


def test_a_false_proof_is_caught_by_the_runs_own_point():
    @ib.supports(objectives="all", fronts=True)
    def boastful(task):
        task.report_bound([math.inf, 1000])
        return ib.solve(task.instance, "greedy").schedule

    result = ib.solve(ib.load("prob1-1"), boastful, objective=THREE[:2])
    assert (result.status, result.to_dict()["complete"]) == ("invalid", False)


def test_a_method_must_opt_in_to_fronts():
    result = ib.solve(ib.load("prob1-1"), "ipplega", objective=THREE)
    assert (result.status, result.reason) == (
        "unsupported",
        "it does not declare that it handles fronts",
    )
