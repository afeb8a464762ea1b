"""The set-ups and trips that a schedule needs, found from the instance as it was given."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ippsbench.problem.instance import Instance, Job
from ippsbench.problem.schedule import Entry


class Gap(NamedTuple):
    """`after` may start no sooner than `time` past `since`."""

    before: Entry | None
    """None for an initial set-up or trip."""
    after: Entry
    since: int
    time: int


def _grouped(entries: Iterable[Entry], field: int) -> dict[object, list[Entry]]:
    groups: dict[object, list[Entry]] = defaultdict(list)
    for entry in sorted(entries, key=lambda entry: (entry.start, entry.end)):
        groups[entry[field]].append(entry)
    return groups


def setups_in(instance: Instance, entries: Iterable[Entry]) -> Iterator[Gap]:
    if "setups" not in instance.rules:
        return
    family = {
        (job.name, op.name): op.family or job.name for job in instance.jobs for op in job.operations
    }
    for queue in _grouped(entries, Entry._fields.index("machine")).values():
        machine = queue[0].machine
        before, times = None, instance.initial_setups.get(machine, {})
        for entry in queue:
            own = family.get(entry[:2], entry.job)
            if time := times.get(own):
                yield Gap(before, entry, before.end if before else 0, time)
            before, times = entry, instance.setups.get(machine, {}).get(own, {})


def trips_in(instance: Instance, entries: Iterable[Entry]) -> Iterator[Gap]:
    if "transport" in instance.rules:
        yield from (move for move in moves_in(instance, entries) if move.time)


def moves_in(instance: Instance, entries: Iterable[Entry]) -> Iterator[Gap]:
    """Each job's way to each of its operations, whether or not that takes time."""
    by_job = _grouped(entries, Entry._fields.index("job"))
    for job in (job for job in instance.jobs if job.name in by_job):
        own = by_job[job.name]
        moves = _arcs(job, own) if instance.assembly else zip([None, *own], own, strict=False)
        for before, entry in moves:
            times = (
                instance.transport.get(before.machine, {}) if before else instance.initial_transport
            )
            since = before.end if before else job.release
            yield Gap(before, entry, since, times.get(entry.machine, 0))


def _arcs(job: Job, entries: list[Entry]) -> Iterator[tuple[Entry | None, Entry]]:
    """What is not performed hands on its predecessors: the last to end on each machine."""
    placed = {entry.operation: entry for entry in entries}
    handed_on: dict[str, list[Entry]] = {}
    for operation in job.in_order:
        arriving = [e for name in job.predecessors[operation.name] for e in handed_on[name]]
        origins = list({e.machine: e for e in sorted(arriving, key=lambda e: e.end)}.values())
        if entry := placed.get(operation.name):
            yield from ((origin, entry) for origin in origins) if origins else [(None, entry)]
        handed_on[operation.name] = [entry] if entry else origins


class Drive(NamedTuple):
    """A vehicle's trip with a job, and the empty drive before it."""

    trip: Gap
    departure: int
    previous: Entry | None
    """What the vehicle last brought a job to."""
    free_since: int
    empty_time: int

    @property
    def arrival(self) -> int:
        return self.departure + self.trip.time


def drives_in(instance: Instance, entries: Iterable[Entry]) -> dict[str, list[Drive]]:
    """Each vehicle's, in order of time. A trip without a vehicle or a departure is left out."""
    drives: dict[str, list[Drive]] = {}
    trips = trips_in(instance, entries) if instance.vehicles else ()
    stated = [(trip.after.departure, trip) for trip in trips if type(trip.after.departure) is int]
    for departure, trip in sorted(stated, key=lambda pair: pair[0]):
        if trip.after.vehicle is not None:
            own = drives.setdefault(trip.after.vehicle, [])
            previous, free = (own[-1].trip.after, own[-1].arrival) if own else (None, 0)
            empty_time = _empty_drive(instance, previous, trip.before)
            own.append(Drive(trip, departure, previous, free, empty_time))
    return drives


def _empty_drive(instance: Instance, origin: Entry | None, target: Entry | None) -> int:
    """Between the machines of two entries. None is the station."""
    if target is None:
        return 0 if origin is None else instance.return_transport.get(origin.machine, 0)
    times = instance.transport.get(origin.machine, {}) if origin else instance.initial_transport
    return times.get(target.machine, 0)
