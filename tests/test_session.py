import importlib
import json
import re
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

import ippsbench as ib
from support.commands import EXAMPLES, ROOT

SCRIPT = """
import numpy as np
import ippsbench as ib
import ippsbench.session

ROWS, ippsbench.session._FIGURES = {rows}, 0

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


@pytest.mark.slow
def test_a_script_without_a_guard_resumes_until_what_its_function_uses_changes(cli):
    assert not run_script(20, "study.py")
    assert run_script(20, "study.py", prefix="# moved down\n")
    assert not run_script(30, "study.py")


@pytest.mark.slow
def test_a_function_defined_in_ipython(cli, monkeypatch):
    pytest.importorskip("IPython")
    monkeypatch.setenv("IPYTHONDIR", str(Path("profile").absolute()))
    assert not run_script(20, "-m", "IPython", "--no-banner", "-c", SCRIPT.format(rows=20))


@pytest.mark.slow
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


MODULE = """import functools, threading
from concurrent.futures import ProcessPoolExecutor
import numpy as np
LOCK, RNG, MISSING, TRIES, UNNAMED = threading.Lock(), np.random.default_rng(), object(), 1, 1
class Settings:
    tries = 1
@functools.cache
def tries(given=MISSING):
    assert given is MISSING
    return TRIES * Settings.tries
def solve(task):
    with LOCK, ProcessPoolExecutor(1, __import__("multiprocessing").get_context("fork")) as pool:
        task.count_evaluations(pool.submit(tries).result())
    task.note("drawn", RNG.random())
"""


@pytest.fixture
def own(cli, monkeypatch, tmp_path):
    (tmp_path / "own_settings.py").write_text(MODULE)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr("ippsbench.session._FIGURES", 0)
    yield importlib.import_module("own_settings")
    del sys.modules["own_settings"]


@pytest.mark.slow
def test_a_variable_changed_in_an_imported_module_reaches_the_workers(own):
    methods = {"named": own.solve, "passed": lambda t: t.count_evaluations(vars(own)["UNNAMED"])}
    assert ib.run("prob1-1", methods, jobs=1, out="o")["evaluations"].tolist() == [1, 1]
    own.TRIES, own.Settings.tries, own.UNNAMED = 20, 3, 7
    runs = ib.run("prob1-1", methods, jobs=1, out="o", seeds=2)
    assert runs["evaluations"].tolist() == [60, 7, 60, 7], runs["reason"].tolist()
    assert runs.at[0, "notes"] != runs.at[2, "notes"]


def test_a_module_that_was_edited_but_not_reloaded_runs_as_its_file_has_it(own):
    edited = MODULE.replace("1, 1", "50, 1").replace("result())", "result() + 1)")
    Path(own.__file__).write_text(edited)
    with pytest.warns(UserWarning, match="edited but not reloaded"):
        assert ib.run("prob1-1", own.solve)["evaluations"].tolist() == [51]


@pytest.mark.slow
def test_a_script_may_seed_the_global_generator_and_cache_its_helpers(cli):
    Path("study.py").write_text(
        "import functools, ippsbench as ib\n"
        "from numpy.random import randint, seed\n"
        "@functools.cache\n"
        "def depth(n): return n and 1 + depth(n - 1)\n"
        "def mine(task): seed(task.seed); task.count_evaluations(depth(2) + randint(1000))\n"
        "print(ib.run('prob1-1', mine, seeds=2)['evaluations'].tolist())"
    )
    done = subprocess.run([sys.executable, "study.py"], capture_output=True, text=True, check=True)
    assert json.loads(done.stdout) == [2 + np.random.RandomState(n).randint(1000) for n in (0, 1)]


@pytest.mark.slow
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
    assert "than allowed (greedy_for_more made up to 1,500 evaluations where it had 10)" in findings
    assert "for crashing (with 1 failed run)" in findings
    assert "ok, but over budget" in cli("compare", "o", "o")[1]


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
