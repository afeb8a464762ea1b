import copy
import pickle
from dataclasses import replace

import numpy as np
import pytest

from ippsbench import Entry, InputError, Instance, Job, Operation, Schedule
from ippsbench.problem.fingerprint import fingerprint
from ippsbench.problem.fixing import fix_plans
from ippsbench.problem.generate import Recipe, generate
from ippsbench.problem.instance import in_finer_ticks


def shop_with(options, **fields):
    return Instance("i", [Job("A", [Operation("weld", options)])], **fields)


STAFFED = {"booth": {"Ada": 4, "Bo": 6}, "robot": 9}
TRIPS = {"initial_transport": {"booth": 2}}


@pytest.mark.parametrize(
    ("options", "fields", "message"),
    [
        (STAFFED, {"workers": ["Ada"]}, "worker 'Bo' is used but not declared"),
        (STAFFED, {"workers": ["Ada", "Bo", "Ada"]}, "worker 'Ada' appears twice"),
        (STAFFED, {"workers": "Ada"}, "expected a list of names"),
        ({"booth": {"booth": 1}}, {}, "both a machine and a worker"),
        ({"booth": {}}, {}, "names no worker"),
        ({"booth": {"": 1}}, {}, "the name of a worker"),
        ({"booth": {"Ada": 1.5}}, {}, "not a whole number"),
        ({"booth": {"Ada": 2, "Bo": -1}}, {}, "negative time"),
        ({"booth": {"Ada": 0}}, {}, "a shop with workers does not allow"),
        ({"booth": {"Ada": 1, "Bo": 10**16}}, {}, "exceed the limit"),
        (STAFFED, {"downtime": {"Cy": [(1, 2)]}}, "unknown machine or worker 'Cy'"),
        (STAFFED, {"vehicles": 1}, "vehicles need transport times"),
        (STAFFED, {"vehicles": 0, **TRIPS}, "a fleet has at least 1"),
        (STAFFED, {"vehicles": 1.5, **TRIPS}, "expected a whole number"),
        (STAFFED, {"vehicles": True, **TRIPS}, "expected a whole number"),
        (STAFFED, {"vehicles": 1, "assembly": True, **TRIPS}, "an assembly cannot have vehicles"),
        (STAFFED, {"return_transport": {"Ada": 1}}, "unknown machine 'Ada'"),
    ],
)
def test_what_makes_no_sense_is_refused(options, fields, message):
    with pytest.raises(InputError, match=message):
        shop_with(options, **fields)


def test_an_altered_copy_keeps_its_workers_or_is_refused():
    weld = Operation("weld", STAFFED)
    assert replace(weld, name="braze").workers == {"booth": STAFFED["booth"]}
    assert Operation("weld", workers=weld.workers).options == {"booth": 4}
    for options in ({"booth": 5}, {"robot": 9}, {"booth": {"Ada": 4}}):
        with pytest.raises(InputError, match="disagree about machine 'booth'"):
            replace(weld, options=options)


def test_finer_ticks_and_fixed_plans_keep_every_worker():
    shop = shop_with({"robot": 9, "booth": {"Ada": 4, "Bo": 6}})
    assert in_finer_ticks(shop, 1).graph.modes(0) == [(0, 0, 40), (0, 1, 60), (1, -1, 90)]
    assert fix_plans(shop, "fixed", machines_too=True).graph.modes(0) == [(0, 0, 4), (0, 1, 6)]


def test_an_entry_unpacks_into_five_values_and_keeps_the_others():
    entry = Entry("A", "weld", "booth", 2, 6, "Ada", 1, np.int64(0))
    assert (*entry,) == ("A", "weld", "booth", 2, 6)
    assert (entry.worker, entry.vehicle, entry.departure) == ("Ada", "1", 0)
    rebuilt = Schedule([("A", "weld", "booth", 2.0, 6.0, "Ada", "1", 0)]).entries[0]
    for same in (pickle.loads(pickle.dumps(entry)), copy.copy(entry), entry._replace(), rebuilt):
        assert same == entry
    assert entry != entry._replace(worker="Bo")
    assert Entry(*entry) == tuple(entry) != entry
    assert (
        repr(Entry(*entry)) == "Entry(job='A', operation='weld', machine='booth', start=2, end=6)"
    )
    with pytest.raises(AttributeError):
        entry.worker = "Bo"


def test_the_fingerprint_counts_what_binds_and_nothing_else():
    fleet = {"vehicles": 1, **TRIPS}
    different = [
        shop_with({"booth": 4, "robot": 9}),
        shop_with(STAFFED),
        shop_with({"booth": {"Ada": 4, "Bo": 7}, "robot": 9}),
        shop_with({"booth": {"Ada": 4, "Bo": 6}, "robot": {"Ada": 9}}),
        shop_with({"booth": {"Ada": 4, "Bo": 6}, "robot": {"Bo": 9}}),
        shop_with(STAFFED, downtime={"Ada": [(1, 2)]}),
        shop_with(STAFFED, downtime={"Bo": [(1, 2)]}),
        shop_with(STAFFED, **TRIPS),
        shop_with(STAFFED, **fleet),
        shop_with(STAFFED, **fleet | {"vehicles": 2}),
        shop_with(STAFFED, **fleet, return_transport={"booth": 1}),
    ]
    assert len(set(map(fingerprint, different))) == len(different)
    renamed = {"robot": 9, "booth": {"X": 6, "Y": 4}}
    idle = shop_with(renamed, workers=["Z", "X", "Y"], return_transport={"booth": 1})
    assert fingerprint(idle) == fingerprint(shop_with(STAFFED))


def test_generated_workers_take_from_the_plain_time_to_half_as_long_again():
    plain = generate(Recipe(transport=0.5), 3, "g")
    shop = generate(Recipe(transport=0.5, workers=6, skills=0.5, vehicles=2), 3, "g")
    assert (shop.rules, shop.transport) == ({"transport", "workers", "vehicles"}, plain.transport)
    for node, options in enumerate(plain.graph.options):
        modes = shop.graph.modes(node)
        assert len(modes) == 3 * len(options)
        assert all(options[m] <= time <= 1.5 * options[m] for m, _, time in modes)
