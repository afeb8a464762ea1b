"""The pages of a study of fronts."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from ippsbench.problem.objectives import names_in
from ippsbench.reporting.analysis.data import Ranked
from ippsbench.reporting.analysis.fronts import MARGIN
from ippsbench.reporting.document import (
    UNKNOWN,
    Block,
    Bullets,
    Figure,
    Heading,
    Page,
    Paragraph,
    Table,
    counted,
    exact,
    fixed,
    joined,
)
from ippsbench.reporting.figures.fronts import draw_fronts
from ippsbench.reporting.pages.alerts import run_alerts
from ippsbench.reporting.pages.caveats import failures, sample, unequal_budgets, weakness
from ippsbench.reporting.pages.index import setting_blocks
from ippsbench.reporting.pages.results import failure_table
from ippsbench.reporting.pages.statistics import STATISTICS, score_blocks

_INTRODUCTION = (
    "With several objectives, a run returns a front: a set of schedules, called points, in which "
    "no objective can be improved without worsening another. The joint front of an instance holds "
    "the best points of all its runs. A front's hypervolume measures how much of the space of "
    "objective values it beats, so more is better."
)
_SCALE = (
    "Each objective is scaled to run from 0, at the lowest value found, to 1, at the reference "
    f"point. That point lies {MARGIN:.0%} of the range beyond the worst point of any run, or 1 "
    "beyond it if all points are equal. The library moocore computes hypervolume and IGD+ on this "
    "scale, so they can be compared only within this report."
)
_MEASURES = {
    "complete": "The runs that proved that their front lacks no point.",
    "points": "The mean number of points in a front.",
    "hypervolume": (
        "The mean share of the scaled space that a front beats. A run without a point counts as 0."
    ),
    "IGD+": (
        "The mean distance from the joint front, where lower is better. It is given only if every "
        "run has a point."
    ),
    "seconds": "The mean time that a run took on the clock.",
}


def front_pages(data: Ranked, folder: Path, figures: int) -> list[Page]:
    pages = [_index(data), _results(data)]
    if not data.scores.empty:
        score = "the percentage of the joint front's hypervolume that it misses."
        pages.append(Page("statistics", STATISTICS, score_blocks(data, score)))
    return [*pages, Page("figures", "Figures", list(_figures(data, folder, figures)))]


def _index(data: Ranked) -> Page:
    by_method = data.compared.groupby("method", sort=False)
    rows = [
        [str(m), *_measures(by_method.get_group(m))] for m in data.scores.mean().sort_values().index
    ]
    blocks: list[Block] = [
        Paragraph(_INTRODUCTION),
        Heading("Findings"),
        *(Paragraph(text, strong=True) for text in run_alerts(data)),
        Bullets(list(_findings(data))),
        Table.of("Methods", {"method": "", "runs": "", **_MEASURES}, rows),
        _instance_table(data),
        *setting_blocks(data, [_SCALE]),
    ]
    return Page("index", data.facts.get("title") or "Benchmark report on fronts", blocks)


def _findings(data: Ranked) -> Iterator[str]:
    instances, scores = data.instances, data.scores
    yield (
        f"The front is proven complete for {instances['is_complete'].sum()} of "
        f"{counted(len(instances), 'instance')}."
    )
    if len(scores) and len(scores.columns) > 1:
        failed = failures(data.compared)
        means = (
            f"{mean:.2f}% for {method}"
            + (f" (with {counted(failed[method], 'failed run')})" if failed[method] else "")
            for method, mean in scores.mean().sort_values(kind="stable").items()
        )
        caution = weakness(data, scores.index)
        yield (
            f"The mean share of the joint front's hypervolume that a method misses is "
            f"{joined(means)}, on {sample(data, scores.index)}{unequal_budgets(data.compared)}"
            f"{f', but {caution}' if caution else ''}."
        )
    declined = data.runs[data.runs["status"] == "unsupported"]
    for method, own in declined.groupby("method"):
        count = counted(own["instance"].nunique(), "instance")
        yield f"{method} is not ranked on {count}: {own['reason'].iloc[0]}."


def _measures(runs: pd.DataFrame) -> list[str]:
    """Seeds are averaged first."""
    columns = ["points", "hypervolume", "igd_plus", "seconds"]
    means = runs.groupby("instance")[columns].mean().mean()
    means["igd_plus"] = means["igd_plus"] if runs["points"].all() else None
    figures = map(fixed, means, (1, 4, 4, 2))
    return [str(len(runs)), str((runs["status"] == "optimal").sum()), *figures]


def _instance_table(data: Ranked) -> Table:
    def point(values: list[float] | None) -> str:
        return f"({', '.join(map(exact, values))})" if isinstance(values, list) else UNKNOWN

    header = [
        "instance",
        "objectives",
        "joint points",
        "complete",
        "least values",
        "reference point",
    ]
    rows = [
        [
            str(i.Index),
            i.objective.replace(",", ", "),
            str(len(i.front)),
            "yes" if i.is_complete else "not proven",
            point(i.ideal),
            point(i.reference_point),
        ]
        for i in data.instances.itertuples()
    ]
    return Table("Instances", header, rows)


def _results(data: Ranked) -> Page:
    cells = data.ranked.groupby(["instance", "method"], sort=False)
    rows = [[*map(str, key), *_measures(own)] for key, own in cells]
    columns = dict.fromkeys(("instance", "method", "runs"), "") | _MEASURES
    tables = Table.of("Each instance and method", columns, rows), failure_table(data.runs)
    return Page("results", "Results in detail", [table for table in tables if table.rows])


def _figures(data: Ranked, folder: Path, count: int) -> Iterator[Figure]:
    for number, i in enumerate(data.instances.head(count).itertuples(), start=1):
        runs = data.ranked[data.ranked["instance"] == i.Index].sort_values("hypervolume")
        middle = {m: own["front"].iloc[(len(own) - 1) // 2] for m, own in runs.groupby("method")}
        path, title = f"figures/front-{number}.png", f"{i.Index}: each method's median run"
        draw_fronts(folder / path, title, names_in(i.objective), middle)
        yield Figure(path, title)
