"""Ranks a study's methods beside the published results of other engines."""

import math

import numpy as np

from ippsbench.errors import listed
from ippsbench.reporting.analysis.data import BUDGET_UNITS, StudyData
from ippsbench.reporting.analysis.engines import EngineComparison
from ippsbench.reporting.document import Block, Page, Paragraph, Table, counted, exact, fixed


def _budget_and_hardware(
    data: StudyData, comparison: EngineComparison, name: str
) -> tuple[str, str]:
    if name in comparison.engines:
        return comparison.engines[name].budget, comparison.engines[name].hardware
    runs = data.compared[data.compared["method"] == name]
    budget = [
        f"{' or '.join(map(exact, runs[column].dropna().unique()))} {unit}"
        for column, unit in BUDGET_UNITS.items()
        if runs[column].notna().any()
    ]
    return ", ".join(budget) or "not stated", "; ".join(runs["hardware"].unique()) or "not stated"


def _finding(comparison: EngineComparison) -> str:
    ranks = ", ".join(
        f"{name} {fixed(rank)}" for name, rank in comparison.standings["rank"].items()
    )
    return (
        f"Beside published results, which had other budgets and hardware, the mean ranks on "
        f"{counted(len(comparison.values), 'instance')} are: {ranks}."
    )


def _left_out(data: StudyData, comparisons: list[EngineComparison]) -> list[Paragraph]:
    covered = {name for comparison in comparisons for name in comparison.values.index}
    names = [str(name) for name in data.scores.index if name not in covered]
    text = (
        f"No published results are at hand for {counted(len(names), 'instance')}: "
        f"{listed(names, 5)}. If they belong to a job shop suite, 'ippsbench fetch jobshop' gets "
        "them."
    )
    return [Paragraph(text)] if names else []


def engines_page(data: StudyData, comparisons: list[EngineComparison]) -> Page:
    blocks = [block for own in comparisons for block in _blocks(data, own, len(comparisons) == 1)]
    blocks += _left_out(data, comparisons)
    return Page("engines", "Beside the published results of other solvers", blocks)


def _blocks(data: StudyData, comparison: EngineComparison, is_alone: bool) -> list[Block]:
    source = next(iter(comparison.engines.values())).source
    suffix = "" if is_alone else f": {source}"
    solved = int(np.isfinite(comparison.values).all(axis=1).sum())
    columns = {
        "entrant": "A method that ran here, or another solver whose results are published.",
        "mean rank": "On each instance the best entrant has rank 1. Ties share a rank, and an "
        "entrant without a schedule ranks last.",
        "above best known %": (
            f"The mean over the {counted(solved, 'instance')} on which every entrant has a "
            "schedule."
        ),
        "at best known": "The instances on which it reached or beat the best known value.",
        "proved": "The optima that it proved. For a method that ran here, the mean over the seeds.",
        "no schedule": "",
        "budget": "",
        "hardware": "",
    }
    rows = (
        [
            str(row.Index),
            fixed(row.rank),
            fixed(row.above),
            *map(exact, (row.at_best, round(row.proved, 1), row.unsolved)),
            *_budget_and_hardware(data, comparison, row.Index),
        ]
        for row in comparison.standings.itertuples()
    )
    values = comparison.values[comparison.standings.index].replace(math.inf, math.nan)
    details = [
        [str(name), exact(data.instances.at[name, "best_known"]), *map(exact, own)]
        for name, own in values.iterrows()
    ]
    return [
        Paragraph(_finding(comparison)),
        Paragraph(
            f"The published results are one run each, from {source}, and their schedules were "
            "not checked here. A method that ran here is given its median value. Budgets and "
            "hardware differ, so this places a method among known results and is not a fair race."
        ),
        Table.of(f"Ranking{suffix}", columns, rows),
        Table(f"Each instance{suffix}", ["instance", "best known", *values.columns], details),
    ]
