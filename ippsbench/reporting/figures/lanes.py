"""What every Gantt chart of a schedule shares, whatever draws it."""

from collections.abc import Collection, Iterator
from itertools import takewhile
from typing import Any, NamedTuple

from ippsbench.formats.schedules.writing import schedule_rows
from ippsbench.problem.gaps import Drive, drives_in
from ippsbench.problem.instance import Instance
from ippsbench.problem.objectives import MAKESPAN, evaluate
from ippsbench.problem.schedule import Schedule
from ippsbench.problem.units import to_user
from ippsbench.reporting.figures.canvas import job_colour, short


class Bar(NamedTuple):
    """An operation in its machine's or its worker's lane, or the trip to it in a vehicle's."""

    job: str
    operation: str
    lane: str
    start: float
    end: float
    where: str


class GanttLayout(NamedTuple):
    bars: list[Bar]
    lanes: dict[str, int]
    """The machines, workers and vehicles in use, from the top."""
    groups: dict[str, int]
    """The first lane of each of those three kinds that has any."""
    colours: dict[str, str]
    """By job."""


def lay_out(instance: Instance, schedule: Schedule) -> GanttLayout:
    rows = schedule_rows(instance, schedule)
    bars = [_bar(row, row[key]) for key in ("machine", "worker") for row in rows if row.get(key)]
    drives = drives_in(instance, schedule)
    vehicles = [vehicle_lane(instance, name) for name in sorted(drives, key=lambda v: (len(v), v))]
    bars += _loaded_drives(instance, drives)
    used, lanes, groups = {bar.lane for bar in bars}, dict[str, int](), dict[str, int]()
    kinds = {"machine": instance.machines, "worker": instance.workers, "vehicle": vehicles}
    for kind, names in kinds.items():
        for name in filter(used.__contains__, names):
            groups.setdefault(kind, len(lanes))
            lanes[name] = len(lanes)
    colours = {job.name: job_colour(n) for n, job in enumerate(instance.jobs)}
    return GanttLayout([bar for bar in bars if bar.lane in lanes], lanes, groups, colours)


def vehicle_lane(instance: Instance, vehicle: str) -> str:
    name = f"vehicle {vehicle}"
    while name in instance.machines or name in instance.workers:
        name += " (fleet)"
    return name


def _bar(row: dict[str, Any], lane: str) -> Bar:
    where = ", ".join(f"{key} {row[key]}" for key in ("machine", "worker") if row.get(key))
    return Bar(row["job"], row["operation"], lane, row["start"], row["end"], where)


def _loaded_drives(instance: Instance, drives: dict[str, list[Drive]]) -> Iterator[Bar]:
    jobs = instance.jobs if drives else ()
    labels = {(job.name, op.name): op.shown_name for job in jobs for op in job.operations}
    for vehicle, own in drives.items():
        lane = vehicle_lane(instance, vehicle)
        for drive in own:
            before, after = drive.trip.before, drive.trip.after
            way = f"carried out of {before.machine if before else 'the station'} to {after.machine}"
            start, end = (to_user(t, instance.decimals) for t in (drive.departure, drive.arrival))
            yield Bar(after.job, labels.get(after[:2], after.operation), lane, start, end, way)


def distinct_parts(names: Collection[str]) -> dict[str, str]:
    """Each name without the beginning and the end that all share: WO-24017 may become 17."""

    def shared(texts: Collection[str]) -> int:
        alike = (len(set(letters)) == 1 for letters in zip(*texts, strict=False))
        return sum(takewhile(bool, alike)) * (len(texts) > 1)

    first = shared(names)
    last = shared([name[first:][::-1] for name in names])
    parts = {name: name[first : len(name) - last] for name in names}
    return parts if all(parts.values()) else {name: name[max(0, first - 1) :] for name in names}


def heading(instance: Instance, schedule: Schedule, title: str, objective: str) -> str:
    text = f"{short(title, 70)}: makespan {to_user(schedule.makespan, instance.decimals)}"
    if objective != MAKESPAN:
        text += f", {objective} {evaluate(instance, schedule)[objective]}"
    return f"{text} ({instance.unit})" if instance.unit else text
