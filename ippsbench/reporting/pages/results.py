"""The tables of results: per method, and per instance and method."""

from collections import Counter

import pandas as pd

from ippsbench.records.result import FAILED
from ippsbench.reporting.analysis.data import StudyData, by_instance, with_penalty
from ippsbench.reporting.document import Block, Page, Paragraph, Table, exact, fixed

_MOST_ROWS = 5000
DEFINITIONS = (
    "Gap is the percentage above the best proven lower bound, so it is the true gap where the "
    "optimum is known. Deviation is the percentage above the recorded best known value. The "
    "reference is the lower of that value and the best makespan found here. A run with no schedule "
    "is never dropped from a mean: it counts as 100%, or as the worst run on its instance if that "
    "is worse."
)


def _penalised(runs: pd.DataFrame) -> pd.DataFrame:
    deviation = with_penalty(runs["deviation"], runs).where(runs["best_known"].notna())
    return runs.assign(gap=with_penalty(runs["gap"], runs), deviation=deviation)


def method_table(data: StudyData) -> Table:
    runs = _penalised(data.ranked)
    runs = runs.assign(
        optimal=runs["status"] == "optimal",
        proved=runs["makespan"] == runs["method_bound"],
        at_reference=runs["makespan"] <= runs["reference"],
    )
    means = runs.groupby(["method", "instance"], sort=False)[["score", "gap", "deviation"]].mean()
    means = means.groupby(level=0, sort=False).mean().sort_values("score", kind="stable")
    groups = runs.groupby("method")
    counts = groups[["optimal", "proved", "at_reference"]].sum()
    header = [
        "method",
        "instances",
        "runs",
        "with schedule",
        "optimal",
        "own proof",
        "at reference",
    ]
    header += ["mean gap %", "mean deviation %", "mean seconds"]
    rows = []
    for method, row in means.iterrows():
        group = groups.get_group(method)
        tally = (
            group["instance"].nunique(),
            len(group),
            group["makespan"].count(),
            *counts.loc[method],
        )
        averages = row["gap"], row["deviation"], group["seconds"].mean()
        rows.append([str(method), *map(str, tally), *map(fixed, averages)])
    return Table("Methods, best first", header, rows)


def results_page(data: StudyData) -> Page:
    runs = _penalised(data.ranked)
    blocks: list[Block] = [
        Paragraph(DEFINITIONS),
        Paragraph(
            "Spread is the standard deviation over seeds. A mean makespan is given only when every "
            "seed has a schedule. Own bound is what the method proved without the simple bounds."
        ),
        *_by_source(data, runs),
    ]
    for table in (_cell_table(runs), _instance_table(data), _failure_table(data.runs)):
        if table.rows:
            blocks.append(table._replace(rows=table.rows[:_MOST_ROWS]))
        if len(table.rows) > _MOST_ROWS:
            blocks.append(Paragraph(f"Only the first {_MOST_ROWS} rows: results.csv has all runs."))
    return Page("results", "Results", blocks)


def _by_source(data: StudyData, runs: pd.DataFrame) -> list[Block]:
    deviations = by_instance(runs, runs["deviation"])
    if deviations.empty:
        return []
    groups = deviations.groupby(data.instances["source"], sort=False)
    rows = [[str(name), str(len(group)), *map(fixed, group.mean())] for name, group in groups]
    caption = "Mean deviation from the best known value, in %"
    return [Table(caption, ["set", "instances", *deviations.columns], rows)]


def _statuses(statuses: pd.Series) -> str:
    counts = Counter(statuses)
    return ", ".join(f"{n} {s}" if len(counts) > 1 else s for s, n in counts.most_common())


def _cell_table(runs: pd.DataFrame) -> Table:
    cells = runs.groupby(["instance", "method"], sort=False).agg(
        runs=("seed", "size"),
        solved=("makespan", "count"),
        best=("makespan", "min"),
        mean=("makespan", "mean"),
        spread=("makespan", "std"),
        bound=("lower_bound", "max"),
        own_bound=("method_bound", "max"),
        status=("status", _statuses),
        gap=("gap", "mean"),
        deviation=("deviation", "mean"),
        seconds=("seconds", "mean"),
        to_best=("time_to_best", "mean"),
        flag=("flag", "max"),
    )
    cells.loc[cells["solved"] < cells["runs"], ["mean", "spread", "to_best"]] = None
    position = {name: index for index, name in enumerate(runs["instance"].unique())}
    rows = []
    for cell in sorted(cells.itertuples(), key=lambda cell: position[cell.Index[0]]):
        makespans = exact(cell.best), fixed(cell.mean), fixed(cell.spread)
        bounds = exact(cell.bound), exact(cell.own_bound)
        status = cell.status + (f", {cell.flag}" if cell.flag else "")
        gaps = fixed(cell.gap), fixed(cell.deviation)
        times = fixed(cell.seconds, 3), fixed(cell.to_best, 3)
        rows.append([*cell.Index, str(cell.runs), *makespans, *bounds, status, *gaps, *times])
    header = [
        "instance",
        "method",
        "runs",
        "best",
        "mean",
        "spread",
        "bound",
        "own bound",
        "status",
    ]
    header += ["gap %", "deviation %", "seconds", "seconds to best"]
    return Table("Each instance and method", header, rows)


def _instance_table(data: StudyData) -> Table:
    header = ["instance", "jobs", "machines", "operations", "options each", "OR choices"]
    header += ["proven bound", "best found", "best known", "note"]
    numbers = ["jobs", "machines", "operations", "options_per_operation", "or_choices"]
    numbers += ["bound", "best_found", "best_known"]
    shown = data.instances.loc[data.ranked["instance"].unique(), ["note", *numbers]]
    rows = [[name, *map(exact, values), note] for name, note, *values in shown.itertuples()]
    return Table("Instances", header, rows)


def _failure_table(runs: pd.DataFrame) -> Table:
    failed = runs[runs["status"].isin([*FAILED, "too_large"])]
    columns = ["instance", "method", "seed", "status", "reason"]
    rows = [list(map(str, row)) for row in failed[columns].itertuples(index=False)]
    return Table("Runs that failed", columns, rows)
