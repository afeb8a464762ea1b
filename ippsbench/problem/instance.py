"""The problem: machines, jobs that are graphs of operations, and the rules of the shop."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property

from ippsbench import limits
from ippsbench.errors import InputError, quoted
from ippsbench.problem.graph import Graph, build_graph
from ippsbench.problem.job import Job
from ippsbench.problem.operation import Operation
from ippsbench.problem.plant import PLANT_KEYS, Plant, mapped_times
from ippsbench.problem.values import require_distinct, require_name

__all__ = ["RULES", "Instance", "Job", "Operation", "in_finer_ticks", "without_extras"]

RULES = ("release", "setups", "transport", "downtime")
"""What can make a schedule invalid beyond precedence and overlap. A method opts in to each."""


@dataclass(frozen=True)
class Instance(Plant):
    """A scheduling problem. `machines` defaults to those that the operations name.

    In an `assembly` instance a job's unordered operations may run at once. Times are whole numbers
    of ticks; a tick is 10 ** -decimals of the user's unit. The keywords `setups`,
    `initial_setups`, `transport`, `initial_transport`, `downtime` and `rates` are as in JSON.
    """

    name: str
    jobs: Sequence[Job]
    machines: Sequence[str] = ()
    _: KW_ONLY
    assembly: bool = False
    decimals: int = 0
    note: str = ""
    unread: Mapping[str, str] = field(default_factory=dict, compare=False, repr=False)
    """Why a table's `due` or `weight` column was left out. Only an objective that needs it says."""

    def __post_init__(self) -> None:
        require_name(self.name, "an instance")
        object.__setattr__(self, "jobs", tuple(self.jobs))
        if not self.jobs:
            raise InputError("the instance has no jobs")
        if not 0 <= self.decimals <= limits.DECIMALS:
            raise InputError(f"decimals must be from 0 to {limits.DECIMALS}")
        require_distinct((job.name for job in self.jobs), "job")
        require_distinct(self.machines, "machine")
        operations = [op for job in self.jobs for op in job.operations if not op.dummy]
        limits.require_within(len(operations), limits.OPERATIONS, "operations")
        total = sum(max(operation.options.values()) for operation in operations)
        limits.require_within(total, limits.TOTAL_TIME, "ticks of total time")
        used = dict.fromkeys(machine for operation in operations for machine in operation.options)
        object.__setattr__(self, "machines", tuple(self.machines or _natural_order(used)))
        limits.require_within(len(self.machines), limits.MACHINES, "machines")
        if undeclared := used.keys() - set(self.machines):
            raise InputError(f"machine {quoted(min(undeclared))} is used but not declared")
        self._tidy(dict.fromkeys(self.machines), self.families())
        if {"setups", "transport"} & self.rules:
            self._refuse_zero_times()
        if self.rules:
            waits = self._longest_wait(len(operations))
            limits.require_within(total + waits, limits.TOTAL_TIME, "ticks of total time")

    def _longest_wait(self, operations: int) -> int:
        setups = [
            *self.initial_setups.values(),
            *(r for m in self.setups.values() for r in m.values()),
        ]
        trips = [self.initial_transport, *self.transport.values()]
        gap = sum(
            max((t for row in rows for t in row.values()), default=0) for rows in (setups, trips)
        )
        dates = [job.release for job in self.jobs] + [w[-1][1] for w in self.downtime.values()]
        return operations * gap + max(dates)

    def _refuse_zero_times(self) -> None:
        for job in self.jobs:
            for operation in (op for op in job.operations if 0 in op.options.values()):
                raise InputError(
                    f"operation {quoted(operation.name)} of job {quoted(job.name)} has a zero "
                    "time, which with set-ups or transport leaves 'consecutive' undefined"
                )

    def families(self) -> dict[str, None]:
        """The operations' families, in order of appearance."""
        return {
            op.family or job.name: None
            for job in self.jobs
            for op in job.operations
            if not op.dummy
        }

    @cached_property
    def rules(self) -> frozenset[str]:
        """Which of "release", "setups", "transport" and "downtime" it has."""
        present = (
            any(job.release for job in self.jobs),
            self.setups or self.initial_setups,
            self.transport or self.initial_transport,
            self.downtime,
        )
        return frozenset(rule for rule, has in zip(RULES, present, strict=True) if has)

    @cached_property
    def graph(self) -> Graph:
        """The same problem with everything numbered, which is how methods read it."""
        return build_graph(self.jobs, self.machines, self.assembly, self)

    def __getstate__(self) -> dict[str, object]:
        return {key: value for key, value in vars(self).items() if key != "graph"}


def _natural_order(names: Iterable[str]) -> list[str]:
    """Sort so that M2 comes before M10."""
    return sorted(names, key=lambda name: (name.rstrip("0123456789"), len(name), name))


def in_finer_ticks(instance: Instance, decimals: int) -> Instance:
    """The same problem with more decimal places."""
    if decimals == instance.decimals:
        return instance
    scale = 10 ** (decimals - instance.decimals)
    finer = scale.__mul__
    jobs = [
        replace(
            job,
            operations=[
                replace(op, options=mapped_times(op.options, finer)) for op in job.operations
            ],
            release=scale * job.release,
            due=job.due and scale * job.due,
        )
        for job in instance.jobs
    ]
    plant = {
        key: mapped_times(getattr(instance, key), finer) for key in PLANT_KEYS if key != "rates"
    }
    return replace(instance, jobs=jobs, decimals=decimals, **plant)


def without_extras(instance: Instance) -> Instance:
    """Without the due dates, weights, rates and families, which the makespan alone never needs."""
    jobs = [
        replace(
            job, operations=[replace(op, family=None) for op in job.operations], due=None, weight=1
        )
        for job in instance.jobs
    ]
    return replace(instance, jobs=jobs, rates={})
