"""The rules and objectives, on schedules worked out on paper."""

from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given

from ippsbench import InputError, Instance, Job, Operation, Schedule, check, evaluate, load, solve
from ippsbench.bounds import simple_bounds
from ippsbench.problem.fingerprint import fingerprint
from ippsbench.problem.objectives import OBJECTIVES, Objective
from support.instances import brute_force
from support.wild import disguised, wild_full_shops

A = Job("A", [Operation("1", {"M": 2}), Operation("2", {"N": 3})], release=1, due=8, weight=2)
B = Job("B", [Operation("1", {"M": 4}, family="blue")], due=20, weight=0.5)
SHOP = Instance(
    "shop",
    [A, B],
    setups={"M": {"A": {"blue": 3}}},
    initial_setups={"M": {"A": 2}},
    transport={"M": {"N": 2}},
    initial_transport={"M": 1},
    downtime={"N": [(9, 12)], "M": [(4, 6)]},
    rates={"N": Decimal("1.5")},
)
TIGHT = Schedule([("A", "1", "M", 2, 4), ("A", "2", "N", 6, 9), ("B", "1", "M", 7, 11)])


def test_a_schedule_that_just_keeps_every_rule_and_its_values():
    assert check(SHOP, TIGHT) == []
    values = [11, 2 * 8 + 0.5 * 11, 2 * 1, 2, 1, 9, 6, 6 + 1.5 * 3]
    assert evaluate(SHOP, TIGHT) == dict(zip(OBJECTIVES, values, strict=True))


@pytest.mark.parametrize(
    ("change", "rule", "words"),
    [
        ({"jobs": [replace(A, release=3), B], "initial_transport": {}}, "release", "release at 3"),
        ({"setups": {"M": {"A": {"blue": 4}}}}, "set-up", "of job 'A' takes 4 and lasts until 8"),
        ({"initial_setups": {"M": {"A": 3}}}, "set-up", "initial set-up takes 3"),
        ({"transport": {"M": {"N": 3}}}, "transport", "trip from machine 'M' takes 3"),
        ({"initial_transport": {"M": 2}}, "transport", "initial trip takes 2 and lasts until 3"),
        ({"downtime": {"N": [(8, 12)]}}, "downtime", "its downtime from 8 to 12"),
    ],
)
def test_each_rule_is_checked_to_the_tick(change, rule, words):
    (violation,) = check(replace(SHOP, **change), TIGHT)
    assert (violation.rule, words in violation.message) == (rule, True)


@pytest.mark.parametrize("method", ["cpsat", "mip", "mip-tight", "memetic"])
def test_a_set_up_binds_only_neighbours_so_a_detour_can_be_shorter(method):
    jobs = [Job(name, [Operation("1", {"M": 1})]) for name in "CBA"]
    slow = {a: {b: 50 for b in "ABC" if a + b not in ("AB", "BC")} for a in "ABC"}
    shop = Instance("i", jobs, setups={"M": slow}, initial_setups={"M": {"B": 50, "C": 50}})
    assert solve(shop, method, evaluations=5000).makespan == 3


def test_in_an_assembly_a_trip_passes_through_a_dummy():
    steps = [Operation("a", {"M": 1}, []), Operation("d", {}, ["a"], dummy=True)]
    steps += [Operation("b", {"N": 1}, ["d"]), Operation("c", {"O": 1}, [])]
    trips = {"M": {"N": 5}, "O": {"N": 99}}
    assert (
        solve(Instance("i", [Job("J", steps)], assembly=True, transport=trips), "cpsat").makespan
        == 7
    )


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"setups": {"M": {"A": {"bleu": 1}}}}, "unknown family 'bleu'; did you mean 'blue'"),
        ({"transport": {"X": {"M": 1}}}, "transport: unknown machine 'X'"),
        ({"downtime": {"M": [(5, 4)]}}, "ends before it starts"),
        ({"downtime": {"M": [5]}}, "pairs"),
        ({"rates": {"M": -1}}, "must be from 0"),
        ({"initial_transport": {"M": 1.5}}, "not a whole number"),
        (
            {"jobs": [A, replace(B, operations=[Operation("1", {"M": 0}, family="blue")])]},
            "zero time",
        ),
    ],
)
def test_a_bad_rule_is_refused(change, words):
    with pytest.raises(InputError, match=words):
        replace(SHOP, **change)


def test_an_objective_without_its_data_is_refused():
    with pytest.raises(InputError, match="needs due dates"):
        solve(load("prob1-1"), "greedy", objective="tardy-jobs")


def test_a_value_that_floats_could_not_hold_is_too_large():
    shop = Instance("i", [Job("A", [Operation("1", {"M": 10**12})], weight=10**6)])
    assert solve(shop, "greedy", objective="flow-time").status == "too_large"


@given(wild_full_shops(most_nodes=6))
def test_no_simple_bound_exceeds_an_optimum(shop):
    for name in OBJECTIVES:
        goal = Objective(shop, name)
        bound = Decimal(max(simple_bounds(shop.graph, goal).values()))
        assert bound.scaleb(shop.decimals - goal.decimals) <= brute_force(shop, name)


def test_the_set_up_bound_counts_all_but_one_changeover():
    jobs = [Job(name, [Operation("1", {"M": 1})]) for name in "ABC"]
    shop = Instance("i", jobs, setups={"M": {a: dict.fromkeys("ABC", 10) for a in "ABC"}})
    assert simple_bounds(shop.graph)["machine loads"] == 23


def test_every_rule_changes_the_fingerprint_and_names_do_not():
    changes = [{key: {}} for key in ("setups", "initial_setups", "transport", "initial_transport")]
    changes += [{"downtime": {}}, {"rates": {}}, {}]
    changes += [{"jobs": [replace(A, **{key: 5}), B]} for key in ("release", "due", "weight")]
    assert len({fingerprint(replace(SHOP, **change)) for change in changes}) == len(changes)
    assert fingerprint(disguised(SHOP, 1)) == fingerprint(SHOP)
