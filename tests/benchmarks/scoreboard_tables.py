"""The scoreboard's sets of instances, and how each method does on them."""

import re

import pandas as pd

from ippsbench.reporting.document import Bold, Table, fixed

HARD = "hard job shops"
SETS = {
    "Kim": r"kim\d+",
    "Brandimarte": r"mk\d+",
    "Hurink vdata": ".*_vdata",
    "Dauzère-Pérès": "dpp.*a",
    "Behnke": r"behnke\d+",
    "Naderi": "naderi.*",
    "DAFJS assemblies": "dafjs.*",
    "AND/OR plans": r"m\d\d_j.*",
    "alternative plans": r"app\d+",
    HARD: r"(dmu|swv|yn)\d+|ta\d+js",
    "Boveroux": r"bel\d+",
    "tai, 10,000 operations or more": "tai_.*",
    "dct-short": "dct-short.*",
    "dct-long": "dct-long.*",
    "set-ups": ".*_setups",
    "transport": ".*_transport",
    "tardiness": r"la\d+_f\d+",
    "workers": ".*_workers",
    "vehicles": ".*_vehicles",
}
# No exact list is kept for the sets with rules or plans, so all their instances count as tuned on.
TUNED_ON = re.compile(
    "dmu(12|42|47|52|57|62|67|72|77)|swv(07|12)|ta[34]2js|dpp(04|07|10|13|15|16|17|18)a|mk(06|10|15)|"
    "behnke(20|35|40|59)|naderi(344|353|390|399|422)|(la40|abz8)_vdata|tai_.*|dct.*|bel00|"
    r".*_(setups|transport|workers|vehicles|f\d+)|m\d\d_j.*|app.*"
)
RULES, BEST_RULE = ("least-waste", "mwkr", "mopnr", "atcs"), "best rule"
METHODS = "hybrid", "cpsat", "pyjobshop", "ipplega", BEST_RULE


def members(runs, name):
    return runs[runs["instance"].str.fullmatch(SETS[name])]


def with_best_rule(runs):
    """The rules become one method, which has the best of their runs on each instance."""
    is_rule = runs["method"].isin(RULES)
    best = runs[is_rule].sort_values("value").drop_duplicates("instance")
    return pd.concat([runs[~is_rule], best.assign(method=BEST_RULE)], ignore_index=True)


def _percent(runs, column, reference):
    """Tardiness is totalled first, as one value near 0 would otherwise swamp the mean."""
    if runs["value"].isna().any():
        return float("nan")
    if (runs["objective"] == "tardiness").all():
        return 100 * runs[column].sum() / runs[reference].sum()
    return (100 * runs[column] / runs[reference]).mean()


def scores(runs):
    """A row for each set that these runs touch."""
    rows = {}
    for name in (name for name in SETS if len(members(runs, name))):
        by_method = dict(list(members(runs, name).groupby("method")))
        hybrid = by_method["hybrid"]
        rows[name] = {m: _percent(by_method[m], "value", "best_known") - 100 for m in METHODS} | {
            "instances": len(hybrid),
            "unproven": 100 - _percent(hybrid, "lower_bound", "value"),
            "proofs": [(by_method[m]["status"] == "optimal").sum() for m in METHODS],
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def winners(row):
    """Judged on the figures as they are printed."""
    figures = row[list(METHODS)].astype(float).round(2)
    return set(figures.index[figures == figures.min()])


def score_table(title, table, explains):
    rows = [
        [
            name,
            str(row["instances"]),
            *((Bold if m in winners(row) else str)(fixed(row[m])) for m in METHODS),
            fixed(row["unproven"], 1),
            " / ".join(map(str, row["proofs"])),
        ]
        for name, row in table.iterrows()
    ]
    meanings = {
        "hybrid": "This column and the next four give a method's mean percentage above the best "
        "known values, with the least in bold. "
        "Beating a best known value counts as negative. For tardiness, the sums of "
        "the values are compared. n/a means that the method had no schedule for some instance.",
        "unproven %": "How far hybrid's own lower bound lies below its value.",
        "proofs": "The instances proven optimal by each method, in the order of the columns. A "
        "heuristic has a proof when it reaches the simple bound that every method is given.",
    }
    header = ["set", "instances", *METHODS, "unproven %", "proofs"]
    return Table(title, header, rows, meanings if explains else {})
