"""Gantt charts, convergence plots and precedence graphs of a study's first instances."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from ippsbench.problem.instance import Instance
from ippsbench.records.store import Store
from ippsbench.reporting.analysis.anytime import Anytime
from ippsbench.reporting.analysis.data import StudyData
from ippsbench.reporting.document import Figure, Heading, Page, Paragraph, counted
from ippsbench.reporting.figures.curves import Axis, draw_steps
from ippsbench.reporting.figures.gantt import draw_gantt
from ippsbench.reporting.figures.precedence import draw_jobs
from ippsbench.reporting.pages.caveats import marked
from ippsbench.reporting.writers.html import Chart

_MOST_JOBS, _MOST_NODES = 8, 30


def figures_page(
    data: StudyData, store: Store, folder: Path, most: int
) -> tuple[Page, dict[str, Chart]]:
    page, charts = Page("figures", "Figures"), {}
    names = data.ranked["instance"].unique()
    if len(names) > most:
        text = (
            f"Only {most} of the {len(names)} instances are drawn. To draw more, run 'ippsbench "
            "report' on this folder with a larger number for --figures."
        )
        page.blocks.append(Paragraph(text))
    for number, name in enumerate(names[:most], start=1):
        runs, shown = data.ranked[data.ranked["instance"] == name], marked(data, name)
        instance = store.instance(runs["instance_key"].iloc[0])
        slug = f"{number}-{re.sub('[^A-Za-z0-9_-]+', '-', name)[:60]}.png"
        page.blocks.append(Heading(shown))
        drawn = _telling_runs(runs)
        for suffix, (run, role) in drawn.items():
            if (schedule := store.schedule(run["run"])) is not None:
                path, title = f"figures/gantt-{slug[:-4]}{suffix}.png", f"{shown}, {role}"
                horizon = max(other["makespan"] for other, _ in drawn.values())
                own = store.instance(run["instance_key"])
                draw_gantt(own, schedule, folder / path, title, horizon, run["objective"])
                charts[path] = own, schedule, horizon
                page.blocks.append(Figure(path, title))
        if any(runs["trace"].map(len)):
            path = f"figures/convergence-{slug}"
            _draw_convergence(runs[runs["time_limit"].notna()], folder / path, shown)
            page.blocks.append(Figure(path, f"Convergence on {shown}"))
        if jobs := _telling_jobs(instance):
            draw_jobs(instance, jobs, folder / f"figures/jobs-{slug}")
            caption = (
                f"Precedence graphs of {len(jobs)} of the {len(instance.jobs)} jobs of {shown}"
            )
            page.blocks.append(Figure(f"figures/jobs-{slug}", caption))
    return page, charts


def _telling_runs(runs: pd.DataFrame) -> dict[str, tuple[pd.Series, str]]:
    """The best run, and beside it a typical one of IPPLEGA, each under its file name's suffix."""
    solved = runs[runs["value"].notna()]
    if solved.empty:
        return {}
    solved = solved.assign(unproven=solved["status"] != "optimal")
    best = solved.sort_values(["value", "unproven", "seconds"]).iloc[0]
    role = "an optimum" if best["value"] == best["bound"] else "the best schedule"
    found = {"": (best, f"{role} by {best['method']}")}
    own = solved[solved["method"] == "ipplega"].sort_values(["value", "seed"])
    if len(own) and (typical := own.iloc[len(own) // 2])["run"] != best["run"]:
        found["-ipplega"] = typical, f"ipplega's median run of {counted(len(own), 'seed')}"
    return found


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
    values = anytime.values(times).clip(upper=1e300)
    medians = values.groupby(anytime.runs["method"], sort=False).median()
    lines = {method: (times, row.mask(row > 1e200)) for method, row in medians.iterrows()}
    axes = Axis("seconds", "log"), Axis(f"{runs['objective'].iloc[0]}, median of seeds")
    draw_steps(path, f"Convergence on {name}", lines, axes, floor=runs["bound"].iloc[0])
