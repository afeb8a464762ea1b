import json
from pathlib import Path

import pytest

from ippsbench.harness.run.request import RunRequest
from ippsbench.harness.workers.local import parallel_runs
from ippsbench.methods.interface import Budget
from ippsbench.processes import available_cores
from ippsbench.records.store import open_store
from support.commands import logged, method_file

pytestmark = pytest.mark.usefixtures("results_only")

WORDS = "run", "prob1-1", "--methods=own.py", "--out=o", "--figures=0", "--jobs=1"


@pytest.fixture(autouse=True)
def run_log(tmp_path, monkeypatch):
    monkeypatch.setenv("RUN_LOG", str(tmp_path / "log"))


def test_workers_stay_warm_and_records_are_complete(cli):
    method_file("own.py", "log(os.getpid())\nreturn plain")
    cli(*WORDS, "--seeds=5")
    assert len(set(logged("log"))) == 1
    with open_store(Path("o")) as store:
        run = store.runs()[0]
        assert store.schedule(run.slot.run).makespan == run.trace[-1][1]
    assert min(run.fields[key] for key in ("seconds", "cpu_seconds", "peak_memory_mb")) > 0
    assert "ortools" in json.loads(run.environment)["versions"]


def test_by_default_the_cores_are_not_oversubscribed():
    cores = available_cores()
    for threads, expected in ((1, cores), (cores, 1)):
        assert (
            parallel_runs([RunRequest(None, None, Budget(1, threads), 0)] * 999, None) == expected
        )
