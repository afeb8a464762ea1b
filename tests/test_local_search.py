"""For a local search on the decoder: a schedule's keys, their positions, its critical path."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ippsbench as ib
from support.instances import instances
from support.marks import GENETIC
from support.wild import wild_full_shops, wild_shift_shops, wild_shops, wild_staffed_shops

pytestmark = GENETIC
CLASSIC = instances() | wild_shops()
ANY = CLASSIC | wild_full_shops() | wild_staffed_shops() | wild_shift_shops()


def random_schedules(decoder, count=6):
    return map(decoder.schedule, np.random.default_rng(0).random((count, decoder.size)))


@pytest.mark.parametrize("source", ["decoder", pytest.param("cpsat", marks=pytest.mark.slow)])
@given(ANY, st.randoms())
def test_a_schedules_keys_keep_its_decisions_and_delay_nothing(source, shop, rng):
    decoder = ib.Decoder(shop)
    for schedule in random_schedules(decoder) if source == "decoder" else solved(shop):
        shuffled = ib.Schedule(rng.sample(schedule.entries, len(schedule.entries)))
        again = {entry[:2]: entry for entry in decoder.schedule(decoder.keys(shuffled))}
        assert len(again) == len(schedule.entries)
        for entry in schedule:
            own = again[entry[:2]]
            assert (own.machine, own.worker) == (entry.machine, entry.worker)
            assert own.end <= entry.end


def solved(shop):
    return filter(None, [ib.solve(shop, "cpsat", parameters={"seeded_by": None}).schedule])


def test_each_key_is_where_the_decoder_says():
    cut = ib.Operation("cut", {"saw": 3, "laser": 2})
    ends = [ib.Operation(name, {name: 4}, after=["cut"]) for name in ("mill", "press")]
    jobs = [ib.Job("A", [cut]), ib.Job("B", [cut, *ends], [[["mill"], ["press"]]])]
    shop = ib.Instance("i", jobs, vehicles=2, initial_transport={"saw": 1, "laser": 1})
    decoder = ib.Decoder(shop)
    spans = [(kind, own.start, own.stop) for kind, own in decoder.positions.items()]
    assert spans == [("order", 0, 4), ("machine", 4, 6), ("plan", 6, 7), ("trip", 7, 15)]
    assert [decoder.position("B", "cut", kind) for kind in decoder.positions] == [1, 5, None, 9]
    row = np.zeros(decoder.size)
    row[[decoder.position("B", "cut", "machine"), decoder.position("B", "mill", "plan")]] = 1
    assert [entry.machine for entry in decoder.schedule(row)] == ["laser", "saw", "press"]
    for bad in (("B", "drill"), ("B", "cut", "worker"), ("C", "cut"), (["B"], "cut")):
        with pytest.raises(ib.InputError, match=r"unknown (job|operation)|kind must be one of"):
            decoder.position(*bad)


@pytest.mark.parametrize("use", [lambda shop, own: ib.Decoder(shop).keys(own), ib.critical_path])
def test_a_schedule_that_is_not_valid_is_refused(use):
    for schedule, message in ((ib.Schedule([]), "is not valid"), (None, "must be a Schedule")):
        with pytest.raises(ib.InputError, match=message):
            use(ib.load("prob1-1"), schedule)


@given(CLASSIC)
def test_without_rules_a_critical_path_runs_from_0_to_the_makespan_without_a_gap(shop):
    for schedule in random_schedules(ib.Decoder(shop)):
        path = ib.critical_path(shop, schedule)
        assert sum(entry.end - entry.start for entry in path) == schedule.makespan
        for before, after in itertools.pairwise(path):
            assert before.end == after.start
            assert before.job == after.job or before.machine == after.machine


@given(ANY.filter(lambda shop: not shop.vehicles))
def test_no_operation_on_a_critical_path_can_start_earlier_by_itself(shop):
    for schedule in random_schedules(ib.Decoder(shop), 3):
        path = ib.critical_path(shop, schedule)
        assert max((entry.end for entry in path), default=0) == schedule.makespan
        assert all(a.end <= b.start for a, b in itertools.pairwise(path))
        for entry in (entry for entry in path if entry.end > entry.start):
            earlier = entry._replace(start=entry.start - 1, end=entry.end - 1)
            assert ib.check(shop, ib.Schedule(earlier if e == entry else e for e in schedule))


A, B = ("A", "1", "M", 0, 3), ("B", "1", "N", 3, 5)


@pytest.mark.parametrize(
    ("options", "rules", "rows", "jobs"),
    [
        ([{"M": 3}, {"N": 2}], {}, [A, B], "B"),
        ([{"M": {"W": 3}}, {"N": {"W": 2}}], {}, [(*A, "W"), (*B, "W")], "AB"),
        ([{"M": 3}, {"M": 2}], {}, [A, ("B", "1", "M", 4, 6)], "B"),
        (
            [{"M": 3}, {"M": 2}],
            {"setups": {"M": {"A": {"B": 1}}}},
            [A, ("B", "1", "M", 4, 6)],
            "AB",
        ),
        ([{"M": 3}, {"M": 2}], {"downtime": {"M": [(4, 7)]}}, [A, ("B", "1", "M", 7, 9)], "AB"),
    ],
)
def test_a_path_follows_each_kind_of_wait_but_no_idling(options, rules, rows, jobs):
    own = [
        ib.Job(name, [ib.Operation("1", times)]) for name, times in zip("AB", options, strict=True)
    ]
    shop, schedule = ib.Instance("i", own, **rules), ib.Schedule(rows)
    assert "".join(entry.job for entry in ib.critical_path(shop, schedule)) == jobs
    assert [entry.job for entry in ib.critical_path(shop, schedule, job="A")] == ["A"]


def test_a_path_follows_a_vehicle_through_its_trips():
    first, second = ib.Operation("1", {"M": 5}), ib.Operation("2", {"N": 1})
    jobs = [ib.Job("A", [first, second]), ib.Job("B", [ib.Operation("1", {"P": 4})])]
    shop = ib.Instance("i", jobs, transport={"M": {"N": 2}}, initial_transport={"P": 3}, vehicles=1)
    rows = [
        ("A", "1", "M", 0, 5),
        ("A", "2", "N", 7, 8, None, 1, 5),
        ("B", "1", "P", 10, 14, None, 1, 7),
    ]
    path = ib.critical_path(shop, ib.Schedule(rows))
    assert [entry[:2] for entry in path] == [("A", "1"), ("A", "2"), ("B", "1")]
