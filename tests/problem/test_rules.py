"""Every field of every rule goes through the one registry."""

from dataclasses import fields, replace

import pytest

from ippsbench import Instance, Job, Operation, load, save
from ippsbench.problem.fingerprint import fingerprint
from ippsbench.problem.fixing import fix_plans
from ippsbench.problem.graph import Graph
from ippsbench.problem.instance import in_finer_ticks
from ippsbench.problem.rules.registry import FIELDS, RuleData
from ippsbench.problem.timeline import Timeline

PLAIN = Instance("i", [Job(n, [Operation("1", {"A": 2}), Operation("2", {"B": 3})]) for n in "xy"])


def with_one_entry(field):
    if field.key in ("vehicles", "return_transport"):
        fleet = {"vehicles": 1, "return_transport": {"A": 7}}
        return replace(PLAIN, transport={"A": {"B": 1}}, **fleet)
    if field.key in ("repeating_breaks", "break_period"):
        return replace(PLAIN, repeating_breaks={"A": [(4, 9)]}, break_period=12)
    names = {"machine": iter("AB"), "resource": iter("AB"), "family": iter("xy")}
    value = [(4, 9)] if field.holds == "windows" else 7
    for name in reversed([next(names[level]) for level in field.levels]):
        value = {name: value}
    return replace(PLAIN, **{field.key: value})


def test_the_registry_lists_every_field_of_the_instance():
    assert list(FIELDS) == [field.name for field in fields(RuleData)]


@pytest.mark.parametrize("key", FIELDS)
def test_a_field_is_saved_counted_and_kept(tmp_path, key):
    shop = with_one_entry(FIELDS[key])
    save(shop, tmp_path / "shop.json")
    assert load(tmp_path / "shop.json") == shop
    assert fingerprint(shop) != fingerprint(PLAIN)
    assert getattr(fix_plans(shop, "fixed"), key) == getattr(shop, key) != {}
    is_time = FIELDS[key].holds in ("time", "windows")
    assert (getattr(in_finer_ticks(shop, 1), key) != getattr(shop, key)) == is_time


@pytest.mark.parametrize("use", [Graph.horizon, Timeline])
def test_code_without_a_general_path_refuses_a_rule_that_it_does_not_know(use):
    graph = replace(PLAIN).graph
    assert use(graph)
    graph.rules.in_force |= {"batches"}
    with pytest.raises(NotImplementedError, match="batches"):
        use(graph)
