"""Gantt charts."""

from pathlib import Path

from ippsbench.formats.schedule_output import schedule_rows
from ippsbench.problem.instance import Instance
from ippsbench.problem.schedule import Schedule
from ippsbench.problem.units import to_user
from ippsbench.reporting.figures.canvas import canvas, job_colour, short

_CHARACTER_INCHES = 0.075
_MOST_LABELLED_LANES = 80


def draw_gantt(
    instance: Instance, schedule: Schedule, path: Path, title: str, horizon: float = 0
) -> None:
    """`horizon` extends the time axis, so that two charts can share a scale."""
    from matplotlib.collections import PolyCollection

    rows = schedule_rows(instance, schedule)
    used = {row["machine"] for row in rows}
    lanes = {m: lane for lane, m in enumerate(m for m in instance.machines if m in used)}
    colours = {job.name: job_colour(number) for number, job in enumerate(instance.jobs)}
    makespan = to_user(schedule.makespan, instance.decimals)
    horizon = max(horizon, makespan) or 1
    width = min(20.0, max(9.0, 0.45 * len(rows) / max(len(lanes), 1)))
    is_roomy = len(lanes) <= _MOST_LABELLED_LANES
    lane_inches = 0.55 if len(lanes) <= 12 else 0.36
    with canvas(path, width, 1.2 + lane_inches * min(len(lanes), _MOST_LABELLED_LANES)) as figure:
        axes = figure.add_subplot()
        boxes = []
        for row in rows:
            start, end, lane = row["start"], row["end"], lanes[row["machine"]]
            top, bottom = lane - 0.42, lane + 0.42
            boxes.append([(start, top), (end, top), (end, bottom), (start, bottom)])
            room = (end - start) / horizon * (width - 1) / _CHARACTER_INCHES
            if is_roomy and (label := _label(row["job"], row["operation"], room)):
                style = {"ha": "center", "va": "center", "fontsize": 8, "in_layout": False}
                axes.text((start + end) / 2, lane, label, **style)
        fills = [colours[row["job"]] for row in rows]
        outline = 0.5 if len(rows) <= 2000 else 0
        axes.add_collection(PolyCollection(boxes, facecolors=fills, edgecolors="#333", lw=outline))
        axes.axvline(makespan, color="#b3261e", linestyle="--", linewidth=1)
        axes.set(xlim=(0, 1.01 * horizon), ylim=(len(lanes) - 0.4, -0.6), ylabel="machine")
        axes.set_xlabel("time (a bar shows its job above its operation)")
        if is_roomy:
            axes.set_yticks(range(len(lanes)), [short(machine, 20) for machine in lanes])
        axes.set_title(f"{short(title, 70)}: makespan {makespan}", loc="left")


def _label(job: str, operation: str, room: float) -> str:
    """As much as fits in so many characters."""
    if len(job) > room:
        return short(job, int(room)) if room >= 4 else ""
    second = short(operation, int(room)) if len(operation) <= room or room >= 4 else ""
    return f"{short(job)}\n{second}".strip()
