"""The table that papers print: a row per instance, with each method's best and mean value."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import pandas as pd

from ippsbench.reporting.analysis.data import StudyData
from ippsbench.reporting.analysis.instance_results import Outcome, outcomes, winners
from ippsbench.reporting.analysis.summaries import allowances, by_method
from ippsbench.reporting.document import (
    NOT_RUN,
    UNKNOWN,
    Bold,
    Page,
    Paragraph,
    Table,
    counted,
    exact,
    fixed,
    listing,
)
from ippsbench.reporting.pages.caveats import budget, overdrafts

_MOST_PLACES = 12
_COLUMNS = {
    "instance": "",
    "lower bound": "No schedule can be better than this, by a proof from a run or from a record.",
    "best known": (
        "The best value on record before this study, or else the optimum if it was proven here. "
        "It is n/a where there is neither."
    ),
}


def instances_page(data: StudyData) -> Page:
    """A table for each objective, with the best method first."""
    methods = list(by_method(data.ranked).index)
    introduction = Paragraph(
        "This is the table of results as papers print it. The file tables.tex has it in LaTeX."
    )
    tables = [
        _table(data, str(objective), runs, methods)
        for objective, runs in data.ranked.groupby("objective", sort=False)
    ]
    return Page("instances", "The table for a paper", [introduction, *tables])


def _table(data: StudyData, objective: str, runs: pd.DataFrame, order: Sequence[str]) -> Table:
    found, present = outcomes(runs), set(runs["method"])
    methods = [method for method in order if method in present]
    has_means = any(outcome.runs > 1 for own in found.values() for outcome in own.values())
    labels = (" best", " mean") if has_means else ("",)
    rows = []
    for name, own in found.items():
        facts = data.instances.loc[name]
        is_new_optimum = pd.isna(facts["best_known"]) and facts["is_solved"]
        known = facts["bound"] if is_new_optimum else facts["best_known"]
        columns = [_best_cells(own), *([_mean_cells(own)] if has_means else [])]
        cells = [column.get(method, NOT_RUN) for method in methods for column in columns]
        rows.append(
            [
                name + "*" * bool(facts["is_reconstructed"]),
                exact(facts["bound"]),
                exact(known),
                *cells,
            ]
        )
    notes = [*_key(rows, has_means), *_terms(runs)]
    if data.instances.loc[list(found), "is_reconstructed"].any():
        notes.append("An instance with * is reconstructed, and may differ from the original.")
    return Table(
        f"{'Best and mean' if has_means else 'The'} {objective} of each method on each instance",
        [*_COLUMNS, *(method + label for method in methods for label in labels)],
        rows,
        _COLUMNS,
        note=" ".join(notes),
        groups=[""] * len(_COLUMNS) + [method for method in methods for _ in labels],
    )


def _best_cells(own: dict[str, Outcome]) -> dict[str, str]:
    bests = {method: outcome.best for method, outcome in own.items()}
    cells = {m: UNKNOWN if best is None else exact(float(best)) for m, best in bests.items()}
    return cells | {method: Bold(cells[method]) for method in winners(bests)}


def _mean_cells(own: dict[str, Outcome]) -> dict[str, str]:
    means = {method: outcome.mean for method, outcome in own.items()}
    known = {method: mean for method, mean in means.items() if mean is not None}
    places = _places(list(known.values()), [own[method].best or Fraction() for method in known])
    cells = {m: f"{UNKNOWN} ({len(outcome.values)}/{outcome.runs})" for m, outcome in own.items()}
    cells |= {method: fixed(float(mean), places) for method, mean in known.items()}
    return cells | {method: Bold(cells[method]) for method in winners(means)}


def _places(means: list[Fraction], bests: list[Fraction]) -> int:
    """Enough decimals that no mean looks less than its best, and no loser looks like the winner."""
    leading = sorted(set(means))[:2]
    for places in range(2, _MOST_PLACES):
        are_apart = len({fixed(float(mean), places) for mean in leading}) == len(leading)
        if are_apart and all(round(best, places) == best for best in bests):
            return places
    return _MOST_PLACES


def _key(rows: list[list[str]], has_means: bool) -> Iterator[str]:
    """How to read the cells. Only what the table has is explained."""
    cells = [cell for row in rows for cell in row[len(_COLUMNS) :]]
    yield "Lower is better."
    if has_means:
        yield "Best and mean are taken over a method's runs, which differ in their random seed."
    if any(isinstance(cell, Bold) for cell in cells):
        what = "best and the lowest mean" if has_means else "value"
        yield f"Bold marks the lowest {what} of all methods on an instance, with any ties."
    if UNKNOWN in cells:
        yield "A method has n/a where all its runs failed or found no schedule."
    if any(cell.startswith(f"{UNKNOWN} (") for cell in cells):
        yield (
            "A mean is given only if every run succeeded; n/a (1/3) says that 1 of 3 runs ended "
            "with a schedule and without a fault."
        )
    if NOT_RUN in cells:
        yield f"'{NOT_RUN}' includes the instances that a method does not support."


def _terms(runs: pd.DataFrame) -> Iterator[str]:
    """The number of runs and the budgets, without which the columns cannot be compared."""
    counts = runs.groupby(["method", "instance"], sort=False).size()
    by_count: dict[str, list[str]] = {}
    for method, own in counts.groupby(level=0, sort=False):
        fewest = f"{own.min()} to " if own.min() < own.max() else ""
        by_count.setdefault(fewest + counted(int(own.max()), "run"), []).append(str(method))
    if counts.nunique() == 1:
        yield f"Each method has {next(iter(by_count))} per instance."
    else:
        yield (
            "The number of runs per instance differs, and more runs make a low best value more "
            f"likely: {_each(by_count)}."
        )
    budgets = {budget(a, with_threads=True): methods for a, methods in allowances(runs).items()}
    if len(budgets) == 1:
        yield f"Each run had {next(iter(budgets))}."
    else:
        yield f"The budgets of the runs differ: {_each(budgets)}."
    yield from (f"Over budget: {text}." for text in overdrafts(runs))
    for method, count in runs.groupby("method", sort=False)["unimproved"].sum().items():
        if count:
            yield f"In {counted(count, 'run')}, {method} only returned its starting schedule."


def _each(methods: dict[str, list[str]]) -> str:
    return "; ".join(f"{text} for {listing(own, len(own))}" for text, own in methods.items())
