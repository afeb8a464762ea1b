import copy
import itertools
import os
import pickle
import threading

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ippsbench as ib
from ippsbench.methods.sending.references import reached
from support.agreement import in_users_unit
from support.fronts import objectives_of
from support.instances import brute_force
from support.wild import wild_full_shops, wild_shops

SMALL = (60, 3000)
TINY = wild_shops(most_nodes=5) | wild_full_shops(most_nodes=5, totals=SMALL)


@given(wild_shops() | wild_full_shops(totals=SMALL), st.sampled_from([2, 3, 10**9]))
def test_every_row_is_a_valid_schedule_with_the_values_that_were_given(shop, levels):
    """Few levels make ties, and reach both 0 and 1."""
    names = objectives_of(shop) if shop.graph.horizon() < 10**9 else ["makespan"]
    decoder = ib.Decoder(shop, names)
    keys = np.random.default_rng(0).integers(levels, size=(12, decoder.size)) / (levels - 1)
    for row, values in zip(keys, decoder.evaluate(keys), strict=True):
        schedule = decoder.schedule(row)
        assert ib.check(shop, schedule) == []
        assert values.tolist() == [ib.evaluate(shop, schedule)[name] for name in names]


@given(TINY)
def test_some_row_reaches_the_optimum_of_each_objective(shop):
    names = objectives_of(shop) if shop.graph.horizon() < 10**9 else ["makespan"]
    decoder, graph = ib.Decoder(shop, names), shop.graph
    counts = [len(own) for own in graph.options if len(own) > 1]
    counts += [len(choice.branches) for choice in graph.choices]
    orders = itertools.permutations(np.linspace(0, 1, decoder.size - len(counts)))
    picks = list(itertools.product(*((np.arange(count) + 0.5) / count for count in counts)))
    least = decoder.evaluate([[*order, *pick] for order in orders for pick in picks]).min(axis=0)
    assert least.tolist() == [in_users_unit(shop, brute_force(shop, name)) for name in names]


def test_a_gap_is_left_open_where_filling_it_would_lengthen_a_set_up():
    def job(name, release):
        return ib.Job(name, [ib.Operation("1", {"M": 1})], release=release)

    setups = {"M": {"A": {"C": 50}, "C": {"A": 50, "B": 50}}}
    shop = ib.Instance("i", [job("A", 5), job("B", 0), job("C", 7)], setups=setups)
    assert ib.Decoder(shop).evaluate([[0.1, 0.5, 0.9]]).tolist() == [brute_force(shop)] == [8]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda size: np.zeros(size), r"shape \(individuals, \d+\), not \(\d+,\)"),
        (lambda size: np.zeros((2, size + 1)), "must have the shape"),
        (lambda size: [[0.5] * size, [0.5]], "ragged"),
        (lambda size: np.full((2, size), np.nan), r"keys\[0, 0\] is nan"),
        (lambda size: np.full((2, size), np.inf), "is inf"),
        (lambda size: np.full((2, size), -0.01), "from 0 to 1"),
        (lambda size: np.full((2, size), "a"), "real numbers"),
        (lambda size: None, "real numbers"),
    ],
)
def test_bad_keys_are_refused(make, message):
    decoder = ib.Decoder(ib.load("prob1-1"))
    with pytest.raises(ib.InputError, match=message):
        decoder.evaluate(make(decoder.size))
    with pytest.raises(ib.InputError, match="row must have the shape"):
        decoder.schedule(np.zeros((1, decoder.size)))


def test_any_layout_of_an_array_gives_the_same_values():
    decoder = ib.Decoder(ib.load("prob2-2"))
    keys = np.random.default_rng(0).random((9, decoder.size), np.float32)
    frozen = keys.astype(float)
    frozen.flags.writeable = False
    expected = decoder.evaluate(keys).tolist()
    for other in (np.asfortranarray(keys), frozen, keys.tolist(), np.repeat(keys, 2, 0)[::2]):
        assert pickle.loads(pickle.dumps(decoder)).evaluate(other).tolist() == expected
    assert decoder.evaluate(keys[:0]).shape == (0,)


@pytest.mark.parametrize("claim", [0, 1, 70, -70])
def test_the_harness_counts_rows_and_stops_them_at_the_budget(claim):
    found = []

    def method(task):
        decoder = ib.Decoder(task.instance)
        keys = np.full((70, decoder.size), 0.5)
        found.extend(decoder.evaluate(keys))
        task.count_evaluations(claim)
        thread = threading.Thread(target=lambda: found.extend(decoder.evaluate(keys)))
        thread.start()
        thread.join()
        return decoder.schedule(keys[0])

    result = ib.solve(ib.load("prob2-2"), method, evaluations=100)
    assert (result.evaluations, result.notes) == (100, {"evaluations": "counted by the harness"})
    assert np.isfinite(found).tolist() == [True] * 100 + [False] * 40


def test_schedules_beyond_the_evaluated_rows_are_counted():
    @ib.supports()
    def inner(task):
        decoder = ib.Decoder(task.instance)
        keys = np.random.default_rng(0).random((30, decoder.size))
        copy.deepcopy(decoder).evaluate(keys[: task.parameters["rows"]])
        return min(map(decoder.schedule, keys[:20]), key=task.value)

    for rows, count in ((1, 20), (30, 30)):
        result = ib.solve(ib.load("prob2-2"), lambda task: inner(task), parameters={"rows": rows})
        assert (result.evaluations, result.notes) == (
            count,
            {"evaluations": "counted by the harness"},
        )


def fork_once(decoder):
    if child := os.fork():
        os.waitpid(child, 0)
    else:
        os._exit(0)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("escape", [pickle.dumps, fork_once])
def test_a_count_is_not_vouched_for_once_another_process_may_decode(escape):
    def method(task):
        decoder = ib.Decoder(task.instance)
        decoder.evaluate(np.zeros((1, decoder.size)))
        escape(decoder)

    assert "are not counted" in ib.solve(ib.load("prob2-2"), method).notes["evaluations"]


def test_a_decoder_in_another_method_is_warmed_up_too():
    inner = ib.supports()(lambda task: ib.Decoder(task.instance))
    assert "Decoder" in list(reached(lambda task: inner(task)))


@pytest.mark.parametrize("objective", [None, 5, [["makespan"]]])
def test_an_objective_that_is_no_name_is_refused(objective):
    with pytest.raises(ib.InputError, match="a name or a list of names"):
        ib.Decoder(ib.load("prob1-1"), objective)


def claiming(task):
    decoder = ib.Decoder(task.instance)
    while not task.should_stop():
        task.count_evaluations(len(decoder.evaluate(np.zeros((10, decoder.size)))))


def restarting(task):
    while not task.should_stop():
        task.count_evaluations(ib.solve(task.instance, claiming, evaluations=20).evaluations)


def sharing(task):
    claiming(task.part(100, 1))


@pytest.mark.parametrize("method", [claiming, restarting, sharing])
def test_what_is_both_seen_and_claimed_is_charged_once(method, monkeypatch):
    rows, evaluate = [], ib.Decoder.evaluate
    monkeypatch.setattr(ib.Decoder, "evaluate", lambda d, k: rows.extend(k) or evaluate(d, k))
    assert ib.solve(ib.load("prob2-2"), method, evaluations=100).evaluations == len(rows) == 100
