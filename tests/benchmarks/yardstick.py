"""Measures the solvers on the field's suites and writes reports/yardstick.md and .csv.

Needs the fetched suites and the extra 'pyjobshop'. Takes about an hour and a half, and resumes if
stopped. Methods named as arguments are the only ones run again; the others keep their rows in
yardstick.csv. With --no-solving none is run.
"""

import subprocess
import sys
from pathlib import Path

import pandas as pd

from ippsbench.catalog.best_known import known_bounds
from ippsbench.catalog.bundled import bundled_table
from ippsbench.catalog.suites import suites
from ippsbench.formats.text.files import write_file
from ippsbench.records.knowledge import standing
from ippsbench.reporting.analysis.data import percent_above
from ippsbench.reporting.document import Bullets, Command, Page, Paragraph, Table, exact, fixed
from ippsbench.reporting.writers.markdown import page_markdown
from ippsbench.reporting.writers.results_csv import read_results, results_csv

WORK, RUNS = Path("build/yardstick"), Path("reports/yardstick.csv")
METHODS = ("hybrid", "cpsat", "pyjobshop", "greedy")
# Per suite: the seeds of hybrid, and its target for the mean deviation in percent.
SUITES = {
    "kim": (3, 0),
    "brandimarte": (3, 0.6),
    "dauzere": (3, 1.0),
    "hurink-vdata": (1, 0.3),
    "behnke": (1, 2.0),
}
PROOF_TARGETS = {"kim": 24, "brandimarte": 11}


def run(name, method, instances, seeds, threads):
    folder = WORK / f"{name}-{method}"
    words = [*instances, "--methods", method, "--seeds", seeds, "--threads", threads]
    command = [sys.executable, "-m", "ippsbench", "run", *words, "--out", folder, "--figures=0"]
    subprocess.run(list(map(str, command)), check=False)
    return read_results(folder / "results.csv")


def fresh_runs(method):
    if method == "ipplega":
        return run("ho", method, [f"mk{number:02}" for number in range(1, 11)], 3, 1)
    seeds = {name: SUITES[name][0] if method == "hybrid" else 1 for name in SUITES}
    return pd.concat(run(name, method, [name], seeds[name], 2) for name in SUITES)


def with_current_records(runs):
    """Kept rows are measured against today's best known values too."""
    known = known_bounds(set(runs["fingerprint"]))
    for key, own in runs.groupby("fingerprint"):
        proven = own["lower_bound"].max()
        records = standing([k for k in known if k.problem == key], proven, own["makespan"].min())
        runs.loc[own.index, "best_known"] = records.best.best_known
        runs.loc[own.index, "bound"] = max(proven, records.lower.lower_bound)
    runs["gap"] = percent_above(runs["makespan"], runs["bound"])
    runs["deviation"] = percent_above(runs["makespan"], runs["best_known"])
    runs["flag"] = runs["flag"].replace("record", "").mask(runs["deviation"] < 0, "record")
    suite_of = {member.name: name for name in SUITES for member in suites()[name].members}
    return runs.assign(suite=runs["instance"].map(suite_of), proved=runs["status"] == "optimal")


def suite_table(runs):
    rows = []
    for suite in SUITES:
        for method in METHODS:
            own = runs[(runs["suite"] == suite) & (runs["method"] == method)]
            if not (seeds := own["seed"].nunique()):
                continue
            deviations = own.groupby("instance")["deviation"].mean()
            counts = own["makespan"].isna().sum() / seeds, own["proved"].sum() / seeds
            figures = deviations.mean(), deviations.median(), own["seconds"].mean()
            sizes = str(len(deviations)), str(seeds)
            rows.append(
                [suite, method, *sizes, *(f"{n:.3g}" for n in counts), *map(fixed, figures)]
            )
    columns = dict.fromkeys(("suite", "method", "instances", "seeds"), "") | {
        "no schedule": "Instances left without one. They are in neither the mean nor the median.",
        "proved": (
            "Instances on which a run ended optimal, by its own proof or by a simple bound, "
            "which every method gets alike. It is a mean over seeds."
        ),
        "mean %": "The mean deviation from the best known makespan.",
        "median %": "The median over instances.",
        "seconds": "The mean time of a run.",
    }
    return Table.of("Each suite", columns, rows)


def target_rows(runs):
    ours = runs[runs["method"] == "hybrid"]
    proofs = ours.groupby(["suite", "seed"])["proved"].sum()
    for name, target in PROOF_TARGETS.items():
        least = proofs[name].min()
        yield f"{name}: proved, worst seed", f"at least {target}", exact(least), least >= target
    for name, (_, target) in SUITES.items():
        mean = ours.loc[ours["suite"] == name, "deviation"].mean(skipna=False)
        yield f"{name}: mean deviation %", f"at most {target}", fixed(mean), mean <= target


def ipplega_table(runs):
    theirs = {row["instance"]: int(row["makespan"]) for row in bundled_table("ho.csv")}
    rows = []
    for name, own in runs[runs["method"] == "ipplega"].groupby("instance"):
        spread = own["makespan"].agg(["min", "median", "max"])
        rows.append([name, *map(exact, (own["best_known"].iloc[0], theirs.get(name), *spread))])
    columns = dict.fromkeys(("instance", "best known"), "") | {
        "Ho et al.": (
            "As quoted by Zhang, Gao and Shi (2011, Table 3), on other hardware and budgets."
        ),
        "best": (
            "Of 3 seeds. The population is this project's default of 300, not the paper's, and "
            "the other defaults were chosen with five of these instances in view."
        ),
        "median": "",
        "worst": "",
    }
    return Table.of("ipplega at 10 s on one thread", columns, rows)


def main(arguments):
    chosen = [] if "--no-solving" in arguments else arguments or [*METHODS, "ipplega"]
    kept = read_results(RUNS)
    runs = pd.concat([kept[~kept["method"].isin(chosen)], *map(fresh_runs, chosen)])
    runs = with_current_records(runs.reset_index(drop=True))
    targets = [[*cells, "met" if is_met else "MISSED"] for *cells, is_met in target_rows(runs)]
    records = runs.loc[runs["flag"] == "record", "instance"].nunique()
    blocks = [
        Paragraph(
            "Each run has 10 s, 2 threads and default parameters, one at a time on one kind of "
            "machine. A method that is not listed for a suite was not run on it. hybrid's one "
            "setting was tuned on about 30 instances of these suites. pyjobshop starts cold, as "
            "it does by default, while cpsat starts from greedy's schedule: where greedy alone "
            "beats pyjobshop, the table shows the worth of a first schedule more than of a model. "
            "The runs of hybrid, cpsat and pyjobshop are of version 0.1.0, whose CP-SAT model has "
            "since been replaced because it could prove false optima. The present one is slower on "
            "some shops, and its cpsat does not prove kim24 at this budget."
        ),
        suite_table(runs),
        Paragraph(
            "The best known values are those pinned with the suites, or newer ones as of November "
            f"2026. Instances on which a run here is below them: {records}."
        ),
        Table("Targets for hybrid", ["measure", "target", "measured", "verdict"], targets),
        ipplega_table(runs),
        Command(f"ippsbench fetch {' '.join(SUITES)} && python tests/benchmarks/yardstick.py"),
        Bullets([*runs["hardware"].unique(), "Every run: yardstick.csv"]),
    ]
    write_file(Path("reports/yardstick.md"), page_markdown(Page("", "The yardstick", blocks)))
    write_file(RUNS, results_csv(runs))


if __name__ == "__main__":
    main(sys.argv[1:])
