"""What `solve` does while the user waits."""

import json
import os
import re
import subprocess
import sys

import pytest

from ippsbench_heuristics.tabu.iteration import search
from support.commands import method_file, start


@pytest.mark.slow
def test_a_small_shop_is_proved_before_the_search_is_compiled(tmp_path):
    process = start(
        "solve", "prob2-1", "--json", env=os.environ | {"IPPSBENCH_CACHE": str(tmp_path)}
    )
    result = json.loads(process.communicate()[0])
    assert process.returncode == 0
    assert (result["method"], result["status"], result["makespan"]) == ("hybrid", "optimal", 26)
    assert result["notes"]["answered_by"].startswith("cpsat")
    assert not list(tmp_path.rglob(f"*.{search.__name__}-*"))


@pytest.mark.slow
def test_progress_shows_on_a_terminal_only(tmp_path, cli):
    pty = pytest.importorskip("pty")
    slow = method_file(tmp_path / "slow.py", "task.report(plain)\ntime.sleep(1.6)")
    words = "solve", "prob2-1", "--method", str(slow)
    screen, device = pty.openpty()
    pytest.importorskip("termios").tcsetwinsize(device, (24, 80))
    command = [sys.executable, "-m", "ippsbench", *words]
    subprocess.run(command, stderr=device, stdout=subprocess.DEVNULL, check=True)
    shown = os.read(screen, 10_000).decode()
    assert re.search(r"1\.\d of 10 s, makespan \d+, bound \d+, gap \d+\.\d\d%", shown)
    assert "gap" not in cli(*words)[2]
