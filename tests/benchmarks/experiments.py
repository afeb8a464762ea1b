"""Runs a committed experiment file, and reads its results."""

import subprocess
import sys

from ippsbench.harness.studies.experiment import read_experiment
from ippsbench.reporting.writers.results_csv import read_results


def solve(file):
    """Methods on one thread go first, so that they run side by side. The file then reuses them."""
    command = [sys.executable, "-m", "ippsbench", "run", file, "--out", file.with_suffix("")]
    command.append("--figures=0")
    if single := [m.name for m, terms in read_experiment(file).methods if terms.threads == [1]]:
        _run([*command, "--methods", ",".join(single), "--threads=1"])
    _run(command)


def _run(command):
    """A failed run is a result, but after bad input or Ctrl-C the old results would pass as new."""
    if (status := subprocess.run(command, check=False).returncode) not in (0, 1):
        sys.exit(status)


def runs_of(file):
    return read_results(file.with_suffix("") / "results.csv")
