"""What a Gantt chart shows besides the operations, in the user's unit."""

from bisect import bisect_left
from typing import NamedTuple

from ippsbench.problem.gaps import Gap, drives_in, setups_in, trips_in
from ippsbench.problem.instance import Instance
from ippsbench.problem.objectives import deliveries
from ippsbench.problem.schedule import Schedule
from ippsbench.problem.units import to_user
from ippsbench.reporting.figures.lanes import vehicle_lane


class Span(NamedTuple):
    lane: str
    start: float
    end: float


class Trip(NamedTuple):
    job: str
    origin: str | None
    machine: str
    start: float
    end: float


class Late(NamedTuple):
    job: str
    due: float
    by: float


class Overlays(NamedTuple):
    setups: list[Span]
    """Each is drawn right before its operation, which is the latest that it can be done."""
    trips: list[Trip]
    downtime: list[Span]
    late: list[Late]
    empty_drives: list[Span]
    """Each too is drawn as late as it can be."""


def overlays(instance: Instance, schedule: Schedule) -> Overlays:
    def time(ticks: int) -> float:
        return to_user(ticks, instance.decimals)

    def leaves(trip: Gap) -> int:
        departure = trip.after.departure if instance.vehicles else None
        return trip.since if departure is None else departure

    used = {name for entry in schedule for name in (entry.machine, entry.worker)}
    last = schedule.makespan
    return Overlays(
        setups=[
            Span(g.after.machine, time(g.after.start - g.time), time(g.after.start))
            for g in setups_in(instance, schedule)
        ],
        trips=[
            Trip(
                g.after.job,
                g.before and g.before.machine,
                g.after.machine,
                time(leaves(g)),
                time(leaves(g) + g.time),
            )
            for g in trips_in(instance, schedule)
        ],
        downtime=[
            Span(machine, time(start), time(min(end, last)))
            for machine, windows in instance.downtime.items()
            for start, end in windows[: bisect_left(windows, (last,))]
            if machine in used
        ],
        late=[
            Late(d.job, time(d.due), time(d.lateness))
            for d in deliveries(instance, schedule)
            if d.lateness > 0
        ],
        empty_drives=[
            Span(vehicle_lane(instance, name), time(d.departure - d.empty_time), time(d.departure))
            for name, drives in drives_in(instance, schedule).items()
            for d in drives
            if d.empty_time
        ],
    )
