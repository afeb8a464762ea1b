"""Runs the experiments in reports/benchmarks/yardstick, and sums them up in its index.md.

Needs the fetched suites and the extra 'pyjobshop', and resumes if stopped. With --no-solving it
only rewrites the page from the committed results.
"""

import sys

import pandas as pd
from experiments import BENCHMARKS, how_it_was_run, runs_of, solve, write_page
from yardstick_findings import bounds, engines, keep_records, plans, proofs, records, small_proofs
from yardstick_tables import ipplega_table, rival_table, wider_table

from ippsbench.reporting.document import Bullets, Command, Heading, Paragraph

FOLDER = BENCHMARKS / "yardstick"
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
            "This page measures how close four methods come to the best known values of the "
            "field's public instances. hybrid is the default method, which combines a search with "
            "the constraint solver CP-SAT. cpsat is our model for that solver alone, pyjobshop is "
            "the model of the library PyJobShop, and ipplega is the paper's genetic algorithm. "
            "The sets of instances are described in docs/suites.md."
        ),
        Bullets(
            [
                "Unless more is said, a run has one seed, default parameters, 10 s and 2 threads, "
                "and has the machine to itself. ipplega uses one thread, so two of its runs share "
                "the machine.",
                "cpsat and pyjobshop start from the same greedy schedule. They were not tuned on "
                "these sets, and hybrid was.",
                "The larger suites are sampled, to keep the whole under two hours. Each experiment "
                "file in this folder lists its instances, and the folder of the same name has "
                "every run.",
                "The best known values are the suites' own, or newer ones as of November 2026. "
                "They were not checked here.",
            ]
        ),
        rival_table(rivals),
        wider_table(usual),
        small_proofs(usual),
        engines(runs),
        bounds(usual),
        Heading("Process plans"),
        proofs(runs[runs["file"] == "proofs"]),
        *plans(runs, usual, FOLDER),
        *records(runs),
        ipplega_table(rivals),
        *how_it_was_run(
            "ippsbench fetch all && python tests/benchmarks/yardstick.py", runs["hardware"]
        ),
        Paragraph("You can also run one of the files alone, like any other experiment:"),
        Command("ippsbench run reports/benchmarks/yardstick/plans.toml --out out/plans"),
    ]
    write_page("yardstick/index.md", "The yardstick: four methods on public instances", blocks)


if __name__ == "__main__":
    main()
