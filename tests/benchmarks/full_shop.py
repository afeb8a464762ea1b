"""Measures hybrid on the full shop, and writes reports/full-shop.md and .csv.

Needs the fetched suites. Takes about half an hour, and resumes if stopped. With --no-solving it
keeps the suites' rows in full-shop.csv.
"""

import subprocess
import sys
from pathlib import Path

import ippsbench as ib
from ippsbench.formats.text.files import write_file
from ippsbench.problem.generate import Recipe, generate
from ippsbench.records.store import open_store
from ippsbench.reporting.document import Bullets, Command, Page, Paragraph, Table, exact, fixed
from ippsbench.reporting.writers.markdown import page_markdown
from ippsbench.reporting.writers.results_csv import read_results

WORK, RUNS = Path("build/full-shop"), Path("reports/full-shop.csv")
SUITES = ("setups", "transport", "tardiness")
# Each set's names, whether its values are summed before they are compared, and its target in %.
SETS = {
    "SDST-HUdata": (r"la\d+_setups", False, 0.3),
    "Fattahi with set-ups": (r"fattahi\d+_setups", False, 0.3),
    "transport": (r".*_transport", False, 0.3),
    "tardiness, la01 to la20": (r"la(0\d|1\d|20)_f\d+", True, 0.5),
    "tardiness, la21 to la40": (r"la(2[1-9]|3\d|40)_f\d+", True, 5),
}
SMALL = 30
RULES = {"release": 0.3, "due": 3, "setups": 0.3, "transport": 0.2, "downtime": 0.05}
LARGE = Recipe(500, 50, 20, 2 / 49, 0.2, 0.2, families=20, max_weight=4, max_rate=3, **RULES)


def run(name, *words):
    command = [
        "run",
        *words,
        "--methods=hybrid",
        "--threads=2",
        "--figures=0",
        "--out",
        WORK / name,
    ]
    subprocess.run([sys.executable, "-m", "ippsbench", *command], check=False)
    return WORK / name


def set_table(runs):
    rows = []
    for name, (pattern, is_summed, target) in SETS.items():
        own = runs[runs["instance"].str.fullmatch(pattern)]
        total = 100 * (own["value"].sum(skipna=False) / own["best_known"].sum() - 1)
        above = total if is_summed else own["deviation"].mean(skipna=False)
        counts = (
            len(own),
            (own["value"] <= own["best_known"]).sum(),
            (own["status"] == "optimal").sum(),
        )
        outcome = fixed(above), exact(target), "met" if above <= target else "MISSED"
        rows.append([name, *map(str, counts), "total" if is_summed else "mean", *outcome])
    columns = dict.fromkeys(("set", "instances"), "") | {
        "at best known": "Instances whose value is the best known or better.",
        "proved": "Runs that ended optimal.",
        "measure": "The mean of the instances' deviations, or the deviation of their total.",
        "above best known %": "",
        "target %": "",
        "verdict": "",
    }
    return Table.of("hybrid against the best known values", columns, rows)


def proofs(runs):
    own = runs[runs["objective"] == "makespan"]
    small = own[[len(ib.load(name).graph.operations()) <= SMALL for name in own["instance"]]]
    text = (
        f"Of the {len(small)} instances with set-ups or transport and up to {SMALL} operations, "
        f"{(small['status'] == 'optimal').sum()} are proved; the target is all."
    )
    below = runs[runs["value"] < runs["best_known"]].itertuples()
    if beaten := [f"{r.instance} ({exact(r.value)} against {exact(r.best_known)})" for r in below]:
        text += (
            f" These are below the carried value, which may be out of date: {', '.join(beaten)}."
        )
    return Paragraph(text)


def scale_table():
    ib.save(generate(LARGE, 0, "large"), WORK / "large.json")
    rows = []
    for objective in ("makespan", "tardiness"):
        folder = run(f"large-{objective}", WORK / "large.json", "--objective", objective)
        with open_store(folder) as store:
            (done,) = store.runs()
        (at, first), fields = done.trace[0], done.fields
        values = first, fields["value"], fields["lower_bound"]
        rows.append([objective, fixed(at), *map(exact, values), fixed(fields["peak_memory_mb"], 0)])
    columns = dict.fromkeys(
        ("objective", "first schedule, s", "first value", "final", "lower bound"), ""
    )
    columns["peak MB"] = "The targets are a schedule in 3 s, improvement after it, and under 1 GB."
    return Table.of("A generated shop of 10,000 operations with every rule", columns, rows)


def main():
    if "--no-solving" not in sys.argv:
        write_file(RUNS, (run("suites", *SUITES) / "results.csv").read_bytes())
    runs = read_results(RUNS)
    blocks = [
        Paragraph(
            "Each instance has one run of 10 s on 2 threads, with one seed and default parameters, "
            "one run at a time. The search's constants were tuned on about 40 of these instances, "
            "and the best known values were not checked here."
        ),
        set_table(runs),
        proofs(runs),
        scale_table(),
        Command(f"ippsbench fetch {' '.join(SUITES)} && python tests/benchmarks/full_shop.py"),
        Bullets([*runs["hardware"].unique(), "Every run: full-shop.csv"]),
    ]
    write_file(Path("reports/full-shop.md"), page_markdown(Page("", "The full shop", blocks)))


if __name__ == "__main__":
    main()
