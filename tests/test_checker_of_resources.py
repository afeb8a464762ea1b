import pytest

from ippsbench import Entry, Instance, Job, Operation, Schedule, check

JOBS = [
    Job("A", [Operation("1", {"M": {"Ada": 2, "Bo": 3}}), Operation("2", {"M": 1, "N": 1})]),
    Job("B", [Operation("1", {"N": {"Ada": 2}})], release=1),
]
SHOP = Instance(
    "i",
    JOBS,
    transport={"M": {"N": 2}, "N": {"M": 5}},
    initial_transport={"M": 1, "N": 1},
    return_transport={"M": 3},
    downtime={"Bo": [(20, 30)]},
    vehicles=2,
)
VALID = [
    Entry("A", "1", "M", 1, 3, "Ada", "1", 0),
    Entry("A", "2", "M", 40, 41),
    Entry("B", "1", "N", 5, 7, "Ada", "1", 4),
]


def faults(changes):
    rows = (entry._replace(**changes.get(n, {})) for n, entry in enumerate(VALID))
    return [str(violation) for violation in check(SHOP, Schedule(rows))]


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {2: {"vehicle": "2", "departure": 1, "start": 3, "end": 5}},
        {0: {"worker": "Bo", "start": 17, "end": 20}},
        {1: {"machine": "N", "vehicle": "1", "departure": 10}},
    ],
)
def test_what_only_just_keeps_the_rules_is_valid(changes):
    assert faults(changes) == []


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({0: {"worker": None}}, "missing worker: operation '1' of job 'A' needs a worker on"),
        (
            {2: {"worker": "Bo"}},
            "ineligible worker: worker 'Bo' cannot do operation '1' of job 'B'",
        ),
        ({2: {"worker": "Cy"}}, "ineligible worker: worker 'Cy' cannot"),
        ({1: {"worker": "Ada"}}, "needs no worker on machine 'M', but names 'Ada'"),
        ({0: {"worker": "Bo"}}, "takes 3 on machine 'M' with worker 'Bo' but is given 2"),
        (
            {0: {"start": 4, "end": 6}},
            "worker overlap: with worker 'Ada', operation '1' of job 'B'",
        ),
        (
            {0: {"worker": "Bo", "start": 18, "end": 21}},
            "the downtime of worker 'Bo' from 20 to 30",
        ),
        ({0: {"vehicle": None}}, "from the station to operation '1' of job 'A' has no vehicle"),
        ({0: {"departure": None}}, "has no departure"),
        ({0: {"vehicle": "3"}}, "unknown vehicle: the trip from the station"),
        ({0: {"vehicle": "01"}}, "names vehicle '01', not one from 1 to 2"),
        ({2: {"departure": 3.5}}, "has a departure between ticks"),
        ({1: {"vehicle": "2", "departure": 3}}, "needless vehicle: operation '2' of job 'A'"),
        ({2: {"vehicle": "2", "departure": 0}}, "leaves at 0, before the job is ready at 1"),
        ({0: {"departure": -1}}, "leaves at -1, before the job is ready at 0"),
        ({2: {"departure": 5}}, "but the trip of vehicle 1 takes 1 and lasts until 6"),
        ({2: {"departure": 3}}, "empty drive from machine 'M' takes 3 and lasts until 4"),
        (
            {1: {"machine": "N", "vehicle": "1", "departure": 9}},
            "empty drive from machine 'N' takes 5 and lasts until 10",
        ),
        (
            {1: {"machine": "N", "vehicle": "1", "departure": 3}},
            "vehicle overlap: vehicle '1' leaves at 4 on the trip from the station to operation "
            "'1' of job 'B', but it carries job 'A' until 5",
        ),
    ],
)
def test_each_fault_is_found_alone_and_put_in_words(changes, words):
    (fault,) = faults(changes)
    assert words in fault


def test_a_vehicle_begins_at_the_station():
    job = Job("A", [Operation("1", {"M": 1}), Operation("2", {"N": 1})])
    shop = Instance("i", [job], transport={"M": {"N": 1}}, initial_transport={"M": 4}, vehicles=2)
    rows = [("A", "1", "M", 4, 5, None, "1", 0), ("A", "2", "N", 6, 7, None, "2", 5)]
    assert check(shop, Schedule(rows)) == []
    early = check(shop, Schedule([rows[0], (*rows[1][:7], 3)]))
    assert [violation.rule for violation in early] == ["departure", "empty drive"]


def test_a_shop_with_neither_rule_takes_no_notice_of_them():
    shop = Instance("i", [Job("A", [Operation("1", {"M": 1})])])
    assert check(shop, Schedule([("A", "1", "M", 0, 1, "Ada", "7", 5)])) == []
