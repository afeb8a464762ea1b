"""Gantt charts, convergence plots and precedence graphs of a study's first instances."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from ippsbench.problem.instance import Instance
from ippsbench.records.store import Store
from ippsbench.reporting.analysis.anytime import Anytime
from ippsbench.reporting.analysis.data import StudyData
from ippsbench.reporting.document import Figure, Heading, Page, Paragraph
from ippsbench.reporting.figures.curves import Axis, draw_steps
from ippsbench.reporting.figures.gantt import draw_gantt
from ippsbench.reporting.figures.precedence import draw_jobs
from ippsbench.reporting.writers.html import Chart

_MOST_JOBS, _MOST_NODES = 8, 30


def figures_page(
    data: StudyData, store: Store, folder: Path, most: int
) -> tuple[Page, dict[str, Chart]]:
    page, charts = Page("figures", "Figures"), {}
    names = data.ranked["instance"].unique()
    if len(names) > most:
        text = f"The first {most} of {len(names)} instances; --figures draws more."
        page.blocks.append(Paragraph(text))
    for number, name in enumerate(names[:most], start=1):
        runs = data.ranked[data.ranked["instance"] == name]
        best = runs.sort_values(["makespan", "seconds"]).iloc[0]
        instance, schedule = store.instance(best["instance_key"]), store.schedule(best["run"])
        slug = f"{number}-{re.sub('[^A-Za-z0-9_-]+', '-', name)[:60]}.png"
        page.blocks.append(Heading(name))
        if schedule is not None and pd.notna(best["makespan"]):
            path, title = f"figures/gantt-{slug}", f"{name} by {best['method']}"
            draw_gantt(instance, schedule, folder / path, title)
            charts[path] = instance, schedule
            page.blocks.append(Figure(path, f"The best schedule of {title}"))
        if any(runs["trace"].map(len)):
            path = f"figures/convergence-{slug}"
            _draw_convergence(runs[runs["time_limit"].notna()], folder / path, name)
            page.blocks.append(Figure(path, f"Convergence on {name}"))
        if jobs := _telling_jobs(instance):
            draw_jobs(instance, jobs, folder / f"figures/jobs-{slug}")
            page.blocks.append(Figure(f"figures/jobs-{slug}", f"Precedence graphs of {name}"))
    return page, charts


def _telling_jobs(instance: Instance) -> list[str]:
    """The first few jobs, if any of them is more than a chain."""
    jobs = [job for job in instance.jobs[:_MOST_JOBS] if len(job.operations) <= _MOST_NODES]
    if sum(len(job.operations) for job in jobs) > 2 * _MOST_NODES:
        jobs = jobs[:2]
    return [] if all(instance.graph.is_chain[:_MOST_JOBS]) else [job.name for job in jobs]


def _draw_convergence(runs: pd.DataFrame, path: Path, name: str) -> None:
    anytime = Anytime(runs)
    first = min(trace[0][0] for trace in runs["trace"] if trace)
    times = np.geomspace(max(first, 1e-4), max(runs["seconds"].max(), 2 * first, 1e-3), 200)
    makespans = anytime.makespans(times).clip(upper=1e300)
    medians = makespans.groupby(anytime.runs["method"], sort=False).median()
    lines = {method: (times, row.mask(row > 1e200)) for method, row in medians.iterrows()}
    axes = Axis("seconds", "log"), Axis("makespan, median of seeds")
    draw_steps(path, f"Convergence on {name}", lines, axes, floor=runs["bound"].iloc[0])
