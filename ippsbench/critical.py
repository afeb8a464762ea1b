"""The chain of operations that holds up a schedule's end."""

from collections import defaultdict
from itertools import chain
from typing import NamedTuple

from ippsbench.checker import require_valid
from ippsbench.errors import unknown
from ippsbench.problem.gaps import Drive, drives_in, moves_in
from ippsbench.problem.instance import Instance
from ippsbench.problem.rules.matrices import START
from ippsbench.problem.rules.workers import NOBODY
from ippsbench.problem.schedule import Entry, Schedule


class _Activity(NamedTuple):
    """An operation, or the trip of a vehicle that brings its job to it."""

    entry: Entry
    is_trip: bool = False


_Wait = tuple[int, _Activity | None]
"""A time before which an operation cannot start, and the cause, if that is an activity."""


def critical_path(instance: Instance, schedule: Schedule, job: str | None = None) -> list[Entry]:
    """Find a chain of operations, each of which holds up the next, that leads to the last end.

    An operation is held up by the one before it in its job, on its machine or of its worker, with
    any set-up, trip, downtime or break between them. The chain begins with an operation that no
    other holds up: it waits only for time 0, its release or the like, or it starts later than it
    needs to. Where there are several such chains, this is one of them.

    With a fleet, a trip may be held up by its vehicle's previous trip. The operation to which that
    trip led is then on the chain too, although it may itself run later.

    Args:
        instance: The instance that the schedule is for.
        schedule: A valid schedule.
        job: A job's name, to get the chain that leads to that job's end, such as a late one's.

    Returns:
        The chain's entries, each once, from first to last. It is empty if the job performs nothing.

    Raises:
        InputError: If the schedule is not valid, or if there is no such job.

    Example:
        >>> import ippsbench as ib
        >>> saw, mill = ib.Operation("cut", {"saw": 3}), ib.Operation("mill", {"mill": 2})
        >>> shop = ib.Instance("shop", [ib.Job("A", [saw]), ib.Job("B", [mill, saw])])
        >>> rows = [("A", "cut", "saw", 0, 3), ("B", "mill", "mill", 0, 2)]
        >>> rows += [("B", "cut", "saw", 3, 6)]
        >>> [entry[:2] for entry in ib.critical_path(shop, ib.Schedule(rows))]
        [('A', 'cut'), ('B', 'cut')]
    """
    require_valid(instance, schedule)
    if job is not None and job not in (names := [own.name for own in instance.jobs]):
        raise unknown("job", job, names)
    causes = _causes(instance, schedule)
    ends = [own for own in causes if not own.is_trip and job in (None, own.entry.job)]
    path, activity = [], max(reversed(ends), key=lambda own: own.entry.end, default=None)
    while activity is not None:
        path.append(activity.entry)
        activity = causes[activity]
    return list(dict.fromkeys(path))[::-1]


def _causes(instance: Instance, schedule: Schedule) -> dict[_Activity, _Activity | None]:
    """What holds up each activity. Operations come in an order that respects every precedence."""
    graph, by_name = instance.graph, {entry[:2]: entry for entry in schedule}
    placed = {by_name[graph.names[own.node]]: own for own in graph.placements(schedule)}
    waits: dict[Entry, list[_Wait]] = defaultdict(list)
    causes: dict[_Activity, _Activity | None] = {}
    for move in moves_in(instance, placed):
        waits[move.after].append((move.since + move.time, _operation(move.before)))
    for drive in chain.from_iterable(drives_in(instance, placed).values()):
        trip = _Activity(drive.trip.after, is_trip=True)
        causes[trip] = _cause_of_departure(drive)
        waits[trip.entry] = [(drive.arrival, trip)]
    on_machine: dict[int, Entry] = {}
    of_worker: dict[int, Entry] = {}
    for entry, own in placed.items():
        (node, machine, start), before = own, on_machine.get(own.machine)
        last_node, free = (placed[before].node, before.end) if before else (START, 0)
        set_up = graph.rules.set_up_by(machine, last_node, node, free)
        waits[entry].append((set_up, _operation(before)))
        if own.worker != NOBODY and (before := of_worker.get(own.worker)):
            waits[entry].append((before.end, _operation(before)))
        on_machine[machine] = of_worker[own.worker] = entry
        ready, cause = max(waits[entry], key=lambda wait: (wait[0], wait[1] is not None))
        time = graph.time_of(node, machine, own.worker)
        earliest = graph.rules.earliest_run(node, machine, own.worker, ready, time)[0]
        causes[_Activity(entry)] = cause if earliest >= start else None
    return causes


def _operation(entry: Entry | None) -> _Activity | None:
    return entry and _Activity(entry)


def _cause_of_departure(drive: Drive) -> _Activity | None:
    if drive.trip.before and drive.departure == drive.trip.since:
        return _Activity(drive.trip.before)
    if drive.previous and drive.departure == drive.free_since + drive.empty_time:
        return _Activity(drive.previous, is_trip=True)
    return None
