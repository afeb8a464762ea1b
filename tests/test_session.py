import importlib
import json
import re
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


MODULE = """import threading
LOCK, TRIES = threading.Lock(), 1
class Settings:
    tries = 1
def solve(task):
    task.count_evaluations(TRIES * Settings.tries)
def locking(task):
    with LOCK:
        solve(task)
"""


def test_a_variable_changed_in_an_imported_module_reaches_the_workers(cli, monkeypatch, tmp_path):
    (tmp_path / "own_settings.py").write_text(MODULE)
    monkeypatch.syspath_prepend(tmp_path)
    own = importlib.import_module("own_settings")
    monkeypatch.setitem(sys.modules, "own_settings", own)
    methods = [own.solve, own.locking]
    assert ib.run("prob1-1", methods, jobs=1)["evaluations"].tolist() == [1, 1]
    own.TRIES, own.Settings.tries = 20, 3
    changed, unsendable = ib.run("prob1-1", methods, jobs=1).itertuples()
    assert (changed.evaluations, changed.reason) == (60, None)
    assert (unsendable.status, "differ from their files" in unsendable.reason) == ("error", True)


def test_a_method_that_overdraws_its_evaluations_is_named_in_the_finding(cli):
    def greedy_for_more(task):
        return ib.solve(task.instance, "random", evaluations=1500).schedule

    def crashing(task):
        task.report(ib.solve(task.instance, "greedy").schedule)
        raise ValueError("no more")

    runs = ib.run("prob2-2", [greedy_for_more, crashing], evaluations=10, out="o", jobs=1)
    assert runs["flag"].tolist() == ["over budget", ""]
    assert re.search(r"no more \((in crashing|test_session.py), line", runs.at[1, "reason"])
    findings = cli("report", "o", "--figures=0")[1]
    assert (
        "unequal budgets (greedy_for_more made up to 1,500 evaluations where it had 10)" in findings
    )
    assert re.search(r"crashing \S+ \(with 1 failed run\)", findings)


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


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"parameters": [1]}, "a dict from names"),
        ({"parameters": {"t": {(1, 2): 3}}}, "'t' cannot be sent and stored"),
        ({"parameters": {"t": lambda: 3}}, "'t' cannot be sent and stored"),
        ({"objective": 3}, "a name or a list of names"),
        ({"out": 3}, "by its path"),
        ({"jobs": 1.5}, "a whole number"),
    ],
)
def test_bad_keywords_are_input_errors(keywords, message):
    with pytest.raises(ib.InputError, match=message):
        ib.run("prob1-1", lambda task: None, **keywords)
