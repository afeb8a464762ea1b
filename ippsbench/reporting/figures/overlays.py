"""What a Gantt chart shows besides the operations, in the user's unit."""

from bisect import bisect_left
from itertools import islice
from typing import NamedTuple

from ippsbench.problem.gaps import Gap, drives_in, setups_in, trips_in
from ippsbench.problem.instance import Instance
from ippsbench.problem.objectives import deliveries
from ippsbench.problem.pauses import Pauses
from ippsbench.problem.rules.breaks import Calendars
from ippsbench.problem.schedule import Schedule
from ippsbench.problem.units import to_user
from ippsbench.reporting.figures.lanes import vehicle_lane

_MOST_BREAKS = 60_000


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
    breaks: list[Span]
    """Left out if they are too many to see."""


def overlays(instance: Instance, schedule: Schedule) -> Overlays:
    def time(ticks: int) -> float:
        return to_user(ticks, instance.decimals)

    def leaves(trip: Gap) -> int:
        departure = trip.after.departure if instance.vehicles else None
        return trip.since if departure is None else departure

    used = {name for entry in schedule for name in (entry.machine, entry.worker)}
    last = schedule.makespan
    calendars = Calendars(instance)

    def set_up_from(gap: Gap) -> int:
        own = calendars.of(gap.after.machine, downtime=False)
        return own.moment_of(max(0, own.worked_by(gap.after.start) - gap.time) + 1) - 1

    lanes = [name for name in (*instance.machines, *instance.workers) if name in used]
    pauses, lanes = Pauses(instance), lanes * ("breaks" in instance.rules)
    breaks = (Span(n, time(a), time(b)) for n in lanes for a, b in pauses.between([n], 0, last))
    shown = list(islice(breaks, _MOST_BREAKS + 1))
    return Overlays(
        breaks=shown if len(shown) <= _MOST_BREAKS else [],
        setups=[
            Span(g.after.machine, time(set_up_from(g)), time(g.after.start))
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
