"""Running the real program, and reading what it leaves behind."""

import csv
import subprocess
import sys
import time
from pathlib import Path

import psutil

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "docs" / "examples"


def start(*words, **options):
    command = [sys.executable, "-m", "ippsbench", *map(str, words)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen(command, start_new_session=True, **pipes, **options)


def results(folder):
    with Path(folder, "results.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.02)


def is_running(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def method_file(path, body):
    """A user's method. In its body, `plain` is a valid schedule and `log` notes the run."""
    Path(path).write_text(
        "import os, subprocess, sys, time\n"
        "import ippsbench\n\n"
        "def log(text):\n"
        "    with open(os.environ['RUN_LOG'], 'a') as file:\n"
        "        file.write(f'{text}\\n')\n\n"
        "def solve(task):\n"
        "    plain = ippsbench.solve(task.instance, 'greedy').schedule\n"
        + "".join(f"    {line}\n" for line in body.splitlines())
    )
    return path


def logged(path):
    return Path(path).read_text().split() if Path(path).exists() else []
