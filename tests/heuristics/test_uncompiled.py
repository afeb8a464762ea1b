"""The searches that are slow to compile, run as plain Python. Slow tests run them compiled."""

import json
from pathlib import Path

import pytest

import ippsbench as ib
from ippsbench.harness.workers import worker_process
from support.agreement import in_users_unit
from support.commands import results
from support.fronts import true_front
from support.instances import brute_force

JOBS = [
    ib.Job(name, [ib.Operation("1", {"M": 2, "N": 3})], due=due, release=release)
    for name, due, release in (("A", 9, 0), ("B", 2, 0), ("C", 4, 1))
]
SHOP = ib.Instance("shop", JOBS, setups={"M": {"B": {"C": 2}}}, downtime={"N": [(4, 6)]})


@pytest.fixture(autouse=True)
def uncompiled_workers(cli, monkeypatch):
    """Only the workers' environment changes, as Numba here would notice a change of its own."""
    variables = {"NUMBA_DISABLE_JIT": "1"}
    monkeypatch.setattr(worker_process, "thread_limits", lambda threads: variables)
    ib.save(SHOP, "shop.json")


@pytest.mark.usefixtures("results_only")
def test_ipplega_and_the_due_date_rules_solve_a_full_shop(cli):
    words = "--methods=ipplega,edd,atc", "--objective=flow-time", "--param=population=10"
    budget = "--evaluations=200", "--time-limit=600", "--jobs=1"
    assert cli("run", "shop.json", *words, *budget, "--out=o")[0] == 0
    evolved, *dispatched = (float(row["value"]) for row in results("o"))
    assert in_users_unit(SHOP, brute_force(SHOP, "flow-time")) == evolved <= min(dispatched)


@pytest.mark.usefixtures("results_only")
def test_each_kind_of_search_solves_a_shop_with_workers_and_a_vehicle(cli):
    path = Path(__file__).parents[2] / "docs" / "examples" / "workshop.csv"
    methods = "--methods=ipplega,memetic,annealing,least-waste", "--param=population=10"
    budget = "--evaluations=300", "--time-limit=600", "--jobs=1"
    assert cli("run", path, "--vehicles=1", *methods, *budget, "--out=o")[0] == 0
    evolved, *others = (float(row["value"]) for row in results("o"))
    assert brute_force(ib.load(path, vehicles=1)) == evolved <= min(others)


def test_hybrid_finds_the_true_front(cli):
    names = ["flow-time", "workload"]
    words = f"--objectives={','.join(names)}", "--method=hybrid", "--time-limit=60", "--json"
    front = json.loads(cli("front", "shop.json", *words, "--evaluations=100000")[1])
    assert [tuple(point["values"]) for point in front["points"]] == true_front(SHOP, names)
