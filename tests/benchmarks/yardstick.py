"""Runs the experiments in reports/benchmarks/yardstick, and sums them up in its index.md.

Needs the fetched suites and the extra 'pyjobshop', and resumes if stopped. With --no-solving it
only rewrites the page from the committed results.
"""

import sys
from pathlib import Path

import pandas as pd
from experiments import runs_of, solve
from yardstick_findings import bounds, engines, keep_records, plans, proofs, records, small_proofs
from yardstick_tables import ipplega_table, rival_table, target_table

from ippsbench.formats.text.files import write_file
from ippsbench.reporting.document import Bullets, Command, Heading, Page, Paragraph
from ippsbench.reporting.writers.markdown import page_markdown

FOLDER = Path("reports/benchmarks/yardstick")
WITH_RIVALS = ("flexible", "plans", "job-shops", "large", "full-shop")


def main():
    files = sorted(FOLDER.glob("*.toml"))
    if "--no-solving" not in sys.argv:
        for file in files:
            solve(file)
    runs = pd.concat([runs_of(file).assign(file=file.stem) for file in files], ignore_index=True)
    rivals = runs[runs["file"].isin(WITH_RIVALS)]
    usual = runs[(runs["method"] == "hybrid") & (runs["time_limit"] == 10)]
    usual = usual.drop_duplicates("instance")
    keep_records(runs, FOLDER)
    blocks = [
        Paragraph(
            "A run has one seed, default parameters, 10 s and 2 threads unless more is said, and "
            "has the machine to itself. ipplega uses one thread, so two of its runs share it. "
            "cpsat and pyjobshop start from the same greedy schedule, and unlike hybrid were not "
            "tuned on these sets. The larger suites are "
            "sampled to keep the whole under two hours; each experiment file in yardstick/ lists "
            "its instances, and its folder has every run. Best known values are the suites' own, "
            "or newer ones as of November 2026, and were not checked here."
        ),
        rival_table(rivals),
        target_table(usual),
        small_proofs(usual),
        engines(runs),
        bounds(usual),
        Heading("Process plans"),
        proofs(runs[runs["file"] == "proofs"]),
        *plans(runs, usual, FOLDER),
        *records(runs),
        ipplega_table(rivals),
        Heading("How to rerun it"),
        Command("ippsbench fetch all && python tests/benchmarks/yardstick.py"),
        Paragraph("One file alone is run, resumed and reported like any experiment:"),
        Command("ippsbench run reports/benchmarks/yardstick/plans.toml --out out/plans"),
        Bullets(list(runs["hardware"].unique())),
    ]
    write_file(FOLDER / "index.md", page_markdown(Page("", "The yardstick", blocks)))


if __name__ == "__main__":
    main()
