"""The chain of operations that holds up a schedule's end."""

from collections import defaultdict
from collections.abc import Iterator

from ippsbench.checker import require_valid
from ippsbench.errors import unknown
from ippsbench.problem.gaps import drives_in, moves_in
from ippsbench.problem.instance import Instance
from ippsbench.problem.rules.matrices import START
from ippsbench.problem.rules.workers import NOBODY
from ippsbench.problem.schedule import Entry, Schedule

_Wait = tuple[int, Entry | None]
"""A time before which an operation cannot start, and the operation that is the cause, if any."""


def critical_path(instance: Instance, schedule: Schedule, job: str | None = None) -> list[Entry]:
    """Find a chain of operations, each of which holds up the next, that leads to the last end.

    An operation is held up by the one before it in its job, on its machine or of its worker, with
    any set-up, trip, downtime or break between them. With a fleet it may also be held up by an
    operation that kept its vehicle waiting. The chain begins with an operation that no other holds
    up: it waits only for time 0, its release or the like, or it starts later than it needs to.
    Where there are several such chains, this is one of them.

    Args:
        instance: The instance that the schedule is for.
        schedule: A valid schedule.
        job: A job's name, to get the chain that leads to that job's end, such as a late one's.

    Returns:
        The chain's entries, in order of time. It is empty if the job performs nothing.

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
    ends = (entry for entry in reversed(causes) if job in (None, entry.job))
    path, entry = [], max(ends, key=lambda own: own.end, default=None)
    while entry is not None:
        path.append(entry)
        entry = causes[entry]
    return path[::-1]


def _causes(instance: Instance, schedule: Schedule) -> dict[Entry, Entry | None]:
    """What holds up each entry. They come in an order that respects every precedence."""
    graph, by_name = instance.graph, {entry[:2]: entry for entry in schedule}
    placed = {by_name[graph.names[own.node]]: own for own in graph.placements(schedule)}
    waits: dict[Entry, list[_Wait]] = defaultdict(list)
    for entry, wait in _arrivals(instance, list(placed)):
        waits[entry].append(wait)
    on_machine: dict[int, Entry] = {}
    of_worker: dict[int, Entry] = {}
    causes: dict[Entry, Entry | None] = {}
    for entry, own in placed.items():
        (node, machine, start), before = own, on_machine.get(own.machine)
        last_node, free = (placed[before].node, before.end) if before else (START, 0)
        waits[entry].append((graph.rules.set_up_by(machine, last_node, node, free), before))
        if own.worker != NOBODY and (before := of_worker.get(own.worker)):
            waits[entry].append((before.end, before))
        on_machine[machine] = of_worker[own.worker] = entry
        ready, cause = max(waits[entry], key=lambda wait: (wait[0], wait[1] is not None))
        time = graph.time_of(node, machine, own.worker)
        earliest = graph.rules.earliest_run(node, machine, own.worker, ready, time)[0]
        causes[entry] = cause if earliest >= start else None
    return causes


def _arrivals(instance: Instance, entries: list[Entry]) -> Iterator[tuple[Entry, _Wait]]:
    for move in moves_in(instance, entries):
        yield move.after, (move.since + move.time, move.before)
    for drives in drives_in(instance, entries).values():
        cause = None
        for drive in drives:
            if drive.departure == drive.trip.since:
                cause = drive.trip.before
            elif drive.departure > drive.free_since + drive.empty_time:
                cause = None
            yield drive.trip.after, (drive.arrival, cause)
