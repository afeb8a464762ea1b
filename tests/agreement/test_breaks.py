"""With breaks, brute force and CP-SAT agree, and no search or bound says anything untrue."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

import ippsbench as ib
from ippsbench.bounds import simple_bounds
from ippsbench.problem.fingerprint import fingerprint
from ippsbench.problem.generate import Recipe, generate
from ippsbench.problem.objectives import OBJECTIVES, Objective
from ippsbench.problem.rules.breaks import Calendars
from support.agreement import EXACT, HEURISTIC, attempt, in_users_unit, true_optimum, untruth
from support.instances import worked_until, works
from support.marks import GENETIC, LOCAL_SEARCH, slow
from support.wild import disguised, wild_shift_shops

OBJECTIVE = st.sampled_from(["makespan"] * 3 + list(OBJECTIVES))
SHOPS = wild_shift_shops(most_nodes=4)


def job(name, *options, pauses=True, **dates):
    steps = [ib.Operation(str(n), own, pauses=pauses) for n, own in enumerate(options)]
    return ib.Job(name, steps, **dates)


def in_shifts(*jobs, **rules):
    """M works from 0 to 8 of every 24."""
    return ib.Instance("i", jobs, repeating_breaks={"M": [(8, 24)]}, break_period=24, **rules)


@pytest.mark.parametrize(("method", "parameters"), [EXACT[0], slow(*EXACT[3]), slow("hybrid", {})])
@settings(max_examples=25)
@seed(0)
@given(shop=SHOPS, objective=OBJECTIVE)
def test_exact_methods_prove_the_optimum(method, parameters, shop, objective):
    result = attempt(shop, method, parameters, objective=objective)
    best = in_users_unit(shop, true_optimum(shop, objective))
    assert (result.status, result.value) == ("optimal", best), result.reason


@pytest.mark.parametrize(
    ("method", "parameters"), [case if case[0] == "greedy" else slow(*case) for case in HEURISTIC]
)
@settings(max_examples=25)
@seed(0)
@given(shop=SHOPS, objective=OBJECTIVE)
def test_no_heuristic_or_bound_says_anything_untrue(method, parameters, shop, objective):
    result = attempt(shop, method, parameters, 2, objective)
    assert untruth(result, true_optimum(shop, objective)) is None
    assert result.schedule is not None


@given(SHOPS, st.integers(0, 500), st.integers(1, 60))
def test_a_calendar_agrees_with_counting_ticks(shop, moment, time):
    machine = next(m for op in shop.jobs[0].operations for m in op.options)
    calendar = Calendars(shop).of(machine, downtime=False)
    end = worked_until(shop, [machine], moment, time)
    assert calendar.run(moment, time) == (worked_until(shop, [machine], moment, 1) - 1, end)
    assert calendar.after(moment, time) == end
    assert calendar.worked_by(moment) == sum(works(shop, [machine], t) for t in range(moment))


@pytest.mark.parametrize(
    ("row", "pauses", "downtime", "rule"),
    [
        ((6, 26), True, [], None),
        ((4, 8), False, [], None),
        ((24 * 10**9 + 6, 24 * 10**9 + 26), True, [], None),
        ((6, 10), True, [], "duration"),
        ((4, 24), True, [], "duration"),
        ((8, 28), True, [], "break"),
        ((6, 26), False, [], "pause"),
        ((6, 26), True, [(12, 13)], "downtime"),
    ],
)
def test_the_checker_knows_the_rule(row, pauses, downtime, rule):
    shop = in_shifts(job("A", {"M": 4}, pauses=pauses), downtime={"M": downtime})
    found = ib.check(shop, ib.Schedule([("A", "0", "M", *row)]))
    assert [violation.rule for violation in found] == [rule] * bool(rule)


def test_a_set_up_counts_only_working_time_and_a_load_only_work():
    shop = in_shifts(job("A", {"M": 7}), job("B", {"M": 9}), setups={"M": {"A": {"B": 3}}})
    soon, valid = (
        ib.Schedule([("A", "0", "M", 0, 7), ("B", "0", "M", start, start + 25)])
        for start in (25, 26)
    )
    assert [violation.rule for violation in ib.check(shop, soon)] == ["set-up"]
    assert (ib.check(shop, valid), ib.evaluate(shop, valid)["workload"]) == ([], 16)


def test_the_bounds_count_working_time():
    shop = in_shifts(*(job(name, {"M": 5}) for name in "ABCD"))
    assert simple_bounds(shop.graph)["working time"] == 52
    assert simple_bounds(shop.graph, Objective(shop, "flow-time"))["capacity"] == 5 + 26 + 31 + 52


def test_an_operation_that_fits_no_stretch_is_named():
    with pytest.raises(ib.InputError, match=r"'0' of job 'A' may not pause and takes 9 .* is 8"):
        in_shifts(job("A", {"M": 9}, pauses=False))


@pytest.mark.parametrize("method", ["mip", "mip-tight", lambda task: None])
def test_a_method_that_does_not_know_breaks_is_not_run(method):
    assert ib.solve(in_shifts(job("A", {"M": 9})), method).status == "unsupported"


@given(SHOPS)
def test_json_holds_breaks_and_the_fingerprint_sees_them(tmp_path_factory, shop):
    ib.save(shop, path := tmp_path_factory.getbasetemp() / "breaks.json")
    assert fingerprint(ib.load(path)) == fingerprint(shop)
    assert fingerprint(replace(shop, breaks={}, repeating_breaks={})) != fingerprint(shop)


@pytest.mark.slow
@settings(max_examples=20)
@given(SHOPS)
def test_other_names_give_the_same_optimum(shop):
    assert ib.solve(disguised(shop, 1), "cpsat").value == in_users_unit(shop, true_optimum(shop))


@pytest.mark.slow
@GENETIC
@given(SHOPS)
def test_some_row_of_the_decoder_is_optimal_and_valid(shop):
    decoder, rng = ib.Decoder(shop), np.random.default_rng(0)
    values = decoder.evaluate(keys := rng.random((100_000, decoder.size)))
    assert values.min() == in_users_unit(shop, true_optimum(shop))
    assert ib.check(shop, decoder.schedule(keys[values.argmin()])) == []


@LOCAL_SEARCH
@pytest.mark.parametrize(("objective", "workers"), [("makespan", 0), slow("tardiness", 8)])
def test_the_search_improves_on_greedy_in_a_shop_with_shifts(objective, workers):
    recipe = Recipe(12, 5, 6, due=4, setups=0.3, downtime=0.05, workers=workers, shifts=True)
    shop, terms = generate(recipe, 0, "g"), {"objective": objective, "evaluations": 20_000}
    search, greedy = (ib.solve(shop, method, **terms) for method in ("memetic", "greedy"))
    assert search.lower_bound <= search.value < greedy.value
