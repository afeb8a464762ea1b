"""What a reader has found, before decimal times are scaled and the whole is validated."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from ippsbench import limits
from ippsbench.errors import InputError, located, quoted
from ippsbench.problem.instance import Instance, Job, Operation, in_finer_ticks
from ippsbench.problem.plant import mapped_times
from ippsbench.problem.structure import JobError
from ippsbench.problem.units import Time, decimal_places


@dataclass(slots=True)
class DraftOperation:
    name: str
    place: str
    options: dict[str, Time] = field(default_factory=dict)
    after: list[str] | None = None
    dummy: bool = False
    plan: str | None = None
    label: str | None = None
    family: str | None = None

    def add_option(self, machine: str, time: Time) -> None:
        if time < 0:
            raise InputError(f"operation {quoted(self.name)} has the negative time {time}")
        if self.options.setdefault(machine, time) != time:
            raise InputError(
                f"operation {quoted(self.name)} has two times on machine {quoted(machine)}: "
                f"{self.options[machine]} and {time}"
            )


@dataclass
class DraftJob:
    name: str
    operations: list[DraftOperation] = field(default_factory=list)
    choices: list[list[list[str]]] = field(default_factory=list)
    release: Time = 0
    due: Time | None = None
    weight: Time = 1


class Reading(NamedTuple):
    instance: Instance
    unit: str | None = None
    """Of its times, where a table states one."""
    summary: str = ""
    """How a table was understood."""


def assemble(
    name: str,
    jobs: Sequence[DraftJob],
    machines: Sequence[str] = (),
    assembly: bool = False,
    note: str = "",
) -> Instance:
    operations = [operation for job in jobs for operation in job.operations]
    limits.require_within(len(operations), limits.NODES, "nodes")
    limits.require_within(sum(len(op.after or ()) for op in operations), limits.ARCS, "arcs")
    decimals = 0
    for operation in operations:
        with located(operation.place):
            decimals = max([decimals, *map(decimal_places, operation.options.values())])
    dates = [date for job in jobs for date in (job.release, job.due) if date]
    decimals = max([decimals, *map(decimal_places, dates)])
    built = [_job(job, 10**decimals) for job in jobs]
    return Instance(name, built, machines, assembly=assembly, decimals=decimals, note=note)


def with_plant(instance: Instance, plant: Mapping[str, Any]) -> Instance:
    """Add set-ups and the like, given in the user's unit. They may need finer ticks."""
    if not plant:
        return instance
    if given_twice := [key for key in plant if getattr(instance, key)]:
        raise InputError(f"the instance has its {given_twice[0].replace('_', ' ')} already")
    times = {key: value for key, value in plant.items() if key != "rates"}
    places = {instance.decimals}
    mapped_times(times, lambda time: places.add(decimal_places(time)))
    scale = 10 ** max(places)
    ticks = mapped_times(times, lambda time: int(time * scale))
    return replace(in_finer_ticks(instance, max(places)), **{**plant, **ticks})


def _job(draft: DraftJob, scale: int) -> Job:
    operations = []
    for op in draft.operations:
        options = {machine: int(time * scale) for machine, time in op.options.items()}
        with located(op.place):
            operations.append(
                Operation(
                    op.name,
                    options,
                    op.after,
                    dummy=op.dummy,
                    plan=op.plan,
                    label=op.label,
                    family=op.family,
                )
            )
    try:
        release, due = (
            int(draft.release * scale),
            None if draft.due is None else int(draft.due * scale),
        )
        return Job(
            draft.name, operations, draft.choices, release=release, due=due, weight=draft.weight
        )
    except JobError as error:
        places = [op.place for op in draft.operations if op.name == error.operation]
        if places and places[-1].startswith("line"):
            raise InputError(f"{places[-1]}: {error}") from None
        raise
