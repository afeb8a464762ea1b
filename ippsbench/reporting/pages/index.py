"""The page that a reader opens first: the findings, one picture, and how the study was run."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from ippsbench.reporting.analysis.data import Ranked, StudyData
from ippsbench.reporting.analysis.leaders import LeadOverTime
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
    listing,
)
from ippsbench.reporting.figures.overview import draw_overview
from ippsbench.reporting.pages.alerts import alerts, distinct
from ippsbench.reporting.pages.caveats import reconstruction, sample, unequal_limits
from ippsbench.reporting.pages.findings import findings
from ippsbench.reporting.pages.paper import INTRODUCTION, improvement_blocks, improvement_finding
from ippsbench.reporting.pages.results import short_method_table

_OVERVIEW = "figures/overview.png"


def index_page(data: StudyData, folder: Path, leads: LeadOverTime | None) -> Page:
    """Its first bullets are the findings, which the command line prints too."""
    methods = by_method(data.ranked if data.compared.empty else data.compared)
    is_paper, caveat = bool(data.facts.get("paper")), reconstruction(data)
    blocks: list[Block] = [
        *([Paragraph(INTRODUCTION)] if is_paper else []),
        Heading("Findings"),
        *(Paragraph(text, strong=True) for text in alerts(data)),
        Bullets(
            [*findings(data, methods, leads), *(improvement_finding(data) if is_paper else [])]
        ),
        *([Paragraph(caveat)] if caveat else []),
        *_overview(data, methods["kind"], folder),
        *(improvement_blocks(data) if is_paper else []),
        short_method_table(methods),
        *setting_blocks(data, list(_remarks(data))),
    ]
    return Page("index", data.facts.get("title") or "Benchmark report", blocks)


def _overview(data: StudyData, kinds: pd.Series, folder: Path) -> list[Block]:
    if data.compared.empty:
        return []
    question = "Exact or heuristic?" if {"exact", "heuristic"} <= set(kinds) else "Methods on"
    title = f"{question} {sample(data, data.scores.index)}"
    if unequal := unequal_limits(data.compared):
        title += f", where {unequal}"
    draw_overview(folder / _OVERVIEW, title, data.compared, kinds, data.measure)
    return [Figure(_OVERVIEW, "Each method's distance from the best value, run time and proofs")]


def setting_blocks(data: Ranked, remarks: list[str]) -> list[Block]:
    """The section that says how the study was run. It ends with the `remarks`."""
    command = data.facts.get("command")
    facts = [
        f"The study has {counted(len(data.runs), 'run')}. A run is one method on one instance "
        "with one random seed. Every schedule passed the checker before it was recorded.",
        *(f"Hardware: {text}." for text in distinct(data, "hardware")),
        *(f"Versions: {text}." for text in distinct(data, "versions")),
    ]
    commands = [Command(command)] if command else []
    return [Heading("How it was run"), *commands, Bullets(facts + remarks)]


def _remarks(data: StudyData) -> Iterator[str]:
    rows = data.runs[["method", "notes", "solver", "parameters"]].values
    seeded = {(method, notes["seeded_by"]) for method, notes, _, _ in rows if "seeded_by" in notes}
    for method, seeder in sorted(seeded):
        yield f"{method} starts from a schedule that the method {seeder} builds."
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
        yield (
            f"This folder also stores {counted(data.left_out, 'run')} from earlier commands. "
            "To include them, run 'ippsbench report' on it with --all."
        )
