"""The tables of results: per method, per set, and per instance and method."""

from collections.abc import Iterator

import pandas as pd

from ippsbench.records.result import FAILED
from ippsbench.reporting.analysis.data import StudyData
from ippsbench.reporting.analysis.summaries import by_cell, by_method, by_set
from ippsbench.reporting.document import (
    Bullets,
    Page,
    Paragraph,
    Table,
    counted,
    exact,
    fixed,
    listing,
)
from ippsbench.reporting.pages.caveats import PENALTY, marked

_MOST_ROWS = 5000
_GAP = (
    "The percentage above the best proven lower bound. Where the optimum is known, it equals the "
    f"distance. {PENALTY}"
)
_DEVIATION = f"The percentage above the best known value on record. {PENALTY}"
_UNSOLVED = "The number of runs that ended without a schedule."
_BOUND = "No schedule can be better than this, by a proof from any run or from a record."
_METHOD_COLUMNS = {
    "method": "",
    "kind": "",
    "instances": "",
    "runs": "",
    "no schedule": _UNSOLVED,
    "unimproved": "The runs that only returned the schedule they started from, with no proof.",
    "at optimum": "The runs that reached a proven optimum, whichever method proved it.",
    "proved": (
        "The runs that also knew their schedule was optimal, by their own proof or because it "
        "met a simple lower bound."
    ),
    "mean distance %": (
        "The percentage above the best value on record or found here, averaged over the seeds "
        f"and then over the instances. {PENALTY}"
    ),
    "mean gap %": _GAP,
    "median gap %": "The median of the gap over the instances.",
    "mean deviation %": _DEVIATION,
    "mean seconds": "The time that a run took on the clock.",
}
_DETAILS = ("unimproved", "mean gap %", "median gap %", "mean deviation %")


def _method_table(caption: str, methods: pd.DataFrame) -> Table:
    rows = []
    for m in methods.itertuples():
        kind = m.kind if isinstance(m.kind, str) else ""
        counts = m.instances, m.runs, m.unsolved, m.unimproved, m.at_optimum, m.proved
        means = m.score, m.gap, m.median_gap, m.deviation, m.seconds
        rows.append([str(m.Index), kind, *map(str, counts), *map(fixed, means)])
    return Table.of(caption, _METHOD_COLUMNS, rows)


def short_method_table(methods: pd.DataFrame) -> Table:
    """The columns behind the findings and the overview figure."""
    table = _method_table("Methods, best first", methods)
    return table.columns([i for i, name in enumerate(table.header) if name not in _DETAILS])


def _remarks(data: StudyData) -> Iterator[str]:
    instances = data.instances.loc[data.ranked["instance"].unique()]
    solved = instances[instances["is_solved"]].itertuples()
    if optima := listing(f"{exact(i.best_found)} for {marked(data, i.Index)}" for i in solved):
        yield f"The proven optima are {optima}."
    for method, own in data.ranked.groupby("method", sort=False):
        if len(proofs := own.loc[own["status"] == "optimal", "seconds"].dropna()):
            yield (
                f"{method} ended with a proof in {len(proofs)} of {counted(len(own), 'run')}, and "
                f"the slowest of those took {proofs.max():.2f} s."
            )
    if at_zero := int((instances["bound"] == 0).sum()):
        yield (
            f"The lower bound is 0 on {counted(at_zero, 'instance')}. A percentage of 0 has no "
            "meaning, so the distance from 0 is given as value / (value + step), where the step is "
            "what one average operation adds to the objective. This stays below 100%."
        )


def results_page(data: StudyData) -> Page:
    remarks = list(_remarks(data))
    page = Page("results", "Results in detail", [Bullets(remarks)] if remarks else [])
    for table in (
        _method_table("Each method, on all the instances that it ran on", by_method(data.ranked)),
        _set_table(data),
        _cell_table(data),
        _instance_table(data),
        failure_table(data.runs),
    ):
        if table.rows:
            page.blocks.append(table._replace(rows=table.rows[:_MOST_ROWS]))
        if len(table.rows) > _MOST_ROWS:
            page.blocks.append(
                Paragraph(f"Only the first {_MOST_ROWS} rows are shown; results.csv has all runs.")
            )
    return page


def _set_table(data: StudyData) -> Table:
    columns = dict.fromkeys(("set", "method", "instances"), "") | {
        "mean %": _DEVIATION,
        "median %": "The median of that percentage over the instances.",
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
        "best": "The lowest value of the method's runs, which differ in their random seed.",
        "mean": "The mean value. It is given only when every run has a schedule.",
        "spread": "The standard deviation of the value over the runs.",
        "proven bound": _BOUND,
        "own bound": (
            "The best lower bound that this method reported. It may come from the simple bounds "
            "that every method is given."
        ),
        "status": (
            "Optimal means that the run ended with a proof. A feasible run has a valid schedule, "
            "which may or may not be optimal. An unimproved seed is a run that only returned the "
            "schedule it started from."
        ),
        "gap %": _GAP,
        "deviation %": _DEVIATION,
        "seconds": "The mean time that a run took on the clock.",
        "seconds to best": "The mean time at which a run found its best schedule.",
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
        "operations": "All operations, including those of every alternative route.",
        "options each": "The mean number of machines that an operation can use.",
        "OR choices": "The places where a job takes one of several alternative routes.",
        "rules": "What the shop has besides jobs and machines, such as set-ups.",
        "objective": "What was minimised. The bound and the values in the row refer to it.",
        "proven bound": _BOUND,
        "best found": "The lowest value of a checked schedule in this study.",
        "best known": "The lowest value on record. Its schedule was not checked here.",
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
    return Table("Runs that failed, or that the method declined", columns, rows)
