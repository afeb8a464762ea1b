"""Runs the studies of rival algorithms and of fronts, and writes reports/rivals.md and fronts.md.

Needs the fetched suites and the extra 'pymoo', and resumes if stopped. The argument `rivals` or
`fronts` runs that study alone, and --no-solving only rewrites the pages from the committed results.
"""

import sys
from pathlib import Path

from experiments import runs_of, solve

from ippsbench.formats.text.files import write_file
from ippsbench.reporting.analysis.statistics import duels
from ippsbench.reporting.document import Bullets, Command, Page, Paragraph, Table, fixed
from ippsbench.reporting.writers.markdown import page_markdown

sys.path.append(str(Path(__file__).parents[1]))
from support.fronts import KACEM

RIVALS = Path("reports/benchmarks/rivals/experiment.toml")
BRANDIMARTE_FRONTS, KACEM_FRONTS = (
    Path(f"reports/benchmarks/fronts/{n}.toml") for n in ("brandimarte", "kacem")
)
SETS = {"and-or": r"m\d", "Kim": "kim", "Brandimarte": "mk"}


def rival_table(runs, budget, caption):
    runs = runs[runs["budget"] == budget]
    scores = runs.pivot_table(index="instance", columns="algorithm", values="score")
    tested, against = duels(scores), {}
    for duel in tested:
        p_value = fixed(duel.adjusted, 4)
        against[duel.first, duel.second] = [f"{duel.wins}, {duel.ties}, {duel.losses}", p_value]
        against[duel.second, duel.first] = [f"{duel.losses}, {duel.ties}, {duel.wins}", p_value]
    rows = []
    for method in scores.mean().sort_values().index:
        means = [
            scores.loc[scores.index.str.match(start), method].mean() for start in SETS.values()
        ]
        own = runs[runs["algorithm"] == method]
        rate = fixed(own["evaluations"].sum() / own["seconds"].sum(), 0)
        figures = map(fixed, (*means, scores[method].mean()))
        rows.append([method, *figures, *against.get(("ipplega", method), ["", ""]), rate])
    columns = dict.fromkeys(("method", *SETS), "") | {
        "all": (
            "The mean percentage above the best known value, or the best here where none is known."
        ),
        "ipplega's wins, ties, losses": "Over the instances, with the seeds averaged.",
        "p": f"Wilcoxon's test, Holm-corrected over the table's {len(tested)} pairs.",
        "evaluations a second": "",
    }
    return Table.of(caption, columns, rows)


def rivals_blocks():
    runs = runs_of(RIVALS)
    runs[["algorithm", "budget"]] = runs["method"].str.split(", ", expand=True)
    cut_short = (runs["status"] != "optimal") & (runs["evaluations"] < runs["evaluation_limit"])
    if cut_short.any():
        sys.exit(f"{cut_short.sum()} runs did not reach their evaluations in time")
    reference = runs["best_known"].fillna(runs.groupby("instance")["value"].transform("min"))
    runs["score"] = (100 * (runs["value"] / reference - 1)).fillna(100)
    return [
        Paragraph(
            f"Each method has {runs['seed'].nunique()} seeds on Kim's 24 problems, Brandimarte's "
            "15 and the first shop of each of 17 classes of and-or, on one thread and two runs at "
            "a time. The rivals share the public decoder, start from random keys and were not "
            "tuned. ipplega starts from dispatching rules unless it is unseeded, and its defaults "
            "were chosen with five of Brandimarte's shops in view. 20,000 evaluations give "
            "brkga's default population of 1,000 only about 25 generations. At equal time, "
            "pymoo's Python loop races compiled ones. Kim's problems share jobs, so the tests "
            "overstate the evidence."
        ),
        rival_table(runs, "evaluations", "At 20,000 evaluations"),
        rival_table(runs, "time", "At 2 s"),
        *closing(runs, "and-or kim brandimarte"),
    ]


def fronts_blocks():
    runs, kacem = runs_of(BRANDIMARTE_FRONTS), runs_of(KACEM_FRONTS)
    methods = ["hybrid", "cpsat", "nsga2"]
    each = runs.pivot(index=["instance", "seed"], columns="method", values="hypervolume")[methods]
    volumes = each.groupby("instance").mean()
    proved = runs[runs["status"] == "optimal"].value_counts(["instance", "method"])
    rows = (
        [
            name,
            *(fixed(value, 4) for value in own),
            ", ".join(f"{m} {proved[name, m]}" for m in methods if (name, m) in proved),
        ]
        for name, own in volumes.iterrows()
    )
    leads, single = (own["hybrid"] >= own.max(axis=1) - 1e-9 for own in (volumes, each))
    found = []
    for run in kacem.itertuples():
        known, points = KACEM[int(run.instance[-1])], set(map(tuple, run.front))
        counts = f"{len(points & set(known))} of {len(known)}", str(len(points - set(known)))
        found.append(
            [
                run.instance,
                run.method,
                *counts,
                "yes" if run.status == "optimal" else "no",
                fixed(run.seconds),
            ]
        )
    return [
        Paragraph(
            "The objectives are makespan, workload and max-workload. A run has 2 threads; nsga2 "
            "uses one, so two of its runs share the machine. hybrid and cpsat were tuned on "
            "Brandimarte's shops, and nsga2 was not."
        ),
        Table.of(
            f"Mean hypervolume of {runs['seed'].nunique()} seeds on Brandimarte's shops at 5 s",
            {"instance": "fronts/brandimarte/results.csv has its reference point."}
            | dict.fromkeys((*volumes, "runs proven complete"), ""),
            rows,
        ),
        Paragraph(
            f"hybrid matches or beats both others on {leads.sum()} of {len(leads)} shops, where "
            f"the target is all, and seed by seed in {single.sum()} of {len(single)} runs."
        ),
        Table(
            "Kacem's fronts in one run of 20 s",
            ["instance", "method", "known points", "other points", "proven complete", "seconds"],
            found,
            {
                "known points": (
                    "From an independent CP-SAT model, which did not prove the fourth front. "
                    "nsga2 was tuned on the third."
                )
            },
        ),
        *closing(runs, "brandimarte kacem"),
    ]


def closing(runs, suites):
    command = Command(f"ippsbench fetch {suites} && python tests/benchmarks/studies.py")
    return [command, Bullets(list(runs["hardware"].unique()))]


def main():
    if "--no-solving" not in sys.argv:
        for file in (RIVALS, BRANDIMARTE_FRONTS, KACEM_FRONTS):
            if file.parent.name in sys.argv or not {"rivals", "fronts"} & set(sys.argv):
                solve(file)
    for name, title, blocks in (
        ("rivals", "IPPLEGA against other algorithms", rivals_blocks),
        ("fronts", "Fronts, exact against heuristic", fronts_blocks),
    ):
        write_file(
            Path(f"reports/benchmarks/{name}/index.md"), page_markdown(Page("", title, blocks()))
        )


if __name__ == "__main__":
    main()
