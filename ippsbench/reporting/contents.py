"""Chooses the pages of a report, and their order."""

from collections.abc import Mapping
from pathlib import Path

from ippsbench.records.store import Store
from ippsbench.reporting.analysis.data import Ranked, StudyData
from ippsbench.reporting.analysis.engines import compare_with_engines
from ippsbench.reporting.analysis.leaders import lead_over_time
from ippsbench.reporting.analysis.learning import effects
from ippsbench.reporting.document import Page, Paragraph
from ippsbench.reporting.pages.caveats import reconstruction
from ippsbench.reporting.pages.engines import engines_page
from ippsbench.reporting.pages.figures import figures_page
from ippsbench.reporting.pages.fronts import front_pages
from ippsbench.reporting.pages.index import index_page
from ippsbench.reporting.pages.instances import instances_page
from ippsbench.reporting.pages.lead import lead_page
from ippsbench.reporting.pages.learning import learning_page
from ippsbench.reporting.pages.paper import claim_findings, paper_page
from ippsbench.reporting.pages.published import published_page
from ippsbench.reporting.pages.results import results_page
from ippsbench.reporting.pages.statistics import statistics_page
from ippsbench.reporting.writers.html import Chart
from ippsbench.reporting.writers.results_csv import FILE_NAME

PAGE_NAMES = (
    "index",
    "instances",
    "results",
    "engines",
    "published",
    "learning",
    "studies",
    "lead",
    "statistics",
    "figures",
)
"""Every page that a report can write, each as NAME.md."""
FILES = [
    ("Every run, as a CSV file", FILE_NAME),
    ("The whole report as one page for a browser", "report.html"),
    ("Every table in LaTeX", "tables.tex"),
]
"""The other files that the index links to, each after the text of its link."""


def report_pages(
    data: Ranked, store: Store, folder: Path, figures: int
) -> tuple[list[Page], Mapping[str, Chart]]:
    """Draw the figures, and return the pages, index first, with each Gantt chart's schedule."""
    if isinstance(data, StudyData):
        return _pages(data, store, folder, figures)
    return front_pages(data, folder, figures), {}


def _pages(
    data: StudyData, store: Store, folder: Path, figures: int
) -> tuple[list[Page], Mapping[str, Chart]]:
    leads, parts, engines = lead_over_time(data), effects(data), compare_with_engines(data)
    gallery, charts = figures_page(data, store, folder, figures)
    is_paper = bool(data.facts.get("paper"))
    index = index_page(data, folder, leads)
    optional = [
        engines_page(data, engines) if engines else None,
        published_page(data, list(claim_findings(data)) if is_paper else []),
        learning_page(data, parts) if parts else None,
        paper_page(data) if is_paper else None,
        lead_page(data, leads, folder) if leads else None,
        statistics_page(data, folder),
    ]
    tables = instances_page(data), results_page(data)
    pages = [index, *tables, *filter(None, optional), gallery]
    caveat = reconstruction(data)
    for page in pages[1:]:
        if caveat and page.name != "learning":
            page.blocks.insert(0, Paragraph(caveat))
    return pages, charts
