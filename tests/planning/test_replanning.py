"""A new plan keeps what has started, and is the best of all that do."""

import json
import random
from dataclasses import replace
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ippsbench as ib
from ippsbench.problem.generate import Recipe, generate
from ippsbench.problem.objectives import OBJECTIVES
from support.agreement import in_users_unit
from support.instances import Search, plans
from support.marks import LOCAL_SEARCH
from support.wild import wild_full_shop, wild_shift_shop

SEEDS, OBJECTIVE = st.integers(0, 10**6), st.sampled_from(list(OBJECTIVES))


def job(name, *options, **dates):
    return ib.Job(name, [ib.Operation(str(n), own) for n, own in enumerate(options)], **dates)


def wild(number):
    shop = wild_shift_shop(number) if number % 2 else wild_full_shop(number, 5, (60,))
    return replace(shop, vehicles=None)


class SearchFromNow(Search):
    def best_keeping(self, kept, now):
        done = {
            entry[:2]: (*entry[2:], entry.worker) for entry in sorted(kept, key=lambda e: e[3:])
        }
        self.now, self.done, self.is_timeless = now, done, False
        for picked in product(*map(plans, self.shop.jobs)):
            self.try_plans(picked)
        return self.best

    def _extend(self, done, last_start, trips):
        if not done and self.done:
            steps, done = self.steps, self.done
            if not all(key in steps and steps[key][2] <= done.keys() for key in done):
                return
        super()._extend(done, last_start, trips)

    def _earliest(self, done, key, machine, worker, time, arrival):
        return super()._earliest(done, key, machine, worker, time, max(arrival, self.now))


@settings(max_examples=25)
@given(SEEDS, OBJECTIVE)
def test_after_a_breakdown_the_plan_is_the_best_that_keeps_what_stands(number, objective):
    shop, rng = wild(number), random.Random(number)
    old = ib.solve(shop, "greedy").schedule
    now, machine = rng.randint(0, old.makespan), rng.choice(shop.machines)
    down = [*shop.downtime.get(machine, ()), (now, now + rng.randint(1, 9))]
    shop = replace(shop, downtime={**shop.downtime, machine: down})
    result = ib.replan(shop, old, in_users_unit(shop, now), "cpsat", objective=objective)
    kept = [entry for entry in result.schedule if entry.start < now]
    assert set(kept) <= set(old)
    best = in_users_unit(shop, SearchFromNow(shop, objective).best_keeping(kept, now))
    assert (result.status, result.value, result.lower_bound) == ("optimal", best, best)


@settings(max_examples=15)
@given(SEEDS, OBJECTIVE)
def test_with_no_news_an_optimal_plan_stays(number, objective):
    old = ib.solve(shop := wild(number), "cpsat", objective=objective).schedule
    now = in_users_unit(shop, random.Random(number).randint(0, old.makespan + 1))
    result = ib.replan(shop, old, now, "cpsat", objective=objective)
    assert (set(result.schedule), result.changes["moved"]) == (set(old), [])


def test_a_job_that_may_perform_nothing_gives_no_false_bound():
    steps = [ib.Operation("x", {"M": 2}, []), ib.Operation("skip", after=[], dummy=True)]
    shop = ib.Instance("i", [job("A", {"M": 3}), ib.Job("B", steps, [[["x"], ["skip"]]])])
    old = ib.Schedule([("A", "0", "M", 0, 3), ("B", "x", "M", 3, 5)])
    result = ib.replan(shop, old, 2, "cpsat", objective="flow-time")
    assert (result.status, result.value, result.lower_bound) == ("optimal", 3, 3)


def test_an_operation_of_no_time_does_not_slip_into_the_past():
    steps = [ib.Operation("a", {"M": 3}, []), ib.Operation("z", {"N": 0, "M": 1}, [])]
    old = ib.Schedule([("A", "a", "M", 0, 3), ("A", "z", "M", 3, 4)])
    result = ib.replan(ib.Instance("i", [ib.Job("A", steps)], assembly=True), old, 2, "cpsat")
    assert (result.value, sorted(entry.start for entry in result.schedule)) == (3, [0, 2])


def test_finished_work_is_not_done_again_because_another_job_is_cancelled():
    jobs = [job("A", {"M": 2}, {"N": 4}), job("C", {"M": 1})]
    with pytest.raises(ib.InputError, match="if a cancelled job ran before it"):
        ib.replan(ib.Instance("i", jobs, setups={"M": {"A": {"C": 9}}}), OLD, 20, "greedy")


OLD = ib.Schedule(
    [("A", "0", "M", 0, 2), ("A", "1", "N", 2, 6), ("B", "0", "M", 2, 5), ("C", "0", "M", 5, 6)]
)


def test_the_command_says_what_the_news_changed(cli):
    jobs = [job("A", {"M": 2}, {"N": 4}, due=8), job("B", {"M": 3}), job("D", {"M": 1})]
    ib.save(shop := ib.Instance("i", jobs, downtime={"N": [(3, 7)]}), "now.json")
    ib.save_schedule(shop, OLD, "old.csv")
    words = "replan", "now.json", "old.csv", "--now", "3.5", "--method", "cpsat"
    status, output, _ = cli(*words, "--json", "--save", "new.csv")
    changes = json.loads(output)["changes"]
    assert (status, changes["kept"], changes["became_late"]) == (0, 2, {"A": 3})
    assert (changes["new_jobs"], changes["cancelled_jobs"]) == (["D"], ["C"])
    assert [(m["job"], m["to"]["start"], m["again"]) for m in changes["moved"]] == [("A", 7, True)]
    assert cli("check", "now.json", "new.csv")[0] == 0
    assert "A by 3" in cli(*words)[1]


@pytest.mark.parametrize(
    ("jobs", "now", "complaint"),
    [
        ([job("A", {"O": 2}, {"N": 4})], 1, "has started on machine 'M', which the instance no"),
        ([job("A", {"M": 3}, {"N": 4})], 3, "what has started cannot be kept: precedence"),
        ([job("B", {"M": 3})], "2027-01-05", "is a date, but the instance has none"),
        ([job("B", {"M": 3})], -1, "before the plan begins"),
    ],
)
def test_a_past_that_does_not_fit_is_an_error(jobs, now, complaint):
    with pytest.raises(ib.InputError, match=complaint):
        ib.replan(ib.Instance("i", jobs), OLD, now, "greedy")


@pytest.mark.slow
@LOCAL_SEARCH
def test_a_second_objective_is_improved_where_cpsat_cannot_help():
    shop = generate(Recipe(40, 10, 4, due=60, setups=0.3, shifts=True), 0, "g")
    first = ib.solve(shop, "greedy", objective="tardiness")
    both = ib.solve(shop, "greedy", objective="tardiness", then="makespan", time_limit=3)
    assert both.value <= first.value
    assert both.makespan < first.makespan


@pytest.mark.slow
@LOCAL_SEARCH
def test_a_second_objective_never_worsens_the_first(cli):
    shop = ib.Instance("i", [job("A", {"M": 5}, due=5), job("B", {"M": 3}), job("C", {"M": 1})])
    start = ib.Schedule([("A", "0", "M", 0, 5), ("B", "0", "M", 5, 8), ("C", "0", "M", 8, 9)])
    result = ib.solve(shop, "cpsat", objective="tardiness", then="flow-time", start=start)
    assert (result.status, result.value) == ("optimal", 0)
    assert ib.evaluate(shop, result.schedule)["flow-time"] == 5 + 6 + 9
    ib.save(shop, "i.json")
    output = cli("solve", "i.json", "--objective=tardiness", "--then=flow-time", "--json")[1]
    assert json.loads(output)["values"]["flow-time"] == 20
    assert json.loads(output)["notes"]["then"] == "flow-time, proven best"
