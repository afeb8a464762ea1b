"""Runs the experiments in reports/benchmarks/scoreboard, and sums them up in its index.md.

Needs the fetched suites and the extra 'pyjobshop', and resumes if stopped. With --no-solving it
only rewrites the page from the committed results. Run factory.py first, as its runs are shown too.
"""

import sys

import factory
import pandas as pd
import scoreboard_findings as findings
from experiments import BENCHMARKS, how_it_was_run, runs_of, solve, write_page
from scoreboard_picture import draw_scoreboard
from scoreboard_tables import BEST_RULE, METHODS, TUNED_ON, score_table, scores, with_best_rule

from ippsbench.reporting.document import Bullets, Command, Figure, Heading, Paragraph

FOLDER = BENCHMARKS / "scoreboard"
UNSEEN, TUNED = "Instances that tuning never saw", "Instances that tuning saw, or may have seen"
GENERATED = "Generated shops with new seeds, against the better of the two methods"


def factory_scores():
    runs = factory.with_percentages(pd.read_csv(factory.RUNS))
    size = runs["shop"].str.extract(r"^([\d,]+) on", expand=False)
    size = size.replace({"5,000": "5,000 to 10,000", "10,000": "5,000 to 10,000"})
    kind = runs["objective"].where(runs["objective"] == "makespan", "other objectives")
    best = runs[["value", "rule_value"]].min(axis=1)
    figures = pd.DataFrame(
        {
            "hybrid": 100 * (runs["value"] / best - 1),
            BEST_RULE: 100 * (runs["rule_value"] / best - 1),
        }
    ).assign(unproven=100 - runs["share"])
    groups = figures.groupby(size + " operations, " + kind)
    table = groups.mean().reindex(columns=[*METHODS, "unproven"]).assign(instances=groups.size())
    return table.loc[sorted(table.index, key=lambda name: int(name.split()[0].replace(",", "")))]


def main():
    files = sorted(FOLDER.glob("*.toml"))
    if "--no-solving" not in sys.argv:
        for file in files:
            solve(file)
    runs = pd.concat([runs_of(file).assign(file=file.stem) for file in files], ignore_index=True)
    findings.keep_records(runs, FOLDER)
    plans = findings.plan_values(runs, FOLDER / "plan-values.csv")
    runs["best_known"] = runs["best_known"].fillna(runs["instance"].map(plans["best_known"]))
    runs = with_best_rule(runs)
    is_published = runs["best_known"].notna()
    runs["best_known"] = runs["best_known"].fillna(
        runs.groupby("instance")["value"].transform("min")
    )
    is_tuned = runs["instance"].str.fullmatch(TUNED_ON)
    tables = {UNSEEN: scores(runs[~is_tuned]), TUNED: scores(runs[is_tuned])}
    tables[GENERATED] = factory_scores()
    draw_scoreboard(FOLDER / "scoreboard.png", tables)
    blocks = [
        findings.lead(runs[~is_tuned & is_published]),
        Figure("scoreboard.png", "Each method on each set, whose size is in brackets"),
        Bullets(
            [
                "hybrid is the default method, which combines a search with the solver CP-SAT. "
                "cpsat is our model for that solver alone, pyjobshop is the model of the library "
                "PyJobShop, and ipplega is the paper's genetic algorithm. The best rule is the "
                "best of four dispatching rules on each instance.",
                "A run has one seed, default parameters, 10 s and 2 threads, and has the machine "
                "to itself. ipplega and the rules use one thread, so two of their runs share the "
                "machine. A rule builds one schedule, and leaves the rest of its time unused.",
                "cpsat and pyjobshop start from the same greedy schedule. Neither was tuned on "
                "these sets. A dash means that a method had no schedule for some instance, or in "
                "the last part, that it was not run.",
                "The sets are described in docs/suites.md, and the larger ones are sampled. Each "
                "experiment file in this folder lists its instances, and the folder of the same "
                "name has every run. The best known values are the suites' own, or newer ones as "
                "of November 2026, and were not checked here. DAFJS has none, so there the best of "
                "these methods stands in, and the set is left out of the first paragraph.",
                "The generated shops are those of the factory benchmark, where hybrid has only 5 s "
                "on 100,000 operations. It was tuned on other shops from their generator.",
            ]
        ),
        score_table(UNSEEN, tables[UNSEEN], explains=True),
        score_table(TUNED, tables[TUNED], explains=False),
        Heading("Where hybrid is weak"),
        findings.weaknesses(runs, tables.values()),
        findings.engines(runs),
        Heading("Process plans"),
        findings.plans(plans),
        *findings.records(FOLDER),
        findings.ipplega_table(runs),
        *how_it_was_run(
            "ippsbench fetch all && python tests/benchmarks/scoreboard.py", runs["hardware"]
        ),
        Paragraph("You can also run one of the files alone, like any other experiment:"),
        Command("ippsbench run reports/benchmarks/scoreboard/plans.toml --out out/plans"),
    ]
    write_page("scoreboard/index.md", "The scoreboard", blocks)


if __name__ == "__main__":
    main()
