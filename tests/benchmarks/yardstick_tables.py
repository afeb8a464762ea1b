"""The yardstick's sets, and its tables."""

import re
from typing import NamedTuple

from ippsbench.catalog.bundled import bundled_table
from ippsbench.reporting.document import Table, exact, fixed


class Set(NamedTuple):
    pattern: str
    is_summed: bool = False
    """Whether values are totalled first, as one near 0 would otherwise swamp the mean."""


HARD = "hard job shops"
SETS = {
    "Kim": Set(r"kim\d+"),
    "Brandimarte": Set(r"mk\d+"),
    "Hurink vdata": Set(".*_vdata"),
    "Dauzère-Pérès": Set("dpp.*"),
    "Behnke": Set("behnke.*"),
    "Naderi": Set("naderi.*"),
    "and-or": Set(r"m\d\d_j.*"),
    "app": Set(r"app\d+"),
    HARD: Set(r"(dmu|swv|yn)\d+|ta\d+js"),
    "tai, 100 x 100": Set("tai_100_100_.*"),
    "100,000 operations, but not dct-long": Set("tai_(1000_100|100_1000)_.*|dct-short.*-100000-.*"),
    "dct-short, 10,000 operations": Set("dct-short.*-10000-.*"),
    "dct-long": Set("dct-long.*"),
    "Boveroux": Set(r"bel\d+"),
    "SDST-HUdata": Set(r"la\d+_setups"),
    "Fattahi with set-ups": Set(r"fattahi\d+_setups"),
    "transport": Set(".*_transport"),
    "tardiness, la01 to la20": Set(r"la(0\d|1\d|20)_f\d+", is_summed=True),
    "tardiness, la21 to la40": Set(r"la(2[1-9]|3\d|40)_f\d+", is_summed=True),
}
# No exact list is kept for the sets with set-ups, transport, due dates or plans, so none of their
# instances counts as held out.
TUNED_ON = re.compile(
    "dmu(12|42|47|52|57|62|67|72|77)|swv(07|12)|ta[34]2js|dpp(04|07|10|13|15|16|17|18)a|mk(06|10|15)|"
    "behnke(20|35|40|59)|naderi(344|353|390|399|422)|(la40|abz8)_vdata|tai_.*|dct.*|bel00|"
    r".*_(setups|transport|f\d+)|m\d\d_j.*|app.*"
)
METHODS = ("hybrid", "cpsat", "pyjobshop", "ipplega")
_PROVED = (
    "The runs that ended with a proof of optimality, either their own or from a simple lower bound "
    "that every method is given."
)
_ABOVE = (
    "The mean percentage above the best known value. For tardiness, it compares the sum of the "
    "values with the sum of the best known ones. A run that beats the best known value counts as "
    "negative, which lowers the mean."
)


def members(runs, name):
    return runs[runs["instance"].str.fullmatch(SETS[name].pattern)]


def _above(runs, is_summed):
    solved = runs[runs["value"].notna()]
    if is_summed and len(solved):
        return 100 * (solved["value"].sum() / solved["best_known"].sum() - 1)
    return (100 * (solved["value"] / solved["best_known"] - 1)).mean()


def rival_table(runs):
    best = runs.groupby("instance")["value"].transform("min")
    runs, rows = runs.assign(best_known=runs["best_known"].fillna(best)), []
    for name, own in SETS.items():
        for method in METHODS:
            found = members(runs[runs["method"] == method], name)
            counts = len(found), found["value"].isna().sum(), (found["status"] == "optimal").sum()
            unimproved = (found["flag"] == "unimproved seed").sum()
            figures = _above(found, own.is_summed), found["seconds"].mean()
            rows.append([name, method, *map(str, (*counts, unimproved)), *map(fixed, figures)])
    columns = dict.fromkeys(("set", "method", "instances"), "") | {
        "no schedule": (
            "The runs without a schedule, including those that the method declined. "
            "They are not in the mean."
        ),
        "proved": _PROVED,
        "unimproved": "The runs that only returned the greedy schedule they started from.",
        "mean %": (
            f"{_ABOVE} The sets and-or and app have no best known values, so the best of these "
            "four methods is used instead."
        ),
        "seconds": "The mean time of a run.",
    }
    return Table.of("Four methods on the same instances", columns, rows)


def wider_table(runs):
    rows = []
    for name, own in SETS.items():
        if (found := members(runs, name))["best_known"].isna().all():
            continue
        held_out = found[~found["instance"].str.fullmatch(TUNED_ON)]
        mean, each = _above(found, own.is_summed), found["deviation"]
        figures = mean, each.median(), each.max(), _above(held_out, own.is_summed)
        counts = len(found), (found["status"] == "optimal").sum()
        rows.append([name, *map(str, counts), *map(fixed, figures), str(len(held_out))])
    columns = dict.fromkeys(("set", "instances"), "") | {
        "proved": _PROVED,
        "mean %": _ABOVE,
        "median %": "",
        "worst %": "",
        "held-out %": "The mean over the instances that tuning is known not to have looked at.",
        "held out": "The number of those instances.",
    }
    return Table.of("hybrid alone, on a wider sample", columns, rows)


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
