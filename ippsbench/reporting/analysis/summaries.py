"""Runs summed up by method, and by instance and method."""

from collections import Counter
from typing import Any, NamedTuple

import pandas as pd

from ippsbench.reporting.analysis.data import BUDGET_UNITS, StudyData, by_instance, with_penalty


class Allowance(NamedTuple):
    """What could end a run. Unset limits are None."""

    seconds: float | None
    threads: float | None
    evaluations: float | None
    generations: Any


def penalised(runs: pd.DataFrame) -> pd.DataFrame:
    deviation = with_penalty(runs["deviation"], runs).where(runs["best_known"].notna())
    return runs.assign(gap=with_penalty(runs["gap"], runs), deviation=deviation)


def is_cut_short(runs: pd.DataFrame) -> pd.Series:
    """Whether the time limit ended each run. Methods stop just before it."""
    return (runs["seconds"] >= 0.95 * runs["time_limit"]) & (runs["status"] != "optimal")


def by_method(runs: pd.DataFrame) -> pd.DataFrame:
    """A row per method, in order of mean score. Seeds are averaged before instances."""
    runs = penalised(runs).assign(
        unsolved=runs["value"].isna(),
        at_optimum=runs["value"] == runs["bound"],
        proved=runs["status"] == "optimal",
    )
    cells = runs.groupby(["method", "instance"], sort=False)[["score", "gap", "deviation"]].mean()
    means, groups = cells.groupby(level=0, sort=False), runs.groupby("method")
    table = means.mean().assign(
        median_gap=means["gap"].median(),
        instances=groups["instance"].nunique(),
        runs=groups.size(),
        seconds=groups["seconds"].mean(),
        kind=groups["kind"].first(),
    )
    counts = groups[["unsolved", "unimproved", "at_optimum", "proved"]].sum()
    return table.join(counts).sort_values("score", kind="stable")


def by_cell(data: StudyData) -> pd.DataFrame:
    """A row per instance and method. Means of makespans are kept only if every seed has one."""
    runs = penalised(data.ranked)
    cells = runs.groupby(["instance", "method"], sort=False).agg(
        runs=("seed", "size"),
        solved=("value", "count"),
        best=("value", "min"),
        mean=("value", "mean"),
        spread=("value", "std"),
        bound=("bound", "max"),
        own_bound=("method_bound", "max"),
        statuses=("status", lambda statuses: Counter(statuses).most_common()),
        flags=("flag", lambda flags: Counter(filter(None, flags)).most_common()),
        gap=("gap", "mean"),
        deviation=("deviation", "mean"),
        seconds=("seconds", "mean"),
        to_best=("time_to_best", "mean"),
    )
    cells.loc[cells["solved"] < cells["runs"], ["mean", "spread", "to_best"]] = None
    position = {name: index for index, name in enumerate(runs["instance"].unique())}
    return cells.sort_index(
        level=0, key=lambda names: names.map(position), sort_remaining=False, kind="stable"
    )


def by_set(data: StudyData) -> pd.DataFrame:
    """Deviations from the best known values, a row per set of instances and method."""
    runs = penalised(data.ranked)
    runs = runs[runs["instance"].isin(by_instance(runs, runs["deviation"]).index)]
    runs = runs.assign(
        set=runs["instance"].map(data.instances["set"]), unsolved=runs["value"].isna()
    )
    cells = runs.groupby(["set", "method", "instance"], sort=False).agg(
        deviation=("deviation", "mean"), unsolved=("unsolved", "sum")
    )
    return cells.groupby(level=[0, 1], sort=False).agg(
        instances=("deviation", "size"),
        mean=("deviation", "mean"),
        median=("deviation", "median"),
        unsolved=("unsolved", "sum"),
    )


def allowances(runs: pd.DataFrame) -> dict[Allowance, list[str]]:
    """The methods that ran under each budget."""
    limits = runs[list(BUDGET_UNITS)].astype(object)
    rows = limits.where(limits.notna(), None).itertuples(index=False, name=None)
    found: dict[Allowance, dict[str, None]] = {}
    for (seconds, threads, evaluations), method, settings in zip(
        rows, runs["method"], runs["parameters"], strict=True
    ):
        generations = settings.get("generations")
        generations = generations if isinstance(generations, int) else None
        found.setdefault(Allowance(seconds, threads, evaluations, generations), {})[method] = None
    return {allowance: list(methods) for allowance, methods in found.items()}
