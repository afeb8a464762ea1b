"""Precedence graphs of jobs."""

import math
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ippsbench import limits
from ippsbench.errors import unknown
from ippsbench.problem.instance import Instance, Job
from ippsbench.reporting.figures.canvas import canvas, job_colour, short

_MOST_NODES = 400
Layout = dict[str, tuple[int, float]]


def draw_jobs(instance: Instance, names: Sequence[str], path: Path) -> None:
    by_name = {job.name: job for job in instance.jobs}
    for name in names:
        if name not in by_name:
            raise unknown("job", name, by_name)
        limits.require_within(len(by_name[name].operations), _MOST_NODES, "nodes to draw")
    jobs = [by_name[name] for name in names]
    layouts = [_layout(job) for job in jobs]
    depth = 1 + max(x for layout in layouts for x, _ in layout.values())
    breadth = 1 + 2 * max(abs(y) for layout in layouts for _, y in layout.values())
    longest = max(len(short(op.shown_name, 14)) for job in jobs for op in job.operations)
    width = max(2.6, depth * (0.6 + 0.08 * longest))
    columns = max(1, min(len(jobs), int(13 // width)))
    rows = math.ceil(len(jobs) / columns)
    size = min(width * columns, 200), min(0.5 + rows * (0.4 + 0.5 * breadth), 200)
    with canvas(path, max(size[0], 5.5), size[1]) as figure:
        for index, (job, layout) in enumerate(zip(jobs, layouts, strict=True)):
            axes = figure.add_subplot(rows, columns, index + 1)
            axes.set(xlim=(-0.5, depth - 0.5), ylim=(breadth / 2, -breadth / 2))
            _draw_job(axes, job, layout)
        legend = "\nEach OR branch has its own colour." if any(job.choices for job in jobs) else ""
        share = f": {len(jobs)} of its {len(by_name)} jobs" if len(jobs) < len(by_name) else ""
        figure.suptitle(short(instance.name, 40) + share + legend, x=0.01, ha="left")


def _layout(job: Job) -> Layout:
    """Columns by longest path; in a column, nodes line up with their predecessors."""
    column: dict[str, int] = {}
    members = defaultdict(list)
    for operation in job.in_order:
        before = job.predecessors[operation.name]
        column[operation.name] = 1 + max((column[name] for name in before), default=-1)
        members[column[operation.name]].append(operation.name)
    height: dict[str, float] = {}
    for index in sorted(members):
        wanted = {
            name: sum(height[p] for p in job.predecessors[name])
            / len(job.predecessors[name] or [0])
            for name in members[index]
        }
        placed, lowest = {}, -math.inf
        for name in sorted(wanted, key=wanted.__getitem__):
            lowest = placed[name] = max(wanted[name], lowest + 1)
        drift = (sum(placed.values()) - sum(wanted.values())) / len(placed)
        height |= {name: value - drift for name, value in placed.items()}
    return {name: (column[name], height[name]) for name in column}


def _draw_job(axes: Any, job: Job, layout: Layout) -> None:
    innermost = job.nesting.innermost
    colours = {branch: job_colour(i) for i, branch in enumerate(dict.fromkeys(innermost.values()))}
    boxes = {}
    for operation in job.operations:
        colour = colours[innermost[operation.name]] if operation.name in innermost else "#eef1f5"
        shape = "circle,pad=0.1" if operation.dummy else "round,pad=0.35"
        label = " " if operation.dummy else short(operation.shown_name, 14)
        box = {"boxstyle": shape, "facecolor": colour, "edgecolor": "#333"}
        text = axes.text(*layout[operation.name], label, ha="center", va="center", bbox=box)
        boxes[operation.name] = text.get_bbox_patch()
    for name, before in job.predecessors.items():
        branch = innermost.get(name)
        for other in before:
            enters = branch is not None and other not in job.choices[branch[0]][branch[1]]
            (x0, y0), (x1, y1) = layout[other], layout[name]
            arrow = {"arrowstyle": "-|>", "color": "#333", "linestyle": "--" if enters else "-"}
            arrow |= {"patchA": boxes[other], "patchB": boxes[name]}
            # A long arc bows so that it does not run through the nodes between its ends.
            if x1 - x0 > 1:
                arrow["connectionstyle"] = f"arc3,rad={(0.5 if y0 >= y1 else -0.5) / (x1 - x0)}"
            axes.annotate("", (x1, y1), (x0, y0), arrowprops=arrow, zorder=4)
    axes.set_title(f"job {short(job.name)}", loc="left", fontsize=10)
    axes.set_axis_off()
