import json
import os
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from support.commands import is_running, logged, method_file, results, start, wait_until

pytestmark = pytest.mark.usefixtures("results_only")

pytest.importorskip("distributed", reason="the extra 'dask' is not installed")


@pytest.fixture
def cluster(tmp_path):
    """A real scheduler and two workers on loopback, in a folder and cache of their own."""
    home = tmp_path / "remote"
    home.mkdir()
    environment = os.environ | {"RUN_LOG": str(tmp_path / "log"), "IPPSBENCH_CACHE": str(home)}
    processes = []

    def launch(module, *words):
        command = [sys.executable, "-m", f"distributed.cli.{module}", "--host=127.0.0.1", *words]
        command += ["--no-dashboard", "--dashboard-address=127.0.0.1:0"]
        processes.append(
            subprocess.Popen(command, cwd=home, env=environment, stderr=subprocess.DEVNULL)
        )

    try:
        launch("dask_scheduler", "--port=0", "--scheduler-file=s.json")
        wait_until(lambda: (home / "s.json").exists() and "}" in (home / "s.json").read_text())
        address = json.loads((home / "s.json").read_text())["address"]
        for _ in range(2):
            launch("dask_worker", address, "--nthreads=1", "--no-nanny")
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.mark.slow
def test_a_study_survives_losing_a_worker_and_needs_no_shared_disk(cli, cluster, tmp_path):
    address, workers = cluster
    wait = f"while not os.path.exists({str(tmp_path / 'go')!r}): time.sleep(0.02)"
    method_file("own.py", f"log(os.getpid())\n{wait}\nreturn plain")
    Path("shop.csv").write_text("job,operation,machine,time\nA,1,M,3\n")
    words = "--methods=own.py", "--seeds=30", "--time-limit=600", "--out=o", "--figures=0"
    process = start("run", "shop.csv", *words, "--scheduler", address)
    wait_until(lambda: len(logged("log")) == 2)
    Path("own.py").unlink()
    Path("shop.csv").unlink()
    workers[0].kill()
    wait_until(lambda: sum(is_running(int(pid)) for pid in logged("log")) == 1)
    Path("go").touch()
    errors = process.communicate()[1]
    assert process.returncode == 0, errors
    assert [(row["seed"], row["status"]) for row in results("o")] == [
        (str(s), "optimal") for s in range(30)
    ]
    assert len(logged("log")) == 31


@pytest.mark.slow
def test_an_interrupted_client_leaves_no_solver_running(cli, cluster):
    method_file("own.py", "log(os.getpid())\ntime.sleep(600)")
    words = "--methods=own.py", "--time-limit=600", "--out=o", "--scheduler", cluster[0]
    process = start("run", "prob1-1", *words)
    wait_until(lambda: logged("log"))
    process.terminate()
    process.communicate()
    assert process.returncode == 130
    wait_until(lambda: not is_running(int(logged("log")[0])))


def test_an_unreachable_scheduler_is_one_line(cli, monkeypatch):
    monkeypatch.setattr("ippsbench.harness.workers.cluster._CONNECT_SECONDS", 0.3)
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unheard.getsockname()[1]}"
        status, _, errors = cli(
            "run", "prob1-1", "--methods=greedy", "--out=o", "--scheduler", address
        )
    assert status == 2
    assert errors.splitlines()[-1].startswith("error: cannot reach the Dask scheduler")
