"""The yardstick's sets, and its tables."""

import re
from typing import NamedTuple

from ippsbench.catalog.bundled import bundled_table
from ippsbench.reporting.document import Table, exact, fixed


class Set(NamedTuple):
    pattern: str
    target: float | None = None
    """For hybrid's mean percentage above the best known value."""
    is_summed: bool = False
    """Whether values are totalled first, as one near 0 would otherwise swamp the mean."""


HARD = "hard job shops"
SETS = {
    "Kim": Set(r"kim\d+"),
    "Brandimarte": Set(r"mk\d+"),
    "Hurink vdata": Set(".*_vdata"),
    "Dauzère-Pérès": Set("dpp.*", 0.2),
    "Behnke": Set("behnke.*", 0.2),
    "Naderi": Set("naderi.*", 0.3),
    "and-or": Set(r"m\d\d_j.*"),
    "app": Set(r"app\d+"),
    HARD: Set(r"(dmu|swv|yn)\d+|ta\d+js"),
    "tai, 100 x 100": Set("tai_100_100_.*", 3),
    "100,000 operations, but not dct-long": Set(
        "tai_(1000_100|100_1000)_.*|dct-short.*-100000-.*", 3
    ),
    "dct-short, 10,000 operations": Set("dct-short.*-10000-.*"),
    "dct-long": Set("dct-long.*", 25),
    "Boveroux": Set(r"bel\d+"),
    "SDST-HUdata": Set(r"la\d+_setups", 0.3),
    "Fattahi with set-ups": Set(r"fattahi\d+_setups", 0.3),
    "transport": Set(".*_transport", 0.3),
    "tardiness, la01 to la20": Set(r"la(0\d|1\d|20)_f\d+", 0.5, is_summed=True),
    "tardiness, la21 to la40": Set(r"la(2[1-9]|3\d|40)_f\d+", 5, is_summed=True),
}
# No exact list is kept for the sets with set-ups, transport, due dates or plans, so none of their
# instances counts as held out.
TUNED_ON = re.compile(
    "dmu(12|42|47|52|57|62|67|72|77)|swv(07|12)|ta[34]2js|dpp(04|07|10|13|15|16|17|18)a|mk(06|10|15)|"
    "behnke(20|35|40|59)|naderi(344|353|390|399|422)|(la40|abz8)_vdata|tai_.*|dct.*|bel00|"
    r".*_(setups|transport|f\d+)|m\d\d_j.*|app.*"
)
METHODS = ("hybrid", "cpsat", "pyjobshop", "ipplega")
_PROVED = "Runs that ended optimal, by their own proof or by a simple bound, which all methods get."
_ABOVE = (
    "Above the best known value; for tardiness, the total above the total. Where a run beats "
    "that value, its instance counts as negative, which lowers the mean."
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
        "no schedule": "Also where the method declined the instance. These are not in the mean.",
        "proved": _PROVED,
        "unimproved": "Runs that only gave back the greedy schedule.",
        "mean %": f"{_ABOVE} and-or and app have none, so the best of these four stands in.",
        "seconds": "The mean time of a run.",
    }
    return Table.of("Four methods on the same instances", columns, rows)


def target_table(runs):
    rows = []
    for name, own in SETS.items():
        if (found := members(runs, name))["best_known"].isna().all():
            continue
        held_out = found[~found["instance"].str.fullmatch(TUNED_ON)]
        mean, each = _above(found, own.is_summed), found["deviation"]
        figures = mean, each.median(), each.max(), _above(held_out, own.is_summed)
        is_met = own.target is not None and mean <= own.target and found["value"].notna().all()
        verdict = "" if own.target is None else "met" if is_met else "MISSED"
        counts = len(found), (found["status"] == "optimal").sum()
        rows.append(
            [
                name,
                *map(str, counts),
                *map(fixed, figures),
                str(len(held_out)),
                exact(own.target),
                verdict,
            ]
        )
    columns = dict.fromkeys(("set", "instances"), "") | {
        "proved": _PROVED,
        "mean %": _ABOVE,
        "median %": "",
        "worst %": "",
        "held-out %": "The mean over the instances that tuning is known not to have looked at.",
        "held out": "How many those are.",
        "target %": "For the mean.",
        "verdict": "",
    }
    return Table.of("hybrid on a wider sample, against its targets", columns, rows)


def ipplega_table(runs):
    theirs = {row["instance"]: int(row["makespan"]) for row in bundled_table("ho.csv")}
    own = runs[(runs["method"] == "ipplega") & runs["instance"].isin(theirs)]
    rows = (
        [r.instance, *map(exact, (r.best_known, theirs[r.instance], r.value))]
        for r in own.itertuples()
    )
    columns = dict.fromkeys(("instance", "best known"), "") | {
        "Ho et al.": (
            "As quoted by Zhang, Gao and Shi (2011, Table 3), on other hardware and budgets."
        ),
        "ipplega": (
            "The population is this project's default of 300, not the paper's, and the other "
            "defaults were chosen with five of these instances in view."
        ),
    }
    return Table.of("ipplega beside the algorithm that it builds on", columns, rows)
