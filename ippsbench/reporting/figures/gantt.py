"""Gantt charts."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ippsbench.formats.native import version_needed
from ippsbench.problem.instance import Instance, clock_of
from ippsbench.problem.objectives import MAKESPAN
from ippsbench.problem.schedule import Schedule
from ippsbench.problem.units import to_user
from ippsbench.reporting.document import counted
from ippsbench.reporting.figures.canvas import canvas, short
from ippsbench.reporting.figures.lanes import Bar, distinct_parts, heading, lay_out
from ippsbench.reporting.figures.overlays import Overlays, Span, overlays
from ippsbench.reporting.figures.time_axis import time_axis

_CHARACTER_INCHES, _DATE_INCHES, _WIDEST = 0.075, 1.3, 32.0
# The width of an upright label, in characters.
_UPRIGHT = 1.3
_MOST_LABELLED_BARS = 3000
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
    shown, parts = overlays(instance, schedule), distinct_parts({bar.job for bar in bars})
    axis = time_axis(horizon, shown.breaks, len(lanes))
    places = [(axis.place(bar.start), axis.place(bar.end)) for bar in bars]
    width = _width(sorted(right - left for left, right in places), len(lanes))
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
        if axis.folds():
            there, back = (partial(_along, *own) for own in (axis, axis[::-1]))
            axes.set_xscale("function", functions=(there, back))
        boxes = [_box(b.start, b.end, lanes[b.lane] - 0.42, lanes[b.lane] + 0.42) for b in bars]
        for bar, (left, right) in zip(bars, places, strict=True) if is_roomy else ():
            room = (right - left) * (width - 1.5) / _CHARACTER_INCHES
            if label := _label(bar, parts[bar.job], room, lane_inches / _CHARACTER_INCHES):
                middle = np.interp((left + right) / 2, axis.places, axis.times)
                style = {"ha": "center", "va": "center", "fontsize": 8, "in_layout": False}
                axes.text(middle, lanes[bar.lane], label[0], rotation=label[1], **style)
        fills = [colours[bar.job] for bar in bars]
        outline = 0.5 if len(bars) <= 2000 else 0
        axes.add_collection(PolyCollection(boxes, facecolors=fills, edgecolors="#333", lw=outline))
        _draw_overlays(figure, axes, shown, bars, lanes)
        for first in list(groups.values())[1:]:
            axes.axhline(first - 0.5, color="#333", linewidth=1.2)
        axes.axvline(makespan, color="#b3261e", linestyle="--", linewidth=1)
        axes.set(xlim=(0, 1.01 * horizon), ylim=(len(lanes) - 0.4, -0.6))
        axes.set_ylabel(", ".join(reversed(groups)) or "machine")
        cut = [f"; {short(p)} is {short(job)}" for job, p in sorted(parts.items())[:1] if p != job]
        axes.set_xlabel(f"time (a bar shows its job above its operation{''.join(cut)})")
        if clock := clock_of(instance):
            ticks = axis.date_ticks(clock, int(width / _DATE_INCHES))
            axes.set_xticks(list(ticks), list(ticks.values()), fontsize=8, ha="left")
        elif axis.folds():
            ends = [0, *(end for _, end in axis.folds())]
            axes.set_xticks([*ends[:: 1 + len(ends) // int(width)], makespan])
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
        ("break", shown.breaks, (-0.5, 0.5), {"facecolor": "#d9dde3", "alpha": 0.8, "zorder": 2}),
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


def _along(times: list[float], places: list[float], moments: Any) -> Any:
    """Goes on evenly past both ends, as an axis needs."""
    slope = places[-1] / times[-1]
    return np.interp(moments, times, places) + slope * (moments - np.clip(moments, 0, times[-1]))


def _width(shares: list[float], lanes: int) -> float:
    """In inches, so that most bars have room for a label. `shares` are theirs, in rising order."""
    usual = min(20.0, max(9.0, 0.45 * len(shares) / max(lanes, 1)))
    narrow = shares[len(shares) // 50] if shares else 0
    needed = 1.5 + _UPRIGHT * _CHARACTER_INCHES / narrow if narrow else 0
    return max(usual, min(needed, _WIDEST)) if len(shares) <= _MOST_LABELLED_BARS else usual


def _label(bar: Bar, part: str, room: float, height: float) -> tuple[str, int] | None:
    """A text and its angle. `part` is what tells the job's name from the others."""
    for job in (bar.job, part):
        if len(job) <= min(room, 28):
            fits = len(bar.operation) <= room or room >= 4
            return f"{short(job)}\n{short(bar.operation, int(room)) if fits else ''}".strip(), 0
    if room >= _UPRIGHT and len(part) <= height:
        return short(part), 90
    return (short(part, min(int(room), 28)), 0) if room >= 4 else None
