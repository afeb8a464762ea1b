import pytest

from ippsbench import InputError, Instance, Job, Operation, solve
from ippsbench.problem.generate import Recipe, generate
from ippsbench_heuristics.dispatching import dispatcher, loop

RULES = ("least-waste", "atcs", "mwkr", "mopnr")


def job(name, *steps, family=None, **dates):
    operations = [Operation(str(n), options, family=family) for n, options in enumerate(steps)]
    return Job(name, operations, **dates)


def order_on_m(shop, rule, **terms):
    entries = sorted(solve(shop, rule, **terms).schedule, key=lambda entry: entry.start)
    return "".join(entry.job for entry in entries if entry.machine == "M")


def test_mwkr_counts_work_and_mopnr_counts_operations():
    shop = Instance("i", [job("A", {"M": 1}, {"N": 9}), job("B", {"M": 1}, {"O": 1}, {"P": 1})])
    assert (order_on_m(shop, "mwkr"), order_on_m(shop, "mopnr")) == ("AB", "BA")


def test_atcs_weighs_time_weight_and_slack():
    jobs = [
        job("A", {"M": 1}, due=1000),
        job("B", {"M": 4}, due=0),
        job("C", {"M": 4}, due=0, weight=3),
    ]
    shop = Instance("i", jobs)
    assert order_on_m(shop, "atcs", parameters={"k1": 2}) == "CBA"
    assert order_on_m(shop, "atcs", parameters={"k1": 10**6}) == "ACB"


def test_a_look_ahead_of_zero_is_refused():
    with pytest.raises(InputError, match="k1"):
        solve(Instance("i", [job("A", {"M": 1})]), "atcs", parameters={"k1": 0})


@pytest.mark.parametrize("rule", ["least-waste", "atcs"])
def test_a_family_is_kept_together(rule):
    jobs = [job(name, {"M": 2}, family=family) for name, family in zip("ABCD", "fgfg", strict=True)]
    shop = Instance("i", jobs, setups={"M": {"f": {"g": 9}, "g": {"f": 9}}})
    assert solve(shop, rule).makespan == 8 + 9


def test_least_waste_waits_for_a_much_faster_machine():
    shop = Instance("i", [job(name, {"M": 1, "slow": 50}) for name in "ABC"])
    assert solve(shop, "least-waste").makespan == 3


def test_least_waste_tilts_by_the_objective():
    shop = Instance("i", [job("A", {"M": 2}, {"N": 20}), job("B", {"M": 2})])
    assert order_on_m(shop, "least-waste") == "AB"
    assert order_on_m(shop, "least-waste", objective="flow-time") == "BA"


def test_others_pass_an_operation_that_downtime_holds_up():
    shop = Instance("i", [job("A", {"M": 9}), job("B", {"M": 2})], downtime={"M": [(3, 5)]})
    assert order_on_m(shop, "mwkr") == "BA"


@pytest.mark.parametrize("rule", RULES)
def test_every_job_is_scheduled_when_most_are_held_back(rule, monkeypatch):
    monkeypatch.setattr(dispatcher, "_USUAL_QUEUE", 2)
    recipe = Recipe(60, 4, 5, sequence=0.4, process=0.3, release=0.2, due=2, setups=0.4)
    assert solve(generate(recipe, 0, "g"), rule, objective="tardiness").status == "feasible"


@pytest.mark.parametrize("rule", RULES)
def test_a_queue_longer_than_a_machine_reads_is_served_whole(rule):
    count = loop._LONGEST_SCAN + 50
    idle = [f"idle{number}" for number in range(20)]
    shop = Instance("i", [job(str(n), {"M": 1}) for n in range(count)], ["M", *idle])
    assert solve(shop, rule).makespan == count
