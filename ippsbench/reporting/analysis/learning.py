"""What each part of IPPLEGA is worth, from variants that differ in that part alone."""

import json
from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd

from ippsbench.records.record import ABLATION, MAIN, NO_MEMORIES, SWITCHES
from ippsbench.reporting.analysis.data import BUDGET_UNITS, StudyData, percent_above
from ippsbench.reporting.analysis.statistics import Estimate, t_interval

CHANGES: dict[str, dict[str, Any]] = {
    "chromosomal_memory": {"chromosomal_memory": False},
    "operational_memory": {"operational_memory": False},
    "memories": NO_MEMORIES,
    "seeding": {"seeding": False},
    "active_decoding": {"active_decoding": False},
    "replacement": {"replacement": "parent"},
}


class Effect(NamedTuple):
    change: str
    """A key of CHANGES."""
    base: str
    replacement: str | None
    percent: Estimate
    """By how much the change raises the value, averaged over instances."""
    by_instance: pd.Series
    runs: pd.DataFrame
    """The runs of both variants."""


def effects(data: StudyData) -> list[Effect]:
    """Each change is measured from a variant with every part on, on common instances and seeds."""
    runs = data.runs[
        data.runs["solver"].isin(["ipplega", "ga"]) & data.runs["part"].isin([MAIN, ABLATION])
    ]
    runs = runs[
        runs["parameters"].map(lambda settings: set(SWITCHES) <= settings.keys()).astype(bool)
    ]
    if (runs["part"] == ABLATION).any() and runs["evaluation_limit"].notna().any():
        runs = runs[runs["part"] == ABLATION]
    found: list[Effect] = []
    for _, alike in runs.groupby(list(BUDGET_UNITS), dropna=False, sort=False):
        variants = dict(list(alike.groupby(alike["parameters"].map(_key), sort=False)))
        for base in variants.values():
            found += _effects_from(base, variants)
    return found


def _key(settings: dict[str, Any]) -> str:
    return json.dumps(settings, sort_keys=True)


def _effects_from(base: pd.DataFrame, variants: dict[str, pd.DataFrame]) -> Iterator[Effect]:
    settings = base["parameters"].iloc[0]
    if not all(settings[switch] for switch in SWITCHES):
        return
    for change, values in CHANGES.items():
        changed = variants.get(_key(settings | values))
        if changed is None or changed is base:
            continue
        pairs = base.merge(changed, on=["instance", "seed"], suffixes=("", "_changed"))
        pairs = pairs.dropna(subset=["value", "value_changed"])
        means = pairs.groupby("instance", sort=False)[["value", "value_changed", "step"]].mean()
        longer = percent_above(means["value_changed"], means["value"], means["step"]).dropna()
        if len(longer):
            used = pd.concat([base, changed])
            used = used[used["run"].isin([*pairs["run"], *pairs["run_changed"]])]
            label, replacement = base["method"].iloc[0], settings.get("replacement")
            yield Effect(change, label, replacement, t_interval(longer), longer, used)
