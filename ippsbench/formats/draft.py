"""What a reader has found, before decimal times are scaled and the whole is validated."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import chain
from typing import Any, NamedTuple

from ippsbench import limits
from ippsbench.errors import InputError, located, quoted, warn
from ippsbench.problem.clock import Clock
from ippsbench.problem.instance import Instance, Job, Operation, in_finer_ticks
from ippsbench.problem.rules.fields import mapped_times
from ippsbench.problem.rules.registry import TIME_FIELDS
from ippsbench.problem.structure import JobError
from ippsbench.problem.units import Time, decimal_places


@dataclass(slots=True)
class DraftOperation:
    name: str
    place: str
    options: dict[str, Any] = field(default_factory=dict)
    """By machine, a time or each worker's time."""
    after: list[str] | None = None
    dummy: bool = False
    plan: str | None = None
    label: str | None = None
    family: str | None = None
    has_workers: bool = False
    pauses: bool = True

    def times(self) -> Collection[Time]:
        if not self.has_workers:
            return self.options.values()
        crews = (own.values() if isinstance(own, dict) else [own] for own in self.options.values())
        return list(chain.from_iterable(crews))

    def add_option(self, machine: str, time: Time, worker: str | None = None) -> None:
        if time < 0:
            raise InputError(f"operation {quoted(self.name)} has the negative time {time}")
        earlier = self.options.setdefault(machine, time if worker is None else {})
        if isinstance(earlier, dict) != (worker is not None):
            raise InputError(
                f"operation {quoted(self.name)} is on machine {quoted(machine)} both with a worker "
                "and without one"
            )
        if worker is not None:
            earlier, self.has_workers = earlier.setdefault(worker, time), True
        if earlier != time:
            where = f"machine {quoted(machine)}" + (f" with {quoted(worker)}" if worker else "")
            raise InputError(
                f"operation {quoted(self.name)} has two times on {where}: {earlier} and {time}"
            )


@dataclass
class DraftJob:
    name: str
    operations: list[DraftOperation] = field(default_factory=list)
    choices: list[list[list[str]]] = field(default_factory=list)
    release: Time = 0
    due: Time | None = None
    weight: Time = 1
    product: str | None = None
    quantity: Time | None = None


class Reading(NamedTuple):
    instance: Instance
    unit: str | None = None
    """Of its times, where a table states one."""
    summary: str = ""
    """How a table was understood."""
    sheets: tuple[str, ...] = ()
    """The sheets of a workbook that held the operations."""
    zero_time: str = ""
    """Where a table has its first time of 0, which set-ups, transport and workers do not allow."""
    begin: datetime | None = None
    centres: Mapping[str, list[str]] = {}
    """The machines of each work centre."""
    with_shifts: Callable[[Instance, Clock, object], Instance] | None = None
    """Comes last, since an instance with dates may change its unit."""
    has_rates: bool = False
    """Whether its unit comes from a rate, and so says little of the other tables' numbers."""


def assemble(
    name: str,
    jobs: Sequence[DraftJob],
    machines: Sequence[str] = (),
    assembly: bool = False,
    note: str = "",
    workers: Sequence[str] = (),
) -> Instance:
    operations = [operation for job in jobs for operation in job.operations]
    limits.require_within(len(operations), limits.NODES, "nodes")
    limits.require_within(sum(len(op.after or ()) for op in operations), limits.ARCS, "arcs")
    options = [operation.times() for operation in operations]
    try:
        decimals = _most_places(chain.from_iterable(options))
    except InputError:
        for operation in operations:
            with located(operation.place):
                _most_places(operation.times())
        raise
    dates = [date for job in jobs for date in (job.release, job.due) if date]
    decimals = max(decimals, _most_places(dates))
    are_ticks = not decimals and _are_integers(chain.from_iterable(options))
    built = [_job(job, 10**decimals, are_ticks) for job in jobs]
    return Instance(
        name, built, machines, assembly=assembly, decimals=decimals, note=note, workers=workers
    )


def with_plant(instance: Instance, plant: Mapping[str, Any]) -> Instance:
    """Add set-ups and the like, given in the user's unit. They may need finer ticks.

    Downtime joins any that the instance has.
    """
    if not plant:
        return instance
    if given_twice := [key for key in plant if getattr(instance, key) and key != "downtime"]:
        raise InputError(f"the instance has its {given_twice[0].replace('_', ' ')} already")
    times = {key: value for key, value in plant.items() if key in TIME_FIELDS}
    rows = [
        row
        for nest in times.values()
        for row in _rows(nest if isinstance(nest, Mapping) else [nest])
    ]
    values = set().union(*rows)
    places = max(instance.decimals, _most_places(values))
    if places or not all(map(_are_integers, rows)):
        in_ticks = {time: int(time * 10**places) for time in values}
        times = mapped_times(times, in_ticks.__getitem__)
    instance = in_finer_ticks(instance, places)
    for name, windows in instance.downtime.items() if "downtime" in times else ():
        times["downtime"] = {
            **times["downtime"],
            name: [*windows, *times["downtime"].get(name, ())],
        }
    return replace(instance, **{**plant, **times})


def with_fleet(instance: Instance, vehicles: int | None, source: object) -> Instance:
    """With so many vehicles in place of its own number, unless that is None."""
    if vehicles is None:
        return instance
    with located(source):
        limited = replace(instance, vehicles=vehicles)
    if instance.initial_transport and not (instance.return_transport or instance.vehicles):
        warn(source, "it has no return times, so an empty vehicle gets to the station in no time")
    return limited


def _rows(nest: Any) -> Iterator[Iterable[Time]]:
    """The innermost collections of a nest of mappings and windows."""
    items = nest.values() if isinstance(nest, Mapping) else nest
    if isinstance(next(iter(items), None), Mapping | list | tuple):
        for item in items:
            yield from _rows(item)
    else:
        yield items


def _are_integers(times: Iterable[Time]) -> bool:
    return type(sum(times)) is int


def _most_places(times: Iterable[Time]) -> int:
    return max(map(decimal_places, set(times)), default=0)


def _job(draft: DraftJob, scale: int, are_ticks: bool) -> Job:
    """`are_ticks` says that the operations' times need no conversion."""
    operations = []
    for op in draft.operations:
        options: Any = op.options
        if not are_ticks:
            options = mapped_times(options, lambda time: int(time * scale))
        try:
            operations.append(
                Operation(
                    op.name,
                    options,
                    op.after,
                    dummy=op.dummy,
                    plan=op.plan,
                    label=op.label,
                    family=op.family,
                    pauses=op.pauses,
                )
            )
        except InputError as error:
            raise InputError(f"{op.place}: {error}") from None
    try:
        release, due = (
            int(draft.release * scale),
            None if draft.due is None else int(draft.due * scale),
        )
        return Job(
            draft.name,
            operations,
            draft.choices,
            release=release,
            due=due,
            weight=draft.weight,
            product=draft.product,
            quantity=draft.quantity,
        )
    except JobError as error:
        places = [op.place for op in draft.operations if op.name == error.operation]
        if places and places[-1].startswith("line"):
            raise InputError(f"{places[-1]}: {error}") from None
        raise
