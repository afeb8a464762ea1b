"""What the yardstick says beyond its tables, and the values and schedules that it publishes."""

import pandas as pd
from yardstick_tables import HARD, TUNED_ON, members

import ippsbench as ib
from ippsbench.catalog.engines import engine_results
from ippsbench.formats.text.csv_output import format_csv
from ippsbench.formats.text.files import write_file
from ippsbench.records.store import FILE_NAME
from ippsbench.reporting.document import Paragraph, Table, exact, fixed

_HARDEST_PLANS = r"m\d\d_j10_or[23].*"


def engines(runs):
    hybrid = runs[runs["method"] == "hybrid"]
    rows = []
    for file in ("job-shops", "job-shops-minute"):
        own = hybrid[hybrid["file"] == file].set_index("fingerprint")
        published = pd.DataFrame(engine_results(set(own.index)))
        published = published.pivot(index="problem", columns="engine", values="value")
        above = 100 * (published.div(own["best_known"], axis=0) - 1).mean(skipna=False)
        tuned = own["instance"].str.fullmatch(TUNED_ON).sum()
        terms = own["time_limit"].iloc[0], len(own), tuned
        rows.append([*map(exact, terms), *map(fixed, (own["deviation"].mean(), *above))])
    columns = {
        "seconds": "hybrid's time limit.",
        "instances": "",
        "tuned on": "How many of the instances were used to tune hybrid.",
        "hybrid": (
            "The mean percentage above the best known makespan, as in the columns after it. Those "
            "are the runs that ScheduleOpt published, of 600 s on 4 cores of another machine. "
            "large/engines.md makes the same comparison on the large shops."
        ),
    }
    return Table.of(
        "The hard job shops beside the published results of other solvers",
        columns | dict.fromkeys(above.index, ""),
        rows,
    )


def bounds(usual):
    runs = members(usual, HARD)
    simple = [ib.solve(ib.load(name), "greedy").lower_bound for name in runs["instance"]]
    before, after = (
        (100 * (1 - own / runs["best_known"])).mean() for own in (simple, runs["lower_bound"])
    )
    return Paragraph(
        f"On the hard job shops, the simple lower bounds lie on average {before:.1f}% below the "
        f"best known makespans, and hybrid's lower bounds lie {after:.1f}% below them."
    )


def proofs(runs):
    proved = runs[runs["status"] == "optimal"].groupby("method")["instance"].agg(set)
    missed = ", ".join(sorted(proved["cpsat"] - proved["hybrid"])) or "none"
    return Paragraph(
        "The suites and-or and app have jobs with alternative process plans. Of "
        f"{runs['instance'].nunique()} such shops, hybrid proves the optimum of "
        f"{len(proved['hybrid'])} in 10 s, and cpsat alone proves {len(proved['cpsat'])} in 5 s. "
        f"The shops that only cpsat proves are: {missed}."
    )


def small_proofs(usual):
    own = usual[usual["instance"].str.contains("_setups|_transport")]
    small = own[[len(ib.load(name).graph.operations()) <= 30 for name in own["instance"]]]
    return Paragraph(
        f"Of the {len(small)} instances with set-ups or transport and up to 30 operations, hybrid "
        f"proves the optimum of {(small['status'] == 'optimal').sum()}."
    )


def plans(runs, usual, folder):
    """Also writes the best values and bounds, in the form that --bounds reads."""
    own = pd.concat([members(runs, "and-or"), members(runs, "app")])
    known = own.groupby("instance").agg(bound=("lower_bound", "max"), best=("value", "min"))
    rows = (
        [r.Index, exact(r.bound), exact(r.best), "ippsbench's yardstick"]
        for r in known.itertuples()
    )
    write_file(
        folder / "plan-values.csv",
        format_csv([["instance", "lower_bound", "best_known", "source"], *rows]),
    )
    long_runs = set(runs.loc[runs["file"] == "references", "instance"])
    hardest = usual[usual["instance"].str.fullmatch(_HARDEST_PLANS)].join(
        known, on="instance", rsuffix="_here"
    )
    is_referenced = hardest["instance"].isin(long_runs)
    reference = hardest["best"].where(is_referenced, hardest["bound_here"])
    above = 100 * (hardest["value"] / reference - 1)
    cells = zip(hardest["value"], hardest["best"], hardest["bound_here"], reference, strict=True)
    rows = (
        [name, *map(exact, values), fixed(percent)]
        for name, values, percent in zip(hardest["instance"], cells, above, strict=True)
    )
    columns = dict.fromkeys(("instance", "hybrid at 10 s", "best of any run", "bound"), "") | {
        "reference": (
            "The value that hybrid at 10 s is compared with. Where hybrid also had a run of 5 "
            "minutes (references.toml), it is the best of any run. Elsewhere it is the proven "
            "lower bound, which no longer run could beat. No other method had 5 minutes."
        ),
        "above it %": "",
    }
    return [
        Paragraph(
            "No values are published for these suites, so the file plan-values.csv gives the "
            f"best value and bound of the {len(known)} that were run, in the form that --bounds "
            f"reads. {(known['bound'] == known['best']).sum()} of them are proven optima."
        ),
        Table.of("The hardest AND/OR shops", columns, rows),
        Paragraph(
            f"At 10 s, hybrid is {above.mean():.2f}% above the reference on average and "
            f"{above.max():.2f}% at worst, on shops that it was tuned on."
        ),
    ]


def _below_known(runs):
    below = runs[runs["value"] < runs["best_known"]]
    return (
        below.sort_values(["value", "time_limit"])
        .drop_duplicates("instance")
        .sort_values("instance")
    )


def keep_records(runs, folder):
    """From the stores, where they are present."""
    for run in _below_known(runs).itertuples():
        if (folder / run.file / FILE_NAME).is_file():
            stored = ib.read_results(folder / run.file, schedules=True)
            own = stored[(stored["instance"] == run.instance) & (stored["method"] == run.method)]
            path = folder / "schedules" / f"{run.instance}.csv"
            ib.save_schedule(ib.load(run.instance), own["schedule"].iloc[0], path)


def records(runs):
    columns = dict.fromkeys(("instance", "value", "best known", "method", "time limit"), "")
    rows = (
        [r.instance, exact(r.value), exact(r.best_known), r.method, exact(r.time_limit)]
        for r in _below_known(runs).itertuples()
    )
    tried = runs[runs["file"] == "records"].itertuples()
    attempts = ", ".join(
        f"{r.instance} {exact(r.value)} against {exact(r.best_known)}" for r in tried
    )
    return [
        Table.of("Schedules that beat the best known values", columns, rows),
        Paragraph(
            "These schedules passed the checker, and are in the folder schedules. Only Behnke's "
            "and Dauzère-Pérès's best known values have a date, November 2026, so only a schedule "
            "that beats one of those is claimed as a record. The other values may be out of date."
        ),
        Paragraph(
            "The unsolved instances that came nearest to a record were given 2 minutes each "
            f"(records.toml). Against the best known values, they reached: {attempts}."
        ),
    ]
