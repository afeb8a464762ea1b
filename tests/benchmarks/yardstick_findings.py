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
    columns = dict.fromkeys(("seconds", "instances", "tuned on"), "") | {
        "hybrid": (
            "The mean percentage above the best known makespan. The targets are less than "
            "OptalCP's at 10 s, and half of it at 60 s. The engines' runs are ScheduleOpt's, of "
            "600 s on 4 other cores. yardstick/large/engines.md has them on the large shops."
        )
    }
    return Table.of(
        "The hard job shops beside published engines",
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
        f"On the hard job shops, the simple bounds lie {before:.1f}% under the best known "
        f"makespans on average, and hybrid's bounds {after:.1f}%."
    )


def proofs(runs):
    proved = runs[runs["status"] == "optimal"].groupby("method")["instance"].agg(set)
    missed = ", ".join(sorted(proved["cpsat"] - proved["hybrid"])) or "none"
    return Paragraph(
        f"Of {runs['instance'].nunique()} shops of and-or and app, hybrid proves "
        f"{len(proved['hybrid'])} in 10 s and cpsat alone {len(proved['cpsat'])} in 5 s. Those "
        f"that only cpsat proves: {missed}."
    )


def small_proofs(usual):
    own = usual[usual["instance"].str.contains("_setups|_transport")]
    small = own[[len(ib.load(name).graph.operations()) <= 30 for name in own["instance"]]]
    return Paragraph(
        f"Of the {len(small)} instances with set-ups or transport and up to 30 operations, hybrid "
        f"proves {(small['status'] == 'optimal').sum()}; the target is all."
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
            "The best of any run where hybrid also had 5 minutes (references.toml), and otherwise "
            "the proven bound, which no longer run could beat. No other method had 5 minutes."
        ),
        "above it %": "",
    }
    verdict = "met" if above.mean() <= 0.2 and above.max() <= 1 else "MISSED"
    return [
        Paragraph(
            "No values are published for these suites, so yardstick/plan-values.csv gives the "
            f"best value and bound of the {len(known)} that were run, in the form that --bounds "
            f"reads. {(known['bound'] == known['best']).sum()} of them are proven optima."
        ),
        Table.of("The hardest AND/OR shops", columns, rows),
        Paragraph(
            f"The mean is {above.mean():.2f}% and the worst {above.max():.2f}%, on shops that "
            f"hybrid was tuned on. The target of 0.2% and 1% is {verdict}."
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
    columns = dict.fromkeys(("instance", "value", "carried value", "method", "time limit"), "")
    rows = (
        [r.instance, exact(r.value), exact(r.best_known), r.method, exact(r.time_limit)]
        for r in _below_known(runs).itertuples()
    )
    tried = runs[runs["file"] == "records"].itertuples()
    attempts = ", ".join(
        f"{r.instance} {exact(r.value)} against {exact(r.best_known)}" for r in tried
    )
    return [
        Table.of("Below the carried values", columns, rows),
        Paragraph(
            "Their checked schedules are in yardstick/schedules. Only Behnke's and Dauzère-Pérès's "
            "values are dated, to November 2026, so only a schedule below one of those is claimed "
            "as a record; the other values may be out of date. The open instances nearest to a "
            f"record had 2 minutes each (records.toml): {attempts}."
        ),
    ]
