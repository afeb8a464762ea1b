"""Saves one schedule's Gantt chart, as a picture or as an interactive page."""

from pathlib import Path

from ippsbench.errors import InputError
from ippsbench.formats.text.files import write_file
from ippsbench.problem.instance import Instance
from ippsbench.problem.objectives import MAKESPAN
from ippsbench.problem.schedule import Schedule
from ippsbench.problem.units import to_user
from ippsbench.reporting.document import Figure, Page
from ippsbench.reporting.figures.gantt import draw_gantt
from ippsbench.reporting.figures.lanes import heading

_PAGES = (".html", ".htm")


def require_gantt_extension(path: Path) -> None:
    if path.suffix.lower() not in (".png", ".svg", ".pdf", *_PAGES):
        raise InputError(f"{path}: a Gantt chart is saved as .png, .svg, .pdf or .html")


def save_gantt(
    instance: Instance, schedule: Schedule, path: Path, title: str, objective: str = MAKESPAN
) -> None:
    require_gantt_extension(path)
    if path.suffix.lower() not in _PAGES:
        draw_gantt(instance, schedule, path, title, objective=objective)
        return
    from ippsbench.reporting.writers.html import report_html

    figure = Figure("gantt", "Point at a bar for its details, and click it to follow its job.")
    page = Page("gantt", heading(instance, schedule, title, objective), [figure])
    chart = instance, schedule, to_user(schedule.makespan, instance.decimals)
    write_file(path, report_html([page], {figure.path: chart}, path.parent))
