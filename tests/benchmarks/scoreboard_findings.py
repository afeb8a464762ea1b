"""What the scoreboard says beyond its tables, and the values and schedules that it publishes."""

import pandas as pd
from scoreboard_tables import BEST_RULE, HARD, TUNED_ON, members

import ippsbench as ib
from ippsbench.catalog.bundled import bundled_table
from ippsbench.catalog.engines import engine_results
from ippsbench.catalog.references import References
from ippsbench.catalog.resolve import Target
from ippsbench.records.knowledge import standing
from ippsbench.records.store import FILE_NAME
from ippsbench.reporting.document import Bullets, Paragraph, Table, exact, fixed, joined


def lead(unseen):
    values = unseen.pivot(index="instance", columns="method", values="value")
    best_known = unseen.groupby("instance")["best_known"].first()
    # Beating an outdated value must not make up for missing another.
    above = 100 * (values.div(best_known, axis=0) - 1).clip(lower=0)
    means = above.mean(skipna=False).rename({BEST_RULE: f"the {BEST_RULE}"})
    rivals = joined(
        f"{mean:.2f}% for {name}" for name, mean in means.drop("hybrid").sort_values().items()
    )
    proved = unseen.query("status == 'optimal' and method == 'hybrid'")["instance"]
    rest = above.drop(proved).mean(skipna=False)
    return Paragraph(
        f"On {len(values)} public instances that tuning never saw, hybrid ends a mean of "
        f"{means['hybrid']:.2f}% above the best known makespans after 10 s, against {rivals}, "
        "though each had one run, and these are easier than the instances of the same sets on "
        "which hybrid was tuned. A value below the best known one counts as 0 here. hybrid proves "
        f"the optimum of {len(proved)}. On the other {len(above) - len(proved)}, it ends "
        f"{rest['hybrid']:.2f}% above, and the next best, {rest.drop('hybrid').idxmin()}, "
        f"{rest.drop('hybrid').min():.2f}%."
    )


def weaknesses(runs, tables):
    """Of hybrid, on all the public instances."""
    values = runs.pivot(index="instance", columns="method", values="value")
    proved = runs[runs["status"] == "optimal"].groupby("method")["instance"].agg(set)
    lost = [
        f"{name} ({exact(row['hybrid'])} against {exact(row.min())} by {row.idxmin()})"
        for name, row in values.iterrows()
        if row.min() < row["hybrid"]
    ]
    missed = sorted(set().union(*proved) - proved["hybrid"])
    hybrid = runs[runs["method"] == "hybrid"].set_index("instance")
    above = (100 * (hybrid["value"] / hybrid["best_known"] - 1)).nlargest(6)
    unproven = pd.concat(tables)["unproven"].nlargest(5)
    return Bullets(
        [
            f"Of {len(values)} public instances, another method found a better schedule on "
            f"{len(lost)}{': ' * bool(lost)}{joined(lost, 20)}.",
            f"Another method proved an optimum that hybrid did not on {len(missed)}"
            f"{': ' * bool(missed)}{joined(missed, 20)}.",
            "It ends furthest above the best known values on "
            f"{joined(f'{name} ({figure:.1f}%)' for name, figure in above.items())}.",
            "Its lower bounds lie furthest below its values on these sets: "
            + "; ".join(f"{name} ({figure:.0f}%)" for name, figure in unproven.items())
            + ". There, a run by itself cannot tell how good its schedule is.",
        ]
    )


def engines(runs):
    hybrid = members(runs[runs["method"] == "hybrid"], HARD).set_index("fingerprint")
    published = pd.DataFrame(engine_results(set(hybrid.index)))
    published = published.pivot(index="problem", columns="engine", values="value")
    above = 100 * (published.div(hybrid["best_known"], axis=0) - 1)
    above.insert(0, "hybrid", hybrid["deviation"])
    is_tuned = hybrid["instance"].str.fullmatch(TUNED_ON).map({False: "no", True: "yes"})
    rows = [
        [label, str(len(own)), *map(fixed, own.mean(skipna=False))]
        for label, own in above.groupby(is_tuned)
    ]
    meaning = (
        "The mean percentage above the best known makespan after 10 s. The other columns are the "
        "runs that ScheduleOpt published, of 600 s on 4 cores of another machine. "
        "large/engines.md makes the same comparison on the large shops."
    )
    title = "The hard job shops beside the published results of other solvers"
    return Table(title, ["tuned on", "instances", *above], rows, {"hybrid": meaning})


def plan_values(runs, path):
    """Keep in a file the best values and bounds so far, where none are published."""
    own = pd.concat([members(runs, "AND/OR plans"), members(runs, "alternative plans")])
    found = pd.concat([pd.read_csv(path), own.assign(best_known=own["value"])])
    best = found.groupby("instance").agg({"lower_bound": "max", "best_known": "min"}).astype(int)
    assert (best["lower_bound"] <= best["best_known"]).all(), "a bound exceeds a checked value"
    best.assign(source="ippsbench's scoreboard").to_csv(path)
    return best


def plans(best):
    return Paragraph(
        "No values are published for the suites and-or and app, whose jobs have alternative "
        "process plans. The file plan-values.csv stands in for them here. It has the best value "
        f"and bound that ippsbench has found for {len(best)} of these shops, some in runs of "
        "minutes, in the form that --bounds reads. "
        f"{(best['lower_bound'] == best['best_known']).sum()} of them are proven optima."
    )


def _value_in(path):
    shop = ib.load(path.stem)
    schedule = ib.load_schedule(shop, path)
    assert not ib.check(shop, schedule), path
    return ib.evaluate(shop, schedule)["makespan"]


def keep_records(runs, folder):
    """From the stores, where they are present. The workers' benchmark keeps its own schedules."""
    below = runs[(runs["value"] < runs["best_known"]) & (runs["file"] != "resources")]
    for run in below[below["objective"] == "makespan"].itertuples():
        path = folder / "schedules" / f"{run.instance}.csv"
        is_better = not path.exists() or run.value < _value_in(path)
        if is_better and (folder / run.file / FILE_NAME).is_file():
            stored = ib.read_results(folder / run.file, schedules=True)
            own = stored[(stored["instance"] == run.instance) & (stored["method"] == run.method)]
            ib.save_schedule(ib.load(run.instance), own["schedule"].iloc[0], path)


def records(folder):
    rows = []
    for path in sorted((folder / "schedules").glob("*.csv")):
        known = standing(References([Target(ib.load(path.stem), "makespan")]).bounds).best
        rows.append([path.stem, exact(_value_in(path)), exact(known.best_known)])
    return [
        Table(
            "Schedules that beat the best known values", ["instance", "ours", "best known"], rows
        ),
        Paragraph(
            "hybrid found these in runs of up to 2 minutes. They are in the folder schedules, and "
            "are checked whenever this page is written. Only Behnke's and Dauzère-Pérès's best "
            "known values have a date, November 2026, so only a schedule that beats one of those "
            "is claimed as a record. The other values may be out of date."
        ),
    ]


def ipplega_table(runs):
    theirs = {row["instance"]: int(row["makespan"]) for row in bundled_table("ho.csv")}
    own = runs[(runs["method"] == "ipplega") & runs["instance"].isin(theirs)]
    rows = (
        [r.instance, *map(exact, (r.best_known, theirs[r.instance], r.value))]
        for r in own.itertuples()
    )
    columns = dict.fromkeys(("instance", "best known"), "") | {
        "Ho et al.": (
            "The makespan as quoted by Zhang, Gao and Shi (2011, Table 3). It comes from other "
            "hardware and budgets."
        ),
        "ipplega": (
            "The population is this project's default of 300, not the paper's, and the other "
            "defaults were chosen with five of these instances in view."
        ),
    }
    return Table.of("ipplega beside the algorithm that it builds on", columns, rows)
