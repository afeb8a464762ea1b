"""Writes a folder's whole report from its store."""

from collections.abc import Mapping
from pathlib import Path

from ippsbench.formats.text.files import write_file
from ippsbench.records.store import Store
from ippsbench.reporting.analysis.data import Ranked, StudyData
from ippsbench.reporting.analysis.engines import field
from ippsbench.reporting.analysis.leaders import race
from ippsbench.reporting.analysis.learning import effects
from ippsbench.reporting.document import Figure, Page, Paragraph
from ippsbench.reporting.pages.caveats import reconstruction
from ippsbench.reporting.pages.engines import engines_finding, engines_page
from ippsbench.reporting.pages.figures import figures_page
from ippsbench.reporting.pages.fronts import front_pages
from ippsbench.reporting.pages.index import index_page
from ippsbench.reporting.pages.lead import lead_finding, lead_page
from ippsbench.reporting.pages.learning import learning_findings, learning_page
from ippsbench.reporting.pages.paper import paper_page
from ippsbench.reporting.pages.published import published_page
from ippsbench.reporting.pages.results import results_page
from ippsbench.reporting.pages.statistics import statistics_page
from ippsbench.reporting.writers.html import Chart, report_html
from ippsbench.reporting.writers.latex import tables_latex
from ippsbench.reporting.writers.markdown import MARKER, page_markdown
from ippsbench.reporting.writers.results_csv import FILE_NAME, results_csv

_OPTIONAL_PAGES = ("lead", "statistics", "published", "studies", "learning", "engines")
_FILES = [
    ("Every run", FILE_NAME),
    ("One page for a browser", "report.html"),
    ("LaTeX", "tables.tex"),
]


def write_report(data: Ranked, store: Store, folder: Path, figures: int) -> Page:
    """Return the index page."""
    write_file(folder / FILE_NAME, results_csv(data.runs))
    charts: Mapping[str, Chart] = {}
    if isinstance(data, StudyData):
        pages, charts = _pages(data, store, folder, figures)
    else:
        pages = front_pages(data, folder, figures)
    links = [(page.title, f"{page.name}.md") for page in pages[1:]] + _FILES
    for page in pages:
        write_file(
            folder / f"{page.name}.md", page_markdown(page, links if page is pages[0] else ())
        )
    write_file(folder / "tables.tex", tables_latex(pages))
    write_file(folder / "report.html", report_html(pages, charts, folder))
    _remove_outdated(folder, pages)
    return pages[0]


def _pages(
    data: StudyData, store: Store, folder: Path, figures: int
) -> tuple[list[Page], Mapping[str, Chart]]:
    contest, parts, rivals = race(data), effects(data), field(data)
    gallery, charts = figures_page(data, store, folder, figures)
    findings = [*learning_findings(data, parts), *([engines_finding(rivals)] if rivals else [])]
    lead = lead_finding(data, contest) if contest else None
    index = index_page(data, folder, findings, lead)
    optional = [
        engines_page(data, rivals) if rivals else None,
        published_page(data),
        learning_page(data, parts) if parts else None,
        paper_page(data) if data.facts.get("paper") else None,
        lead_page(data, contest, folder) if contest else None,
        statistics_page(data, folder),
    ]
    pages = [index, results_page(data), *filter(None, optional), gallery]
    caveat = reconstruction(data)
    for page in pages[1:]:
        if caveat and page.name != "learning":
            page.blocks.insert(0, Paragraph(caveat))
    return pages, charts


def _remove_outdated(folder: Path, pages: list[Page]) -> None:
    """Only what an earlier report wrote, which would now mislead."""
    for name in set(_OPTIONAL_PAGES) - {page.name for page in pages}:
        path = folder / f"{name}.md"
        if path.is_file() and MARKER.encode() in path.read_bytes():
            path.unlink()
    current = {folder / b.path for page in pages for b in page.blocks if isinstance(b, Figure)}
    for kind in ("gantt-[0-9]*-", "convergence-[0-9]*-", "jobs-[0-9]*-", "front-[0-9]"):
        for path in set(folder.glob(f"figures/{kind}*.png")) - current:
            path.unlink()
