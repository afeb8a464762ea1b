import json
import sqlite3
from contextlib import closing
from dataclasses import replace
from itertools import pairwise

import pytest

from ippsbench import Instance, Job, Operation, solve
from ippsbench.problem.fingerprint import fingerprint
from ippsbench.records.store import open_store

FIRST = [f"a{number}" for number in range(5)]


def shop(dummy, tail=0, **rules):
    """Either X or Y is a dummy, with so many arcs that the graph keeps it."""

    def node(name, after, machine="M"):
        return Operation(name, {} if name == dummy else {machine: 1}, after, dummy=name == dummy)

    steps = [node("a0", [], "P"), *(node(b, [a]) for a, b in pairwise(FIRST))]
    steps += [node("X", FIRST), node("Y", [*FIRST[1:], "X"]), node("b0", ["X", "Y"], "Q")]
    steps += [node(f"b{n}", [f"b{n - 1}", "X", "Y"]) for n in range(1, 4)]
    steps += [node(f"c{n}", ["a0"]) for n in range(tail)]
    return Instance(dummy, [Job("J", steps)], assembly=True, **rules)


TRIPS = {"transport": {"P": {"Q": 50}}}


def test_the_place_of_a_dummy_counts_where_arcs_carry_trips():
    shops = shop("X", **TRIPS), shop("Y", **TRIPS)
    assert [solve(own, "cpsat", time_limit=60).makespan for own in shops] == [55, 10]
    assert fingerprint(shops[0]) != fingerprint(shops[1])


def test_the_place_of_a_dummy_counts_in_a_job_too_large_to_close():
    def with_side_step(own):
        job = own.jobs[0]
        steps = [*job.operations, Operation("side", {"P": 9}, ["X"])]
        return replace(own, jobs=[replace(job, operations=steps)])

    first, second = (with_side_step(shop(dummy, tail=200)) for dummy in "XY")
    assert fingerprint(first) != fingerprint(second)


@pytest.mark.parametrize(
    ("own", "released"),
    [
        (shop("X"), "79f1ee96e421904079b4db1a"),
        (shop("none", **TRIPS), "fa00f2f6a230fb276c41a540"),
        (shop("none", tail=200), "81e6534301748f1122c66ffe"),
    ],
)
def test_other_instances_keep_their_released_fingerprints(own, released):
    assert fingerprint(own) == released


@pytest.mark.parametrize("dummies", ["X", "XY"])
def test_an_older_store_gets_the_new_fingerprints_and_keeps_its_known_values(tmp_path, dummies):
    shops, old = [shop(dummy, **TRIPS) for dummy in dummies], "4ca4ef4da6ed2f4a662f607c"
    with open_store(tmp_path, write=True) as store:
        keys = store.add_instances(shops)
        store.set_facts({"bounds": [[old, 55, 55, "mine"]]})
    with closing(sqlite3.connect(tmp_path / "runs.sqlite")) as connection, connection:
        for key, text in connection.execute("SELECT key, facts FROM instances").fetchall():
            facts = json.loads(text)
            del facts["fingerprint_version"]
            query = "UPDATE instances SET fingerprint = ?, facts = ? WHERE key = ?"
            connection.execute(query, (old, json.dumps(facts), key))
    with open_store(tmp_path) as store:
        found = [store.instance_facts()[key]["fingerprint"] for key in keys]
        assert found == [fingerprint(own) for own in shops]
        # A value under a shared fingerprint could be either instance's, so neither gets it.
        assert store.facts()["bounds"][0][0] == (found[0] if len(shops) == 1 else old)
