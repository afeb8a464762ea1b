"""The page that a reader opens first: one picture, the findings, and how the study was run."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import pandas as pd

from ippsbench.reporting.analysis.data import StudyData
from ippsbench.reporting.analysis.summaries import by_method
from ippsbench.reporting.document import (
    Block,
    Bullets,
    Command,
    Figure,
    Heading,
    Page,
    Paragraph,
    counted,
    exact,
    listing,
)
from ippsbench.reporting.figures.overview import draw_overview
from ippsbench.reporting.pages.alerts import alerts, distinct
from ippsbench.reporting.pages.caveats import (
    failures,
    marked,
    sample,
    unequal_budgets,
    weakness,
    without_schedule,
)
from ippsbench.reporting.pages.paper import paper_findings
from ippsbench.reporting.pages.results import method_table

_OVERVIEW = "figures/overview.png"


def index_page(data: StudyData, folder: Path, first: Sequence[str], lead: str | None) -> Page:
    """`first` are findings that go before all others."""
    methods = by_method(data)
    blocks: list[Block] = [
        *_overview(data, methods["kind"], folder),
        Heading("Findings"),
        *(Paragraph(text, strong=True) for text in alerts(data)),
        Bullets([*first, *_findings(data, lead)]),
        method_table(methods),
        Heading("How it was run"),
    ]
    if command := data.facts.get("command"):
        blocks.append(Command(command))
    title = data.facts.get("title") or "Benchmark report"
    return Page("index", title, [*blocks, Bullets(list(_setting(data)))])


def _overview(data: StudyData, kinds: pd.Series, folder: Path) -> list[Block]:
    if data.compared.empty:
        return []
    question = "Exact or heuristic?" if {"exact", "heuristic"} <= set(kinds) else "Methods"
    title = f"{question} {sample(data, data.scores.index)}"
    if unequal_budgets(data.compared):
        title += ", unequal budgets"
    draw_overview(folder / _OVERVIEW, title, data.compared, kinds, data.measure)
    return [Figure(_OVERVIEW, "Each method's distance from the reference, run time and proofs")]


def _findings(data: StudyData, lead: str | None) -> Iterator[str]:
    names = data.ranked["instance"].unique()
    yield _optima(data)
    if data.facts.get("paper"):
        yield from paper_findings(data)
    scores = data.scores
    if len(scores) and len(scores.columns) > 1:
        yield _ranking(data)
        if lead:
            yield lead
        if caution := weakness(data, scores.index):
            yield f"Read these comparisons with care: {caution}."
    declined = (
        data.runs[data.runs["status"] == "unsupported"].groupby("method")["instance"].nunique()
    )
    for method, count in declined.items():
        yield f"{method} does not support {counted(count, 'instance')}, and is not ranked there."
    if len(names) and (at_zero := int((data.instances.loc[names, "bound"] == 0).sum())):
        yield (
            f"The bound is 0 on {counted(at_zero, 'instance')}, and a percentage above 0 is taken "
            "as value / (value + the worth of one mean operation), which stays below 100%."
        )
    if len(scores) < len(names):
        yield f"Rankings use the {counted(len(scores), 'instance')} that every method ran on."
    for i in data.instances.loc[names].itertuples():
        if i.best_found < i.best_known and not i.standing.beaten:
            yield (
                f"New record, unless the best known {exact(i.best_known)} "
                f"({i.standing.best.source}) is out of date: a checked schedule of "
                f"{marked(data, i.Index)} has {i.objective} {exact(i.best_found)}."
            )


def _optima(data: StudyData) -> str:
    instances = data.instances.loc[data.ranked["instance"].unique()]
    solved = instances[instances["is_solved"]]
    of_what = "" if data.measure in ("makespan", "value") else f" of the {data.measure}"
    text = f"Optima{of_what} are proven for {len(solved)} of {counted(len(instances), 'instance')}"
    if on_trust := int((~(solved["own_bound"] >= solved["bound"])).sum()):
        text += f", {on_trust} of them by a recorded bound that was not checked here"
    optima = listing(
        f"{exact(i.best_found)} for {marked(data, i.Index)}" for i in solved.itertuples()
    )
    return f"{text}: {optima}." if optima else f"{text}."


def _ranking(data: StudyData) -> str:
    scores, runs = data.scores, data.compared
    unsolved = without_schedule(runs)
    unimproved = runs.groupby("method")["unimproved"].sum()
    failed, entries = failures(runs), []
    for method, mean in scores.mean().sort_values(kind="stable").items():
        notes = []
        if unsolved[method]:
            notes.append(f"a penalty for {counted(unsolved[method], 'run')} without a schedule")
        if failed[method]:
            notes.append(counted(failed[method], "failed run"))
        if unimproved[method]:
            notes.append(counted(unimproved[method], "unimproved seed"))
        entries.append(
            f"{method} {mean:.2f}%" + (f" (with {' and '.join(notes)})" if notes else "")
        )
    return (
        f"Mean distance above the reference {data.measure} on {sample(data, scores.index)}"
        f"{unequal_budgets(runs)}: {listing(entries)}."
    )


def _setting(data: StudyData) -> Iterator[str]:
    yield (
        f"{counted(len(data.runs), 'run')}. Every schedule passed the checker before it was "
        "recorded."
    )
    yield from (f"Hardware: {text}." for text in distinct(data, "hardware"))
    yield from (f"Versions: {text}." for text in distinct(data, "versions"))
    rows = data.runs[["method", "notes", "solver", "parameters"]].values
    seeded = {(method, notes["seeded_by"]) for method, notes, _, _ in rows if "seeded_by" in notes}
    yield from (
        f"{method} starts from a schedule by {seeder}." for method, seeder in sorted(seeded)
    )
    large = {
        m
        for m, _, s, settings in rows
        if s in ("ipplega", "ga") and settings.get("population") == 300
    }
    if large:
        yield (
            f"The population of 300 in {listing(sorted(large))} is this project's default, not the "
            "paper's, which uses 50 to 150."
        )
    if data.left_out:
        yield f"{data.left_out} runs of earlier commands are kept; report --all shows them."
