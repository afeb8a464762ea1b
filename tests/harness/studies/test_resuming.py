"""Nothing is lost, with real signals."""

import json
import os
import resource
import signal
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from ippsbench.records.store import open_store
from support.commands import is_running, logged, method_file, results, start, wait_until
from support.marks import slow

pytestmark = pytest.mark.usefixtures("results_only")

WORDS = "run", "prob1-1", "--methods=own.py", "--out=o", "--figures=0", "--jobs=1"
STALLS_AT_SEED_3 = """log(task.seed)
task.report(plain)
if task.seed == 3 and not os.path.exists('go'):
    child = subprocess.Popen([sys.executable, '-c', 'import time; time.sleep(600)'])
    open('stalled', 'w').close()
    10 ** 10 ** 10"""


@pytest.fixture(autouse=True)
def run_log(tmp_path, monkeypatch):
    monkeypatch.setenv("RUN_LOG", str(tmp_path / "log"))


def stalled(*words):
    method_file("own.py", STALLS_AT_SEED_3)
    process = start(*words, "--time-limit=600")
    wait_until(Path("stalled").exists)
    return process, [child.pid for child in psutil.Process(process.pid).children(recursive=True)]


@pytest.mark.parametrize(
    ("number", "status"),
    [(signal.SIGINT, 130), slow(signal.SIGTERM, 130), slow(signal.SIGKILL, -9)],
)
def test_a_signal_loses_and_repeats_nothing_and_leaves_no_process(cli, number, status):
    process, family = stalled(*WORDS, "--seeds=6")
    with open_store(Path("o")) as store:
        wait_until(lambda: len(store.statuses()) == 3)
    os.killpg(process.pid, number)
    assert "Traceback" not in process.communicate()[1]
    assert process.returncode == status
    wait_until(lambda: not any(map(is_running, family)))
    Path("go").touch()
    assert cli(*WORDS, "--seeds=6", "--time-limit=600")[0] == 0
    assert logged("log") == ["0", "1", "2", "3", "3", "4", "5"]
    assert [row["seed"] for row in results("o")] == list("012345")


@pytest.mark.slow
@pytest.mark.parametrize("lag", [0.2, 1.5])
def test_a_signal_that_reaches_the_workers_first_leaves_no_error(cli, lag):
    process, family = stalled(*WORDS, "--seeds=5")
    for pid in reversed(family):
        with suppress(ProcessLookupError):
            os.kill(pid, signal.SIGTERM)
    time.sleep(lag)
    process.terminate()
    process.communicate()
    assert process.returncode == 130
    with open_store(Path("o")) as store:
        assert list(store.statuses().values()) == ["feasible"] * 3
    Path("go").touch()
    assert cli(*WORDS, "--seeds=5", "--time-limit=600")[0] == 0
    assert [row["status"] for row in results("o")] == ["feasible"] * 5


@pytest.mark.slow
@pytest.mark.parametrize(("number", "attempts"), [(signal.SIGTERM, 3), (signal.SIGSEGV, 1)])
def test_only_a_stored_termination_is_made_again(cli, number, attempts):
    method_file("own.py", f"log(0)\nos.path.exists('go') or os.kill(os.getpid(), {number:d})")
    assert cli(*WORDS)[0] == 1
    Path("go").touch()
    assert (cli(*WORDS)[0], len(logged("log"))) == (attempts == 1, attempts)


def test_ctrl_c_in_solve_prints_the_best_schedule_so_far(cli):
    process, family = stalled("solve", "prob1-1", "--method=own.py", "--seed=3", "--json")
    os.killpg(process.pid, signal.SIGINT)
    result = json.loads(process.communicate()[0])
    assert (process.returncode, result["status"], len(result["schedule"])) == (
        130,
        "interrupted",
        13,
    )
    wait_until(lambda: not any(map(is_running, family)))


@pytest.mark.slow
def test_a_second_writer_is_refused(cli):
    process, _ = stalled(*WORDS, "--seeds=6")
    status, _, errors = cli(*WORDS)
    process.terminate()
    process.communicate()
    assert status == 2
    assert "another ippsbench is writing" in errors


@pytest.mark.slow
def test_a_full_disk_stops_cleanly_and_resumes(cli):
    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    method_file("own.py", "log(task.seed)\nreturn plain")
    process = start(*WORDS, "--seeds=100", preexec_fn=small_disk)
    errors = process.communicate()[1]
    assert process.returncode == 2
    assert "If the disk is full" in errors
    with open_store(Path("o")) as store:
        kept = [str(run.fields["seed"]) for run in store.runs()]
    assert 0 < len(kept) < 100
    assert cli(*WORDS, "--seeds=100")[0] == 0
    assert len(results("o")) == 100
    assert all(logged("log").count(seed) == 1 for seed in kept)


@pytest.mark.parametrize(
    "change", ["nothing", "code", *map(slow, ["instance", "parameter", "budget", "fresh"])]
)
def test_a_stale_record_is_never_reused(cli, change):
    Path("shop.csv").write_text("job,operation,machine,time\nA,1,M,3\n")
    method_file("own.py", "log(task.seed)\nreturn plain")
    words = ["run", "shop.csv", *WORDS[2:]]
    cli(*words)
    if change == "instance":
        Path("shop.csv").write_text("job,operation,machine,time\nA,1,M,4\n")
    if change == "code":
        method_file("own.py", "log(task.seed)\ntask.report(plain)")
    extra = {"parameter": ["--param=x=1"], "budget": ["--time-limit=7"], "fresh": ["--fresh"]}
    cli(*words, *extra.get(change, []))
    assert len(logged("log")) == (1 if change == "nothing" else 2)
    assert [row["makespan"] for row in results("o")] == ["4" if change == "instance" else "3"]
    cli("report", "o", "--all", "--figures=0")
    assert len(results("o")) == (1 if change in ("nothing", "fresh") else 2)
