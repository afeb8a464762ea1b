"""Measures hybrid on public shops with workers or vehicles, and on large generated ones.

Usage: resources.py [--no-solving]
It takes the instances that are fetched, and resumes where it was stopped. Delete runs.csv to start
afresh.
"""

import re
import resource
import sys
from importlib.util import find_spec
from multiprocessing import get_context

import pandas as pd
from experiments import BENCHMARKS, how_it_was_run, write_page
from tqdm import tqdm

import ippsbench as ib
from ippsbench.catalog.bundled import bundled_table
from ippsbench.catalog.suites import suites
from ippsbench.problem.generate import Recipe, generate
from ippsbench.records.environment import environment
from ippsbench.reporting.document import Heading, Paragraph, Table

FOLDER = BENCHMARKS / "resources"
RUNS = FOLDER / "runs.csv"
SECONDS, THREADS, SEED = 10, 2, 11
RULES = "least-waste", "mwkr", "mopnr", "atcs"
LARGE = Recipe(1000, 50, 10, routing=2 / 49, due=3, max_weight=4, transport=0.3, skills=0.1)
# Workers, vehicles, set-ups and an objective.
GRID = [
    (40, 12, 0, "makespan"),
    (50, 5, 0, "makespan"),
    (25, 20, 0, "makespan"),
    (75, 30, 0.4, "makespan"),
    (40, 12, 0, "tardiness"),
]


def measure(shop, objective="makespan", rules=RULES):
    terms = {"objective": objective, "time_limit": SECONDS, "seed": SEED}
    result = ib.solve(shop, "hybrid", threads=THREADS, **terms)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    row = {
        "value": result.value,
        "lower_bound": result.lower_bound,
        "first_seconds": round(result.trace[0][0], 2),
        "rule_value": min(ib.solve(shop, rule, **terms).value for rule in rules),
    }
    return row, result.schedule, megabytes


def measure_public(name, has_rival):
    shop = ib.load(name)
    row, schedule, _ = measure(shop)
    ib.save_schedule(shop, schedule, FOLDER / "schedules" / f"{name}.csv")
    if has_rival:
        terms = {"time_limit": SECONDS, "threads": THREADS, "seed": SEED}
        rival = ib.solve(shop, "pyjobshop", parameters={"seeded_by": "greedy"}, **terms)
        row |= {"pyjobshop": rival.value, "pyjobshop_bound": rival.lower_bound}
    return row


def measure_large(workers, vehicles, setups, objective):
    recipe = Recipe(**vars(LARGE) | {"workers": workers, "vehicles": vehicles, "setups": setups})
    row, _, megabytes = measure(generate(recipe, SEED, "large"), objective)
    return row | {"megabytes": megabytes}


def in_new_process(function, *arguments):
    """So that its peak memory is its own."""
    with get_context("spawn").Pool(1) as pool:
        return pool.apply(function, arguments)


def family_of(name):
    return re.match("[a-z]+", name)[0]


def cases():
    """A suite, a name, and what measures the shop."""
    for suite in ("vehicles", "workers"):
        names = [member.name for member in suites()[suite].fetched()]
        families = pd.Series(names, dtype=str).groupby(lambda n, own=names: family_of(own[n]))
        middles = {own.iloc[len(own) // 2] for _, own in families}
        for name in names:
            has_rival = suite == "workers" and name in middles and find_spec("pyjobshop")
            yield suite, name, (measure_public, name, has_rival)
    for shape in GRID:
        name = f"{shape[0]} workers, {shape[1]} vehicles{', set-ups' * bool(shape[2])}: {shape[3]}"
        yield "large", name, (in_new_process, measure_large, *shape)


def solve_all():
    rows = pd.read_csv(RUNS).to_dict("records") if RUNS.exists() else []
    done = {row["instance"] for row in rows}
    for suite, name, (function, *arguments) in tqdm([c for c in cases() if c[1] not in done]):
        rows.append({"suite": suite, "instance": name, **function(*arguments)})
        pd.DataFrame(rows).to_csv(RUNS, index=False, float_format="%.12g")


def with_published(runs, suite):
    published = pd.DataFrame(bundled_table(f"values/{suite}.csv")).set_index("instance")
    own = runs[runs.suite == suite].set_index("instance")
    best, bound = (
        pd.to_numeric(published[key])[own.index] for key in ("best_known", "lower_bound")
    )
    return own.assign(
        best_known=best,
        published_bound=bound,
        family=own.index.map(family_of),
        above=100 * (own.value / best - 1),
        rule_above=100 * (own.rule_value / best - 1),
    )


def family_table(title, runs):
    rows = [
        [
            name,
            str(len(own)),
            *(f"{x:.2f}" for x in (own.above.mean(), own.above.max(), own.rule_above.mean())),
            str((own.value == own.lower_bound).sum()),
            f"{(100 * own.lower_bound / own.value).mean():.0f}",
        ]
        for name, own in [*runs.groupby("family"), ("all", runs)]
    ]
    meanings = {
        "mean %": "How far hybrid ended above the best known value. Below 0 is better than that.",
        "best rule %": "The same mean for the best of four dispatching rules on each shop.",
        "proven": "The shops on which hybrid proved its value optimal.",
        "bound %": "Its own lower bound, as a share of its value.",
    }
    header = ["family", "shops", "mean %", "worst %", "best rule %", "proven", "bound %"]
    return Table(title, header, rows, meanings)


def figures_table(title, runs, columns):
    def text(figure):
        return "" if pd.isna(figure) else f"{figure:.12g}"

    rows = [[name, *(text(own[key]) for key in columns.values())] for name, own in runs.iterrows()]
    return Table(title, ["shop", *columns], rows)


def large_blocks(runs):
    runs = runs[runs.suite == "large"].set_index("instance")
    runs = runs.assign(
        gain=(100 - 100 * runs.value / runs.rule_value).round(1),
        share=(100 * runs.lower_bound / runs.value).round(),
    )
    columns = {"first schedule s": "first_seconds", "gain %": "gain", "bound %": "share"}
    return [
        Heading("Shops of 10,000 operations"),
        Paragraph(
            f"hybrid ended {runs.gain.min()}% to {runs.gain.max()}% below the best of "
            f"{', '.join(RULES)}, in one run on each of {len(runs)} shops from the generator that "
            "it was tuned on, though with another seed. Each has 1,000 jobs on 50 machines, about "
            "3 machines for an operation, and a tenth of the workers for a machine. The memory is "
            "the peak of the whole process, with the instance and the libraries."
        ),
        figures_table("hybrid on large shops", runs, columns | {"MB": "megabytes"}),
    ]


def main():
    if "--no-solving" not in sys.argv:
        solve_all()
    runs, machine = pd.read_csv(RUNS), environment()
    workers, vehicles = (with_published(runs, suite) for suite in ("workers", "vehicles"))
    ours = {"value": "value", "bound": "lower_bound"}
    theirs = {"best known": "best_known", "published bound": "published_bound"}
    rival = {"pyjobshop": "pyjobshop", "its bound": "pyjobshop_bound"}
    bounded = workers.dropna(subset="published_bound")
    blocks = [
        Paragraph(
            f"hybrid had one run of {SECONDS} s on {THREADS} threads on each shop, and it was "
            "tuned on some of them. Every schedule is in the folder schedules beside this page, "
            "and passes the checker."
        ),
        Heading("Workers"),
        Paragraph(
            f"On {len(workers)} of the suite's {len(suites()['workers'].members)} shops, hybrid "
            f"ended a mean of {workers.above.mean():+.2f}% from the best known values, but better "
            "values than those are said to exist, so none of ours is claimed as a record. The "
            f"published runs took about 20 minutes. Of the {len(bounded)} published lower bounds, "
            f"ours is higher than {(bounded.lower_bound > bounded.published_bound).sum()} and "
            f"lower than {(bounded.lower_bound < bounded.published_bound).sum()}."
        ),
        family_table("Shops with workers", workers),
        Paragraph(
            "PyJobShop's model had the same budget and a first schedule from greedy, on the middle "
            "shop of each family."
        ),
        figures_table("hybrid and PyJobShop", workers.dropna(subset="pyjobshop"), ours | rival),
        Heading("Vehicles"),
        Paragraph(
            f"These are {len(vehicles)} of the suite's {len(suites()['vehicles'].members)} shops, "
            "each with two vehicles."
        ),
        family_table("Shops with vehicles", vehicles),
        *large_blocks(runs),
        Heading("Every public shop"),
        figures_table("Values and lower bounds", pd.concat([workers, vehicles]), ours | theirs),
        *how_it_was_run(
            "python tests/benchmarks/resources.py", [machine["hardware"]], machine["versions"]
        ),
    ]
    write_page("resources/index.md", "Workers and vehicles", blocks)


if __name__ == "__main__":
    main()
