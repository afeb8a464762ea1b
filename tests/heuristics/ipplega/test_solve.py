import json
import os
import statistics
import subprocess
import sys
from pathlib import Path

import pytest

from ippsbench import load, solve
from ippsbench_heuristics.ipplega.parameters import IpplegaParameters
from support.searches import populated


@pytest.mark.parametrize(("replacement", "loses"), [("generational", True), ("parent", False)])
def test_only_generational_replacement_can_lose_the_best(replacement, loses):
    parameters = IpplegaParameters(10, chromosomal_memory=False, replacement=replacement)
    search = populated(load("prob2-3"), parameters)
    lost = []
    for _ in range(20):
        search.advance(20, 10**6)
        lost.append(search.evolution.even.value.min() > search.value)
    assert any(lost) == loses


@pytest.mark.slow
def test_the_default_population_is_said_not_to_be_the_papers(cli):
    assert "not the paper's" in cli("list", "ipplega")[1]
    assert "not the paper's" in solve(load("prob1-1"), "ga", evaluations=9).notes["population"]
    cli("run", "prob1-1", "--methods=ipplega", "--evaluations=9", "--out=o", "--figures=0")
    assert "not the paper's" in Path("o/index.md").read_text()
    assert run().notes == {}


def run(seed=0, **parameters):
    parameters = {"population": 30} | parameters
    return solve(load("prob2-3"), "ipplega", seed=seed, evaluations=3000, parameters=parameters)


def test_a_seed_and_a_budget_fix_the_schedule():
    assert run(3).schedule == run(3).schedule != run(4).schedule
    assert run().evaluations == 3000


@pytest.mark.parametrize(
    "change",
    [
        *({part: False} for part in ("chromosomal_memory", "operational_memory", "seeding")),
        {"active_decoding": False},
        {"replacement": "parent"},
        {"probes": 1},
        {"recall_every": 7},
        {"operational_scope": "best"},
    ],
)
def test_each_switch_changes_the_search(change):
    assert run(**change).schedule != run().schedule


def test_ga_is_the_preset_without_memories_and_seeding():
    plain = solve(load("prob2-3"), "ga", evaluations=3000, parameters={"population": 30})
    switched = run(chromosomal_memory=False, operational_memory=False, seeding=False)
    assert plain.schedule == switched.schedule


@pytest.mark.parametrize(("name", "paper"), [("prob1-1", 14), ("prob2-1", 27), ("prob3-1", 33)])
def test_the_median_matches_the_paper(name, paper):
    setting = {"population": 50, "generations": 1000}
    runs = [solve(load(name), "ipplega", seed=seed, parameters=setting) for seed in range(10)]
    assert statistics.median(result.makespan for result in runs) <= paper


@pytest.mark.slow
def test_without_compilation_or_a_writable_cache_the_schedule_is_the_same(tmp_path):
    (tmp_path / "file").touch()
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1", "IPPSBENCH_CACHE": str(tmp_path / "file")}
    words = ["solve", "prob2-1", "--method=ipplega", "--evaluations=300", "--param=population=20"]
    output = subprocess.check_output(
        [sys.executable, "-m", "ippsbench", *words, "--json"], env=environment
    )
    compiled = solve(load("prob2-1"), "ipplega", evaluations=300, parameters={"population": 20})
    assert json.loads(output)["schedule"] == compiled.to_dict()["schedule"]
