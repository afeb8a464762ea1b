"""Runs the experiments in reports/search, and sets their results against the search's targets.

Needs the fetched suites. Takes about 25 minutes, and resumes if stopped. With --no-solving it only
rewrites reports/search.md from the committed results.
"""

import re
import subprocess
import sys
from pathlib import Path

import pandas as pd

import ippsbench as ib
from ippsbench.formats.text.files import write_file
from ippsbench.reporting.document import Bullets, Command, Page, Paragraph, Table, exact, fixed
from ippsbench.reporting.writers.markdown import page_markdown
from ippsbench.reporting.writers.results_csv import read_results

FOLDER = Path("reports/search")
# Each set's experiment, its names, and the target for its mean deviation in percent.
SETS = {
    "Kim": ("flexible", r"kim\d+", None),
    "Brandimarte": ("flexible", r"mk\d+", None),
    "Hurink vdata": ("flexible", ".*_vdata", None),
    "Dauzère-Pérès": ("flexible", "dpp.*", 0.2),
    "Behnke": ("flexible", "behnke.*", 0.2),
    "Naderi": ("flexible", "naderi.*", 0.3),
    "hard job shops": ("job-shops", ".*", None),
    "tai, 100 x 100": ("large", "tai_100_100_.*", 3),
    "100,000 operations, but not dct-long": (
        "large",
        "tai_(1000_100|100_1000)_.*|dct-short.*-100000-.*",
        3,
    ),
    "dct-short, 10,000 operations": ("large", "dct-short.*-10000-.*", None),
    "dct-long": ("large", "dct-long.*", 25),
    "Boveroux": ("large", "bel.*", None),
}
TUNED_ON = re.compile(
    "dmu(12|42|47|52|57|62|67|72|77)|swv(07|12)|ta[34]2js|dpp(04|07|10|13|15|16|17|18)a|mk(06|10|15)|"
    "behnke(20|35|40|59)|naderi(344|353|390|399|422)|(la40|abz8)_vdata|tai_.*|dct.*|bel00"
)


def solve_all():
    for file in sorted(FOLDER.glob("*.toml")):
        words = "run", file, "--out", file.with_suffix(""), "--figures=0"
        subprocess.run([sys.executable, "-m", "ippsbench", *words], check=False)


def runs_of(experiment):
    return read_results(FOLDER / experiment / "results.csv")


def set_row(name, experiment, pattern, target):
    runs = runs_of(experiment)
    own = runs[runs["instance"].str.fullmatch(pattern)]
    held_out = own[[not TUNED_ON.fullmatch(instance) for instance in own["instance"]]]
    mean = own["deviation"].mean(skipna=False)
    figures = mean, own["deviation"].median(), own["deviation"].max(), held_out["deviation"].mean()
    verdict = "" if target is None else "met" if mean <= target else "MISSED"
    counts = len(own), (own["status"] == "optimal").sum()
    return [
        name,
        *map(str, counts),
        *map(fixed, figures),
        str(len(held_out)),
        exact(target),
        verdict,
    ]


def set_table():
    columns = dict.fromkeys(("set", "instances"), "") | {
        "proved": "Runs that ended optimal.",
        "mean %": "Above the best known makespan. Some of Naderi's are beaten, which lowers it.",
        "median %": "",
        "worst %": "",
        "held-out %": "The mean over the instances that no tuning looked at.",
        "held out": "How many those are.",
        "target %": "For the mean.",
        "verdict": "",
    }
    return Table.of("Each set", columns, [set_row(name, *terms) for name, terms in SETS.items()])


def proofs():
    runs = runs_of("plans")
    proved = runs[runs["status"] == "optimal"].groupby("method")["instance"].agg(set)
    missed = ", ".join(sorted(proved["cpsat"] - proved["hybrid"])) or "none"
    return Paragraph(
        f"Of {runs['instance'].nunique()} shops of and-or and app, hybrid proves "
        f"{len(proved['hybrid'])} in 10 s and cpsat alone {len(proved['cpsat'])} in 5 s. Those "
        f"that only cpsat proves: {missed}. Their best values and bounds are in "
        "search/plans/results.csv."
    )


def bounds():
    runs = runs_of("job-shops")
    simple = [ib.solve(ib.load(name), "greedy").lower_bound for name in runs["instance"]]
    before, after = (
        (100 * (1 - own / runs["best_known"])).mean() for own in (simple, runs["lower_bound"])
    )
    return Paragraph(
        f"On the hard job shops, the simple bounds lie {before:.1f}% under the best known "
        f"makespans on average, and hybrid's bounds {after:.1f}%."
    )


def records():
    runs = pd.concat(map(runs_of, dict.fromkeys(terms[0] for terms in SETS.values())))
    below = runs[runs["value"] < runs["best_known"]].itertuples()
    names = ", ".join(
        f"{r.instance} ({exact(r.value)} against {exact(r.best_known)})" for r in below
    )
    return Paragraph(f"Below the carried value, which may be out of date: {names or 'none'}.")


def main():
    if "--no-solving" not in sys.argv:
        solve_all()
    blocks = [
        Paragraph(
            "Each instance has one run of hybrid, with one seed, 2 threads, default parameters and "
            "10 s, one run at a time. The first four sets are whole, and the others "
            "are samples, which the experiment files in search/ list. The job shop folders there "
            "rank the runs beside published engines in engines.md."
        ),
        set_table(),
        proofs(),
        bounds(),
        records(),
        Command("ippsbench fetch all && python tests/benchmarks/search.py"),
        Bullets(list(runs_of("flexible")["hardware"].unique())),
    ]
    write_file(FOLDER.with_suffix(".md"), page_markdown(Page("", "The search on each set", blocks)))


if __name__ == "__main__":
    main()
