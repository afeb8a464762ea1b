"""Writes a folder's whole report from its store."""

from pathlib import Path

from ippsbench.formats.text.files import require_replaceable, write_file
from ippsbench.records.ownership import is_ours, is_shown_by_report, output_folder
from ippsbench.records.store import Store
from ippsbench.reporting.analysis.data import Ranked
from ippsbench.reporting.contents import FILES, PAGE_NAMES, report_pages
from ippsbench.reporting.document import Figure, Page
from ippsbench.reporting.writers.html import report_html
from ippsbench.reporting.writers.latex import tables_latex
from ippsbench.reporting.writers.markdown import page_markdown
from ippsbench.reporting.writers.results_csv import FILE_NAME, results_csv


def write_report(data: Ranked, store: Store, folder: Path, figures: int) -> Page:
    """Return the index page."""
    with output_folder(folder):
        write_file(folder / FILE_NAME, results_csv(data.runs))
        pages, charts = report_pages(data, store, folder, figures)
        for page in pages:
            require_replaceable(folder / f"{page.name}.md")
        _remove_outdated(folder, pages)
        links = [(page.title, f"{page.name}.md") for page in pages[1:]] + FILES
        for page in pages:
            text = page_markdown(page, links if page is pages[0] else ())
            write_file(folder / f"{page.name}.md", text)
        write_file(folder / "tables.tex", tables_latex(pages))
        write_file(folder / "report.html", report_html(pages, charts, folder))
    return pages[0]


def _remove_outdated(folder: Path, pages: list[Page]) -> None:
    """Only what an earlier report wrote, which would now mislead."""
    current = {folder / f"{page.name}.md" for page in pages}
    current |= {folder / b.path for page in pages for b in page.blocks if isinstance(b, Figure)}
    kinds = ("gantt-[0-9]*-", "convergence-[0-9]*-", "jobs-[0-9]*-", "front-[0-9]")
    charts = (path for kind in kinds for path in folder.glob(f"figures/{kind}*.png"))
    earlier = [path for path in charts if path not in current and is_shown_by_report(path)]
    earlier += [folder / f"{name}.md" for name in PAGE_NAMES]
    for path in [path for path in earlier if path not in current and is_ours(path)]:
        path.unlink()
