"""Measures the solvers on the field's suites and writes reports/yardstick.md and .csv.

Needs the fetched suites and the extra 'pyjobshop'. Takes about an hour, and resumes if stopped.
With --no-solving it only rewrites the reports from the stored runs.
"""

import subprocess
import sys
from pathlib import Path

import pandas as pd

from ippsbench import save_schedule
from ippsbench.catalog.bundled import bundled_table
from ippsbench.formats.text import write_file
from ippsbench.records.store import open_store
from ippsbench.reporting.analysis.data import load_study, with_penalty
from ippsbench.reporting.document import Bullets, Command, Page, Paragraph, Table, exact, fixed
from ippsbench.reporting.writers.markdown import page_markdown
from ippsbench.reporting.writers.results_csv import results_csv

WORK = Path("build/yardstick")
# Per suite: the seeds of hybrid, and its target for the mean deviation in percent.
SUITES = {
    "kim": (3, 0),
    "brandimarte": (3, 0.6),
    "dauzere": (3, 1.0),
    "hurink-vdata": (1, 0.3),
    "behnke": (1, 2.0),
}
WITH_CPSAT = ("kim", "brandimarte")


def run(name, text):
    write_file(WORK / f"{name}.toml", text)
    words = ["run", WORK / f"{name}.toml", "--out", WORK / name, "--figures=0"]
    if "--no-solving" not in sys.argv:
        subprocess.run([sys.executable, "-m", "ippsbench", *words], check=False)
    with open_store(WORK / name) as store:
        runs = load_study(store, everything=False, faults={}).runs
    return runs.assign(suite=name, penalised=with_penalty(runs["deviation"], runs))


def run_suite(name):
    methods = f'{{name = "hybrid", seeds = {SUITES[name][0]}}}, "pyjobshop"'
    methods += ', "cpsat"' * (name in WITH_CPSAT)
    return run(name, f'instances = "{name}"\ntime_limit = 10\nthreads = 2\nmethods = [{methods}]')


def duels(runs):
    """Per instance: hybrid's excess over the peer, and when it reached the peer's makespan."""
    rows = []
    for peer in runs[runs["method"] == "pyjobshop"].itertuples():
        ours = runs[(runs["method"] == "hybrid") & (runs["instance"] == peer.instance)]
        goal = peer.makespan if peer.makespan > 0 else float("inf")
        reached = [
            next((t for t, m in trace if m <= goal), float("inf")) for trace in ours["trace"]
        ]
        row = {"instance": peer.instance, "excess": 100 * (ours["makespan"].mean() / goal - 1)}
        row |= {"proved": peer.makespan == peer.method_bound, "seconds": peer.seconds}
        rows.append(row | {"found": peer.time_to_best, "reached": pd.Series(reached).median()})
    return pd.DataFrame(rows)


def target_rows(runs):
    ours = runs[runs["method"] == "hybrid"]
    by_seed = ours.assign(proven=ours["status"] == "optimal").groupby(["suite", "seed"])
    proven, seconds = by_seed["proven"].sum(), by_seed["seconds"].sum()
    yield "kim: proven optimal, worst seed", "24", proven["kim"].min(), proven["kim"].min() == 24
    yield "kim: total seconds, mean", "20", seconds["kim"].mean(), seconds["kim"].mean() <= 20
    least = proven["brandimarte"].min()
    yield "brandimarte: proven optimal, worst seed", "11", least, least >= 11
    for name, (_, target) in list(SUITES.items())[1:]:
        mean = ours.loc[ours["suite"] == name, "penalised"].mean()
        yield f"{name}: mean deviation %", exact(target), mean, mean <= target
    pairs = duels(runs)
    worst = pairs.loc[pairs["excess"].idxmax()]
    label = f"largest excess over pyjobshop, % ({worst['instance']})"
    yield label, "0.5", worst["excess"], worst["excess"] <= 0.5
    unproven = pairs[~pairs["proved"]]
    for column, meaning in (("seconds", "its run time"), ("found", "the time it took to find it")):
        share = 100 * (unproven["reached"] / unproven[column]).median()
        yield f"median time to its makespan, % of {meaning}", "5", share, share <= 5


def suite_table(runs):
    rows = []
    for (suite, method), own in runs.groupby(["suite", "method"], sort=False):
        seeds = own["seed"].nunique()
        proofs = own["makespan"] == own["method_bound"], own["status"] == "optimal"
        counts = [fixed(n / seeds, 1) for n in (own["makespan"].count(), *map(sum, proofs))]
        means = own["penalised"].mean(), own["gap"].mean(skipna=False), own["seconds"].mean()
        rows.append(
            [suite, method, str(len(own) // seeds), str(seeds), *counts, *map(fixed, means)]
        )
    header = ["suite", "method", "instances", "seeds", "with schedule", "own proof", "optimal"]
    return Table("Each suite", [*header, "deviation %", "gap %", "seconds"], rows)


def record_table(runs):
    beaten = runs[runs["flag"] != ""].sort_values("makespan", kind="stable")
    rows = []
    for run in beaten.drop_duplicates("instance").sort_index().itertuples():
        with open_store(WORK / run.suite) as store:
            path = Path(f"reports/records/{run.instance}.csv")
            save_schedule(store.instance(run.instance_key), store.schedule(run.run), path)
        values = run.makespan, run.best_known, run.bound
        rows.append([run.instance, *map(exact, values), run.method, run.flag])
    header = ["instance", "makespan", "best known", "proven bound", "method", "flag"]
    return Table("Checked schedules below the recorded best known value", header, rows)


def ipplega_table():
    names = [f"mk{number:02}" for number in range(1, 11)]
    runs = run("ipplega", f'instances = {names}\nmethods = ["ipplega"]\nseeds = 3\ntime_limit = 10')
    theirs = {row["instance"]: int(row["makespan"]) for row in bundled_table("ho.csv")}
    rows = []
    for name, own in runs.groupby("instance"):
        values = own["best_known"].iloc[0], theirs.get(name), *own["makespan"].agg(["min", "max"])
        verdict = "yes" if own["makespan"].max() <= theirs.get(name, 0) else "NO"
        rows.append([name, *map(exact, values), verdict if name in theirs else "not published"])
    header = ["instance", "best known", "Ho et al.", "best seed", "worst seed", "at least as good"]
    return Table("ipplega at 10 s on one thread, 3 seeds", header, rows)


def main():
    runs = pd.concat(map(run_suite, SUITES), ignore_index=True)
    targets = [[a, b, fixed(c), "met" if ok else "MISSED"] for a, b, c, ok in target_rows(runs)]
    blocks = [
        Paragraph(
            "Each run has 10 s, 2 threads and default parameters, and all run on one "
            "machine, one at a time. Deviation is from the best known values that come with the "
            "suites; a run with no schedule counts as 100% or as the worst run on its instance. "
            "Gap is to the best proven bound. Optimal also counts reaching a simple bound."
        ),
        Table("Targets for hybrid", ["measure", "target", "measured", "verdict"], targets),
        Paragraph("The last two rows cover the instances on which pyjobshop proves nothing."),
        suite_table(runs),
        record_table(runs),
        Paragraph(
            "A record here is relative to the pinned copy of the bounds, which may lag. The "
            "schedules are in reports/records, for 'ippsbench check'."
        ),
        ipplega_table(),
        Paragraph("Ho et al.'s figures are as quoted by Zhang, Gao and Shi (2011, Table 3)."),
        Command(f"ippsbench fetch {' '.join(SUITES)} && python tests/benchmarks/yardstick.py"),
        Bullets(
            [*runs["hardware"].unique(), *runs["versions"].unique(), "Every run: yardstick.csv"]
        ),
    ]
    write_file(Path("reports/yardstick.md"), page_markdown(Page("", "The yardstick", blocks)))
    write_file(Path("reports/yardstick.csv"), results_csv(runs))


if __name__ == "__main__":
    main()
