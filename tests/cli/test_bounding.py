import json
from pathlib import Path

import pytest

import ippsbench as ib
from support.marks import LOCAL_SEARCH

JOBS = [ib.Job(name, [ib.Operation("1", {"M": 25})]) for name in "ABC"]
CERTIFICATE = {
    "version": 1,
    "objective": "flow-time",
    "lower_bound": 15,
    "prices": {"M": [2] * 25 + [1] * 25},
}


@pytest.fixture(autouse=True)
def shop(cli):
    ib.save(ib.Instance("queue", JOBS, decimals=1), "shop.json")


def check(cli, **changes):
    Path("proof.json").write_text(json.dumps(CERTIFICATE | changes))
    return cli("check", "shop.json", "proof.json")


@LOCAL_SEARCH
@pytest.mark.parametrize(
    ("objective", "least", "most"),
    [("flow-time", 14, 15), ("makespan", 7.5, 7.5), ("workload", 7.5, 7.5)],
)
def test_a_saved_bound_is_accepted_and_a_higher_one_is_not(cli, objective, least, most):
    words = f"--objective={objective}", "--save=proof.json", "--json"
    status, output, _ = cli("bound", "shop.json", *words)
    assert status == 0
    assert least <= json.loads(output)["lower_bound"] <= most
    saved = json.loads(Path("proof.json").read_text())
    assert saved["lower_bound"] == json.loads(output)["lower_bound"]
    assert check(cli, **saved)[0] == 0
    assert check(cli, **saved | {"lower_bound": saved["lower_bound"] + 0.01})[0] == 1


def test_a_verdict_says_what_is_stated_and_what_is_proven(cli):
    valid = "valid: no schedule has a flow-time below 15; the prices prove 15\n"
    assert check(cli)[:2] == (0, valid)
    status, output, _ = check(cli, prices={})
    assert status == 1
    assert output.startswith("invalid: it states that no schedule has a flow-time below 15, but")


def test_a_certificate_of_another_shop_is_judged_on_this_one(cli):
    ib.save(ib.Instance("queue", JOBS[:2], decimals=1), "shop.json")
    assert check(cli)[0] == 1


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"prices": {"M": [1, -1]}}, "price 2 must be a whole number from 0"),
        ({"prices": {"M": [0.5]}}, "price 1 must be a whole number"),
        ({"prices": {"M": [True]}}, "price 1 must be a whole number"),
        ({"prices": {"N": [1]}}, "machine 'N'"),
        ({"prices": []}, "'prices'"),
        ({"period": 0}, "'period' must be a whole number from 1"),
        ({"period": 10**30}, "priced ticks"),
        ({"scale": -1}, "'scale' must be a whole number from 1"),
        ({"enumerated": ["Z"]}, "job 'Z'"),
        ({"objective": "speed"}, "objective 'speed'"),
        ({"lower_bound": "high"}, "'lower_bound'"),
        ({"version": 2}, "version"),
        ({"prices": None}, "'prices'"),
        ({"periods": 2}, "'periods'"),
    ],
)
def test_a_faulty_certificate_gets_a_one_line_error(cli, changes, cause):
    status, _, errors = check(cli, **changes)
    assert (status, errors.count("\n")) == (2, 1)
    assert "proof.json" in errors
    assert cause in errors


@pytest.mark.parametrize(("name", "cause"), [("proof.csv", ".json"), ("shop.json", "shop.json")])
def test_a_bad_output_is_refused_before_the_search(cli, name, cause):
    before = Path("shop.json").read_text()
    status, output, errors = cli("bound", "shop.json", "--save", name)
    assert (status, output, Path("shop.json").read_text()) == (2, "", before)
    assert cause in errors


def test_whole_numbers_may_be_written_with_a_point(cli):
    prices = {"M": list(map(float, CERTIFICATE["prices"]["M"]))}
    assert check(cli, prices=prices, period=1.0, scale=1.0)[0] == 0


@pytest.mark.parametrize("stated", ["1e-999999999", "1e999999999"])
def test_an_extreme_exponent_is_refused(cli, stated):
    Path("proof.json").write_text(json.dumps(CERTIFICATE).replace(": 15,", f": {stated},"))
    status, _, errors = cli("check", "shop.json", "proof.json")
    assert (status, "too large or too close to 0" in errors) == (2, True)
