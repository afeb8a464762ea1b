"""Which rows of an earlier schedule stand, in the shop as it is now."""

from collections import defaultdict
from collections.abc import Iterator

from ippsbench.errors import InputError, quoted
from ippsbench.problem.gaps import setups_in
from ippsbench.problem.instance import Instance
from ippsbench.problem.pauses import Pauses
from ippsbench.problem.schedule import Entry, Schedule


def kept_entries(instance: Instance, earlier: Schedule, now: int) -> list[Entry]:
    """Those that have started, less any that must be done again and the rest of their jobs."""
    kept = list(_started(instance, earlier, now))
    for entry in _not_set_up(instance, kept):
        raise InputError(
            f"operation {quoted(entry.operation)} of job {quoted(entry.job)} has started too soon "
            f"for its set-up on machine {quoted(entry.machine)}; if a cancelled job ran before it, "
            "leave that job in the instance with the operations that it has done"
        )
    failed = [entry for entry in kept if _meets_downtime(instance, entry)]
    while True:
        since: dict[str, int] = defaultdict(lambda: now)
        for entry in failed:
            since[entry.job] = min(since[entry.job], entry.start)
        kept = [entry for entry in kept if entry.start < since[entry.job]]
        # Without the operation before it, one may need a longer set-up than it had.
        if not (failed := list(_not_set_up(instance, kept))):
            return kept


def _started(instance: Instance, earlier: Schedule, now: int) -> Iterator[Entry]:
    """Each ends as its time is now stated. The rows of cancelled jobs are left out."""
    operations = {job.name: {op.name: op for op in job.operations} for job in instance.jobs}
    pauses = Pauses(instance)
    for entry in (own for own in earlier if own.start < now and own.job in operations):
        worker = entry.worker if "workers" in instance.rules else None
        operation = operations[entry.job].get(entry.operation)
        if not operation or (time := operation.time_on(entry.machine, worker)) is None:
            raise InputError(
                f"operation {quoted(entry.operation)} of job {quoted(entry.job)} has started on "
                f"machine {quoted(entry.machine)}{f' with {quoted(worker)}' * bool(worker)}, which "
                "the instance no longer allows; to take a machine or worker away, give it downtime"
            )
        end = pauses.worked_until([*filter(None, (entry.machine, worker))], entry.start, time)
        yield Entry(entry.job, entry.operation, entry.machine, entry.start, end, worker)


def _meets_downtime(instance: Instance, entry: Entry) -> bool:
    windows = (
        w for name in (entry.machine, entry.worker) for w in instance.downtime.get(name or "", ())
    )
    return any(start < entry.end and entry.start < end for start, end in windows)


def _not_set_up(instance: Instance, entries: list[Entry]) -> Iterator[Entry]:
    pauses = Pauses(instance)
    for _, entry, since, time in setups_in(instance, entries):
        if since <= entry.start < pauses.worked_until([entry.machine], since, time):
            yield entry
