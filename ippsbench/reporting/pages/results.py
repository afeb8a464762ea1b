"""The tables of results: per method, per set, and per instance and method."""

import pandas as pd

from ippsbench.records.result import FAILED
from ippsbench.reporting.analysis.data import StudyData
from ippsbench.reporting.analysis.summaries import by_cell, by_set
from ippsbench.reporting.document import Page, Paragraph, Table, exact, fixed

_MOST_ROWS = 5000
_PENALTY = (
    "A run with no schedule counts as 100%, or as the worst on its instance if that is worse."
)
_GAP = (
    f"Percent above the best proven bound, so the true gap where the optimum is known. {_PENALTY}"
)
_DEVIATION = "Percent above the recorded best known value, with the same penalty."
_UNSOLVED = "Runs that ended without one."
_BOUND = "The best lower bound of the instance, from any run or a recorded one."


def method_table(methods: pd.DataFrame) -> Table:
    columns = {
        "method": (
            "In order of mean distance above the reference, which is the lower of the best known "
            "value and the best value found here."
        ),
        "instances": "",
        "runs": "",
        "no schedule": _UNSOLVED,
        "unimproved seed": "Runs that only gave back their starting schedule, with no proof.",
        "at optimum": "Runs whose value equals a proven bound, whoever proved it.",
        "proved": "Runs that ended with the status optimal, by their own proof or a simple bound.",
        "mean gap %": f"{_GAP} Seeds are averaged first.",
        "median gap %": "The median over instances of the same.",
        "mean deviation %": _DEVIATION,
        "mean seconds": "The wall time of a run.",
    }
    rows = []
    for m in methods.itertuples():
        counts = m.instances, m.runs, m.unsolved, m.unimproved, m.at_optimum, m.proved
        means = m.gap, m.median_gap, m.deviation, m.seconds
        rows.append([str(m.Index), *map(str, counts), *map(fixed, means)])
    return Table.of("Methods", columns, rows)


def results_page(data: StudyData) -> Page:
    page = Page("results", "Results")
    for table in (
        _set_table(data),
        _cell_table(data),
        _instance_table(data),
        failure_table(data.runs),
    ):
        if table.rows:
            page.blocks.append(table._replace(rows=table.rows[:_MOST_ROWS]))
        if len(table.rows) > _MOST_ROWS:
            page.blocks.append(
                Paragraph(f"Only the first {_MOST_ROWS} rows: results.csv has all runs.")
            )
    return page


def _set_table(data: StudyData) -> Table:
    columns = dict.fromkeys(("set", "method", "instances"), "") | {
        "mean %": f"Percent above the recorded best known value. {_PENALTY}",
        "median %": "The median over instances of the same.",
        "no schedule": _UNSOLVED,
    }
    rows = (
        [
            *map(str, row.Index),
            str(row.instances),
            fixed(row.mean),
            fixed(row.median),
            str(row.unsolved),
        ]
        for row in by_set(data).itertuples()
    )
    return Table.of("Deviation from the best known values", columns, rows)


def _tally(counts: list[tuple[str, int]], runs: int) -> list[str]:
    return [text if count == runs else f"{count} {text}" for text, count in counts]


def _cell_table(data: StudyData) -> Table:
    columns = dict.fromkeys(("instance", "method", "runs"), "") | {
        "best": "The least value over the seeds.",
        "mean": "The mean value, given only when every seed has a schedule.",
        "spread": "Its standard deviation over the seeds.",
        "proven bound": _BOUND,
        "own bound": (
            "The best bound that this method reported. It may have started from the simple bounds."
        ),
        "status": (
            "Optimal means that the run itself ended with a proof; a feasible run may still be "
            "at the optimum."
        ),
        "gap %": f"The mean over the seeds. {_GAP}",
        "deviation %": _DEVIATION,
        "seconds": "The mean wall time of a run.",
        "seconds to best": "The mean time at which a run found its last schedule.",
    }
    rows = []
    for cell in by_cell(data).itertuples():
        values = exact(cell.best), fixed(cell.mean), fixed(cell.spread)
        bounds = exact(cell.bound), exact(cell.own_bound)
        status = ", ".join(_tally(cell.statuses + cell.flags, cell.runs))
        gaps = fixed(cell.gap), fixed(cell.deviation)
        times = fixed(cell.seconds, 3), fixed(cell.to_best, 3)
        rows.append([*cell.Index, str(cell.runs), *values, *bounds, status, *gaps, *times])
    return Table.of("Each instance and method", columns, rows)


def _instance_table(data: StudyData) -> Table:
    columns = dict.fromkeys(("instance", "jobs", "machines"), "") | {
        "operations": "Those of every OR branch count.",
        "options each": "The mean number of machines that an operation can use.",
        "OR choices": "The places where a job takes one of several branches.",
        "rules": "",
        "objective": "What the values and bounds of this instance are of.",
        "proven bound": _BOUND,
        "best found": "The least value of a checked schedule in this study.",
        "best known": "The least recorded value, which was not checked here.",
        "its source": "",
        "note": "",
    }
    rows = []
    for i in data.instances.loc[data.ranked["instance"].unique()].itertuples():
        sizes = i.jobs, i.machines, i.operations, i.options_per_operation, i.or_choices
        known = map(exact, (i.bound, i.best_found, i.best_known))
        values = *map(exact, sizes), ", ".join(i.rules), i.objective, *known
        rows.append([i.Index, *values, i.standing.best.source if i.standing.best else "", i.note])
    return Table.of("Instances", columns, rows)


def failure_table(runs: pd.DataFrame) -> Table:
    failed = runs[runs["status"].isin([*FAILED, "too_large", "unsupported"])]
    columns = ["instance", "method", "seed", "status", "reason"]
    rows = [list(map(str, row)) for row in failed[columns].itertuples(index=False)]
    return Table("Runs that failed or were declined", columns, rows)
