import json
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import ippsbench as ib
from support.commands import EXAMPLES, ROOT

SCRIPT = """
import numpy as np
import ippsbench as ib

ROWS = {rows}

class Sampler:
    def draw(self, task):
        decoder = ib.Decoder(task.instance)
        keys = np.random.default_rng(task.seed).random((ROWS, decoder.size))
        return decoder.schedule(keys[decoder.evaluate(keys).argmin()])

def mine(task):
    return Sampler().draw(task) if task.objective in {{"makespan", "cost", "workload"}} else None

runs = ib.run("prob2-2", mine, out="o")
print(runs["method"].tolist(), runs["evaluations"].tolist(), runs["notes"].tolist())
"""


def run_script(rows, *program, prefix=""):
    Path("study.py").write_text(prefix + SCRIPT.format(rows=rows))
    done = subprocess.run([sys.executable, *program], capture_output=True, text=True, check=True)
    assert f"['mine'] [{rows}.0] [{{'evaluations': 'counted by the harness'}}]" in done.stdout
    return "already stored" in done.stderr


def test_a_script_without_a_guard_resumes_until_what_its_function_uses_changes(cli):
    assert not run_script(20, "study.py")
    assert run_script(20, "study.py", prefix="# moved down\n")
    assert not run_script(30, "study.py")


def test_a_function_defined_in_ipython(cli, monkeypatch):
    pytest.importorskip("IPython")
    monkeypatch.setenv("IPYTHONDIR", str(Path("profile").absolute()))
    assert not run_script(20, "-m", "IPython", "--no-banner", "-c", SCRIPT.format(rows=20))


def test_a_study_is_returned_read_back_and_gives_its_schedules(cli):
    shop = ib.load(EXAMPLES / "shop.json")
    methods = {"quick": "greedy", "own": EXAMPLES / "evolution.py"}
    runs = ib.run([shop, "prob1-1"], methods, seeds=range(2), evaluations=120, out="o")
    assert (len(runs), set(runs["method"])) == (8, {"quick", "own"})
    assert ib.read_results("o").equals(runs)
    run = ib.read_results("o", schedules=True).query("method == 'own' and seed == 1").iloc[0]
    assert ib.evaluate(shop, run["schedule"])["makespan"] == run["makespan"]

    assert "choose with --instance" in cli("schedule", "o")[2]
    words = "schedule", "o", "--instance", shop.name, "--method=own", "--seed=1"
    assert json.loads(cli(*words)[1])["makespan"] == run["makespan"]
    assert cli(*words, "--save=plan.csv")[0] == 0
    assert set(ib.load_schedule(shop, "plan.csv")) == set(run["schedule"])


def test_results_are_read_where_only_the_table_is_kept():
    runs = ib.read_results(ROOT / ".ci/baseline")
    assert runs["makespan"].notna().all()
    with pytest.raises(ib.InputError, match="holds no runs"):
        ib.read_results(ROOT / ".ci/baseline", schedules=True)


def test_bad_requests_are_refused_before_any_run():
    lock = threading.Lock()
    with pytest.raises(ib.InputError, match="cannot be sent to a worker"):
        ib.run("prob1-1", lambda task: lock.locked())
    with pytest.raises(ib.InputError, match="'seeds' takes"):
        ib.run("prob1-1", "greedy", seeds=0)
    with pytest.raises(ib.InputError, match="a target is"):
        ib.run([3], "greedy")
