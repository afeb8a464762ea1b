"""What every Gantt chart of a schedule shares, whatever draws it."""

from typing import Any, NamedTuple

from ippsbench.formats.schedules.writing import schedule_rows
from ippsbench.problem.instance import Instance
from ippsbench.problem.objectives import MAKESPAN, evaluate
from ippsbench.problem.schedule import Schedule
from ippsbench.problem.units import to_user
from ippsbench.reporting.figures.canvas import job_colour, short


class GanttLayout(NamedTuple):
    rows: list[dict[str, Any]]
    lanes: dict[str, int]
    """The machines in use, from the top."""
    colours: dict[str, str]
    """By job."""


def lay_out(instance: Instance, schedule: Schedule) -> GanttLayout:
    rows = schedule_rows(instance, schedule)
    used = {row["machine"] for row in rows}
    lanes = {m: lane for lane, m in enumerate(m for m in instance.machines if m in used)}
    return GanttLayout(
        rows, lanes, {job.name: job_colour(n) for n, job in enumerate(instance.jobs)}
    )


def heading(instance: Instance, schedule: Schedule, title: str, objective: str) -> str:
    text = f"{short(title, 70)}: makespan {to_user(schedule.makespan, instance.decimals)}"
    if objective != MAKESPAN:
        text += f", {objective} {evaluate(instance, schedule)[objective]}"
    return text
