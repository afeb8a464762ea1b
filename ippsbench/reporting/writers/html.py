"""The whole report as one page that needs no network."""

import base64
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import jinja2

from ippsbench.problem.clock import SECONDS_IN
from ippsbench.problem.instance import Instance, clock_of
from ippsbench.problem.schedule import Schedule
from ippsbench.reporting.document import Page
from ippsbench.reporting.figures.lanes import distinct_parts, lay_out
from ippsbench.reporting.figures.overlays import overlays
from ippsbench.reporting.figures.time_axis import time_axis

Chart = tuple[Instance, Schedule, float]


def report_html(pages: Sequence[Page], charts: Mapping[str, Chart], folder: Path) -> str:
    """`charts` holds the schedule behind each Gantt figure, which is drawn live instead."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("report.html").render(
        pages=pages,
        charts={path: _chart(*chart) for path, chart in charts.items()},
        kind=lambda block: type(block).__name__,
        embedded=lambda path: base64.b64encode((folder / path).read_bytes()).decode(),
    )


def _chart(instance: Instance, schedule: Schedule, horizon: float) -> dict[str, Any]:
    bars, lanes, groups, colours = lay_out(instance, schedule)
    shown, clock = overlays(instance, schedule), clock_of(instance)
    return {
        "axis": time_axis(horizon or 1, shown.breaks, len(lanes)),
        "clock": clock and (clock.iso(0), clock.unit, SECONDS_IN[clock.unit]),
        "labels": sorted(distinct_parts({bar.job for bar in bars}).items()),
        "products": [
            (job.name, job.product, str(job.quantity or "")) for job in instance.jobs if job.product
        ],
        **shown._asdict(),
        "lanes": list(lanes),
        "groups": {first: f"{kind}s" for kind, first in groups.items() if len(groups) > 1},
        "bars": [[*bar, colours[bar.job]] for bar in bars],
    }
