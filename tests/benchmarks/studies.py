"""Runs the benchmarks of rivals, fronts and learning, and writes their pages in reports/benchmarks.

Needs the fetched suites and the extra 'pymoo', and resumes if stopped. The argument `rivals`,
`fronts` or `learning` chooses one of them. With --no-solving it only rewrites the pages from the
committed results.
"""

import sys
from pathlib import Path

from experiments import BENCHMARKS, how_it_was_run, runs_of, solve, write_page

import ippsbench as ib
from ippsbench.problem.related import traits
from ippsbench.reporting.analysis.data import StudyData
from ippsbench.reporting.analysis.learning import effects
from ippsbench.reporting.analysis.statistics import paired_tests
from ippsbench.reporting.document import Bullets, Paragraph, Table, fixed
from ippsbench.reporting.pages.learning import learning_page

sys.path.append(str(Path(__file__).parents[1]))
from support.fronts import KACEM

RIVALS, LEARNING = (BENCHMARKS / name / "experiment.toml" for name in ("rivals", "learning"))
BRANDIMARTE_FRONTS, KACEM_FRONTS = (
    BENCHMARKS / f"fronts/{n}.toml" for n in ("brandimarte", "kacem")
)
SETS = {"and-or": r"m\d", "Kim": "kim", "Brandimarte": "mk"}


def rival_table(runs, budget, caption):
    runs = runs[runs["budget"] == budget]
    scores = runs.pivot_table(index="instance", columns="algorithm", values="score")
    tested, against = paired_tests(scores), {}
    for pair in tested:
        p_value = fixed(pair.adjusted, 4)
        against[pair.first, pair.second] = [f"{pair.wins}, {pair.ties}, {pair.losses}", p_value]
        against[pair.second, pair.first] = [f"{pair.losses}, {pair.ties}, {pair.wins}", p_value]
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
            "The mean percentage above the best known makespan, or above the best found here where "
            "none is known. The three columns before it give the same for each set of instances."
        ),
        "ipplega's wins, ties, losses": (
            "The instances on which ipplega's mean over the seeds is better than, equal to and "
            "worse than this method's."
        ),
        "p": (
            "The p-value of Wilcoxon's test against ipplega, with Holm's correction for all "
            f"{len(tested)} pairs of methods. Below 0.05, the difference is unlikely to be chance."
        ),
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
            "This page compares IPPLEGA, the paper's genetic algorithm, with five other searches: "
            "simulated annealing, differential evolution (de), a biased random-key genetic "
            "algorithm (brkga), particle swarm optimisation (pso) and random sampling. They are "
            "compared first at an equal number of evaluations, which are the schedules that a "
            "search builds and scores, and then at equal time."
        ),
        Paragraph(
            f"Each method runs with {runs['seed'].nunique()} seeds on Kim's 24 problems, "
            "Brandimarte's 15, and the first shop of each of 17 classes of the suite and-or. A run "
            "has one thread, and two runs share the machine. Keep these limits in mind:"
        ),
        Bullets(
            [
                "The rivals were not tuned. They all use the public decoder, which turns a list of "
                "numbers into a schedule, and they start from random lists.",
                "ipplega starts from dispatching rules, and its defaults were chosen with five of "
                "Brandimarte's shops in view. 'ipplega unseeded' starts at random instead.",
                "20,000 evaluations give brkga's default population of 1,000 only about 25 "
                "generations.",
                "At equal time, the methods from the library pymoo are at a disadvantage, because "
                "their loops run in Python and the others are compiled.",
                "Kim's problems share jobs, so the tests overstate the evidence.",
            ]
        ),
        rival_table(runs, "evaluations", "At 20,000 evaluations"),
        rival_table(runs, "time", "At 2 s"),
        *closing(runs, "and-or kim brandimarte", "rivals"),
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
            "A front is a set of schedules in which no objective can be improved without "
            "worsening another. Here the objectives are the makespan, the total workload of the "
            "machines, and the workload of the busiest machine. The methods are the exact cpsat, "
            "the genetic algorithm nsga2, and hybrid, which combines a search with CP-SAT."
        ),
        Paragraph(
            "A run has 2 threads. nsga2 uses only one, so two of its runs share the machine. "
            "hybrid and cpsat were tuned on Brandimarte's shops, and nsga2 was not. Hypervolume "
            "measures how much of the space of objective values a front beats, so more is better."
        ),
        Table.of(
            f"Mean hypervolume of {runs['seed'].nunique()} seeds on Brandimarte's shops at 5 s",
            {"instance": "The reference point of its hypervolume is in brandimarte/results.csv."}
            | dict.fromkeys(volumes, "")
            | {"runs proven complete": "The runs that proved that their front lacks no point."},
            rows,
        ),
        Paragraph(
            f"On average, hybrid matches or beats both other methods on {leads.sum()} of "
            f"{len(leads)} shops, which it was tuned on. Seed by seed, it does so in "
            f"{single.sum()} of {len(single)} runs."
        ),
        Table(
            "Kacem's fronts in one run of 20 s",
            ["instance", "method", "known points", "other points", "proven complete", "seconds"],
            found,
            {
                "known points": (
                    "How many points of the known front the run found. The known fronts come from "
                    "an independent CP-SAT model, which did not prove the fourth complete. nsga2 "
                    "was tuned on the third."
                ),
                "other points": "The run's points that are not on the known front.",
            },
        ),
        *closing(runs, "brandimarte kacem", "fronts"),
    ]


def learning_blocks():
    """The page that a report has, rebuilt from results.csv because the store is not committed."""
    runs = runs_of(LEARNING).assign(run=lambda own: own.index, step=1.0)
    instances = runs.groupby("instance", sort=False)[["bound"]].max()
    instances["set"] = [
        "kim" if name.startswith("kim") else "brandimarte" for name in instances.index
    ]
    instances["traits"] = [traits(ib.load(name)) for name in instances.index]
    instances["is_reconstructed"] = False
    data = StudyData(runs, instances, facts={}, unfinished=0, published=[], left_out=0)
    return [
        *learning_page(data, effects(data)).blocks,
        *closing(runs, "kim brandimarte", "learning"),
        Paragraph(
            "The budgets are evaluations, so the machine was not kept idle, and the times in "
            "experiment/results.csv mean little."
        ),
    ]


def closing(runs, suites, name):
    command = f"ippsbench fetch {suites} && python tests/benchmarks/studies.py {name}"
    return how_it_was_run(command, runs["hardware"])


STUDIES = {
    "rivals": ("IPPLEGA against other algorithms", [RIVALS], rivals_blocks),
    "fronts": (
        "Fronts, exact against heuristic",
        [BRANDIMARTE_FRONTS, KACEM_FRONTS],
        fronts_blocks,
    ),
    "learning": ("What IPPLEGA's parts are worth on public instances", [LEARNING], learning_blocks),
}


def main():
    for name in [name for name in STUDIES if name in sys.argv] or STUDIES:
        title, files, blocks = STUDIES[name]
        if "--no-solving" not in sys.argv:
            for file in files:
                solve(file)
        write_page(f"{name}/index.md", title, blocks())


if __name__ == "__main__":
    main()
