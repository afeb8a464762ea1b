"""Gantt charts."""

from pathlib import Path
from typing import Any

from ippsbench.formats.native import version_needed
from ippsbench.problem.instance import Instance
from ippsbench.problem.objectives import MAKESPAN
from ippsbench.problem.schedule import Schedule
from ippsbench.problem.units import to_user
from ippsbench.reporting.document import counted
from ippsbench.reporting.figures.canvas import canvas, short
from ippsbench.reporting.figures.lanes import Bar, heading, lay_out
from ippsbench.reporting.figures.overlays import Overlays, Span, overlays

_CHARACTER_INCHES = 0.075
_MOST_LABELLED_LANES = 80


def draw_gantt(
    instance: Instance,
    schedule: Schedule,
    path: Path,
    title: str,
    horizon: float = 0,
    objective: str = MAKESPAN,
) -> None:
    """`horizon` extends the time axis, so that two charts can share a scale."""
    from matplotlib.collections import PolyCollection

    bars, lanes, groups, colours = lay_out(instance, schedule)
    makespan = to_user(schedule.makespan, instance.decimals)
    horizon = max(horizon, makespan) or 1
    width = min(20.0, max(9.0, 0.45 * len(bars) / max(len(lanes), 1)))
    is_roomy = len(lanes) <= _MOST_LABELLED_LANES
    lane_inches = 0.55 if len(lanes) <= 12 else 0.36
    with canvas(
        path,
        width,
        1.2
        + 0.4 * (version_needed(instance) > 1)
        + lane_inches * min(len(lanes), _MOST_LABELLED_LANES),
    ) as figure:
        axes = figure.add_subplot()
        boxes = []
        for bar in bars:
            start, end, lane = bar.start, bar.end, lanes[bar.lane]
            boxes.append(_box(start, end, lane - 0.42, lane + 0.42))
            room = (end - start) / horizon * (width - 1) / _CHARACTER_INCHES
            if is_roomy and (label := _label(bar.job, bar.operation, room)):
                style = {"ha": "center", "va": "center", "fontsize": 8, "in_layout": False}
                axes.text((start + end) / 2, lane, label, **style)
        fills = [colours[bar.job] for bar in bars]
        outline = 0.5 if len(bars) <= 2000 else 0
        axes.add_collection(PolyCollection(boxes, facecolors=fills, edgecolors="#333", lw=outline))
        _draw_overlays(figure, axes, overlays(instance, schedule), bars, lanes)
        for first in list(groups.values())[1:]:
            axes.axhline(first - 0.5, color="#333", linewidth=1.2)
        axes.axvline(makespan, color="#b3261e", linestyle="--", linewidth=1)
        axes.set(xlim=(0, 1.01 * horizon), ylim=(len(lanes) - 0.4, -0.6))
        axes.set_ylabel(", ".join(reversed(groups)) or "machine")
        axes.set_xlabel("time (a bar shows its job above its operation)")
        if is_roomy:
            axes.set_yticks(range(len(lanes)), [short(machine, 20) for machine in lanes])
        axes.set_title(heading(instance, schedule, title, objective), loc="left")


def _draw_overlays(
    figure: Any, axes: Any, shown: Overlays, bars: list[Bar], lanes: dict[str, int]
) -> None:
    from matplotlib.collections import LineCollection, PolyCollection
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    due = {late.job: late.due for late in shown.late}
    overdue = [
        Span(bar.lane, max(bar.start, due[bar.job]), bar.end)
        for bar in bars
        if bar.end > due.get(bar.job, bar.end)
    ]
    keys: list[Any] = []
    for label, spans, edges, style in (
        (
            "downtime",
            shown.downtime,
            (-0.5, 0.5),
            {"facecolor": "#e3e3e3", "edgecolor": "#888", "hatch": "xxx", "zorder": 0},
        ),
        ("set-up", shown.setups, (-0.2, 0.2), {"facecolor": "#555"}),
        ("empty drive", shown.empty_drives, (-0.1, 0.1), {"facecolor": "#8fa8c8"}),
        (
            f"past the due date ({counted(len(due), 'late job')})",
            overdue,
            (0.3, 0.42),
            {"facecolor": "#d1140a"},
        ),
    ):
        if spans:
            boxes = [
                _box(span.start, span.end, *(lanes[span.lane] + edge for edge in edges))
                for span in spans
            ]
            axes.add_collection(PolyCollection(boxes, linewidth=0, **style))
            keys.append(Patch(label=label, linewidth=0, **style))
    if shown.trips:
        ways = [
            [
                (trip.start, lanes[trip.origin] if trip.origin else lanes[trip.machine] - 0.5),
                (trip.end, lanes[trip.machine]),
            ]
            for trip in shown.trips
        ]
        look: dict[str, Any] = {
            "color": "#14407a",
            "linewidth": 0.9 if len(ways) <= 100 else 0.3,
            "alpha": 0.7,
        }
        axes.add_collection(LineCollection(ways, **look))
        axes.scatter(
            *zip(*(way[1] for way in ways), strict=True),
            s=8 * look["linewidth"],
            color=look["color"],
            zorder=3,
        )
        keys.append(Line2D([], [], label="trip, to its arrival", marker=".", **look))
    if keys:
        figure.legend(handles=keys, loc="outside lower center", ncols=len(keys), frameon=False)


def _box(start: float, end: float, top: float, bottom: float) -> list[tuple[float, float]]:
    return [(start, top), (end, top), (end, bottom), (start, bottom)]


def _label(job: str, operation: str, room: float) -> str:
    """As much as fits in so many characters."""
    if len(job) > room:
        return short(job, int(room)) if room >= 4 else ""
    second = short(operation, int(room)) if len(operation) <= room or room >= 4 else ""
    return f"{short(job)}\n{second}".strip()
