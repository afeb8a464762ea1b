"""Runs a committed experiment file, reads its results, and writes a benchmark's page."""

import subprocess
import sys
from pathlib import Path

from ippsbench.formats.text.files import write_file
from ippsbench.harness.studies.experiment import read_experiment
from ippsbench.reporting.document import Bullets, Command, Heading, Page
from ippsbench.reporting.writers.markdown import page_markdown
from ippsbench.reporting.writers.results_csv import read_results

BENCHMARKS = Path("reports/benchmarks")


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


def how_it_was_run(command, hardware=(), versions=None):
    """The section that ends every benchmark's page."""
    facts = [f"Hardware: {text}." for text in dict.fromkeys(hardware)]
    if versions:
        facts.append(f"Versions: {', '.join(f'{k} {v}' for k, v in versions.items())}.")
    return [Heading("How it was run"), Command(command), Bullets(facts)]


def write_page(path, title, blocks):
    write_file(BENCHMARKS / path, page_markdown(Page("", title, blocks)))
