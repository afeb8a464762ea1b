"""The problem: machines, jobs that are graphs of operations, and the rules of the shop."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from collections.abc import Set as AbstractSet
from dataclasses import KW_ONLY, dataclass, field, replace
from datetime import datetime
from functools import cached_property
from itertools import chain
from typing import Any

from ippsbench import limits
from ippsbench.errors import InputError, quoted
from ippsbench.problem.clock import Clock, require_clock
from ippsbench.problem.graph import Graph, build_graph
from ippsbench.problem.job import Job
from ippsbench.problem.operation import Operation, longest_time, stated_options, with_options
from ippsbench.problem.rules.fields import Level, mapped_times
from ippsbench.problem.rules.registry import FIELDS, RULES, TIME_FIELDS, RuleData
from ippsbench.problem.values import require_distinct, require_name

__all__ = ["Instance", "Job", "Operation", "in_finer_ticks", "without_extras"]


@dataclass(frozen=True)
class Instance(RuleData):
    """A scheduling problem: the jobs, the machines, and the rules of the shop.

    Build one in code, or read one with `ippsbench.load`. An instance cannot be changed once it is
    made; `dataclasses.replace` makes an altered copy.

    All times are whole numbers of ticks. A tick is 10 ** -decimals of your unit of time, so with
    `decimals=1` the time 25 means 2.5. A set-up or transport time that is not given is 0.

    Args:
        name: The name that results and reports show.
        jobs: The jobs, of which there is at least one.
        machines: The machines' names. By default they are those that the operations name, sorted
            so that M2 comes before M10.
        assembly: Whether operations of one job may run at the same time if nothing orders them.
            By default a job does one operation at a time.
        decimals: The number of decimal places that a tick stands for, from 0 to 6.
        note: Free text, such as where the instance comes from.
        setups: The least gap between two consecutive operations on a machine, as
            `{machine: {family before: {family after: time}}}`.
        initial_setups: The earliest start of a machine's first operation, as
            `{machine: {family: time}}`.
        transport: The least gap between a job's consecutive operations on two different machines,
            as `{from machine: {to machine: time}}`.
        initial_transport: The time that is added to a job's release before its first operation,
            as `{machine: time}`.
        downtime: The periods that no operation may overlap, as `{machine: [(start, end), ...]}`.
            A worker's name may stand in place of a machine's.
        workers: The workers' names. By default they are those that the operations name. None of
            them may be a machine's name.
        vehicles: The size of the fleet that makes every trip that takes time. By default there are
            as many vehicles as are wanted, wherever they are wanted.
        return_transport: The time that an empty vehicle takes from a machine back to the station
            where jobs begin, as `{machine: time}`.
        breaks: The periods in which operations and set-ups pause, by machine or worker, in the
            same form as `downtime`.
        repeating_breaks: Likewise, for breaks that come again every `break_period` without end.
            With `{"saw": [(8, 24)]}` and a period of 24, the saw works 8 hours of every day.
        break_period: The time after which each of the repeating breaks comes again.
        begin: The date and time of time 0, with no zone. With it, outputs show dates.
        unit: With `begin`, what your unit of time is: "seconds", "minutes" or "hours".
        rates: The cost of one unit of time on a machine, as `{machine: cost}`. It defaults to 1.
        unread: Set by the readers of files, to say why a part of the file was left out.

    Raises:
        InputError: If there are no jobs, two jobs or two machines share a name, an unknown machine,
            worker or family is named, a number is negative, a limit of size is passed, an
            operation takes no time in a shop with set-ups, transport, workers or breaks, an
            option fits no stretch between the repeating breaks, or there are vehicles in an
            assembly or without transport.

    Example:
        >>> from ippsbench import Instance, Job, Operation
        >>> gear = Job("gear", [Operation("cut", {"saw": 2}), Operation("turn", {"lathe": 5})])
        >>> axle = Job("axle", [Operation("turn", {"lathe": 3})])
        >>> shop = Instance("shop", [gear, axle], setups={"lathe": {"gear": {"axle": 1}}})
        >>> shop.machines
        ('lathe', 'saw')
        >>> sorted(shop.rules)
        ['setups']
    """

    name: str
    jobs: Sequence[Job]
    machines: Sequence[str] = ()
    _: KW_ONLY
    assembly: bool = False
    decimals: int = 0
    note: str = ""
    workers: Sequence[str] = ()
    begin: datetime | None = None
    unit: str | None = None
    unread: Mapping[str, str] = field(default_factory=dict, compare=False, repr=False)
    """Why a part of the file, such as `due`, was left out. Only what needs that part says."""

    def __post_init__(self) -> None:
        require_name(self.name, "an instance")
        object.__setattr__(self, "jobs", tuple(self.jobs))
        if not self.jobs:
            raise InputError("the instance has no jobs")
        if not 0 <= self.decimals <= limits.DECIMALS:
            raise InputError(f"decimals must be from 0 to {limits.DECIMALS}")
        require_clock(self.begin, self.unit)
        require_distinct((job.name for job in self.jobs), "job")
        require_distinct(self.machines, "machine")
        operations = [op for job in self.jobs for op in job.operations if not op.dummy]
        limits.require_within(len(operations), limits.OPERATIONS, "operations")
        options = [operation.options for operation in operations]
        staffed = [operation for operation in operations if operation.workers]
        total = sum(
            map(longest_time, operations) if staffed else [max(o.values()) for o in options]
        )
        limits.require_within(total, limits.TOTAL_TIME, "ticks of total time")
        used = dict.fromkeys(chain.from_iterable(options))
        object.__setattr__(self, "machines", tuple(self.machines or _natural_order(used)))
        limits.require_within(len(self.machines), limits.MACHINES, "machines")
        if undeclared := used.keys() - set(self.machines):
            raise InputError(f"machine {quoted(min(undeclared))} is used but not declared")
        self._settle_workers(staffed)
        self._tidy_rules()
        if present := [rule for rule in RULES if rule.name in self.rules]:
            for rule in present:
                rule.require_fit(self)
            if not all(rule.allows_zero_times for rule in present):
                self._refuse_zero_times()
            waits = len(operations) * sum(rule.longest_gap(self) for rule in present)
            waits += max(rule.latest_date(self) for rule in present)
            limits.require_within(total + waits, limits.TOTAL_TIME, "ticks of total time")

    def _settle_workers(self, staffed: list[Operation]) -> None:
        if isinstance(self.workers, str) or not isinstance(self.workers, Iterable):
            raise InputError(f"workers: expected a list of names, not {quoted(self.workers)}")
        declared = tuple(self.workers)
        used = set[str]().union(*(crew for op in staffed for crew in op.workers.values()))
        for name in (*declared, *used):
            require_name(name, "a worker")
        require_distinct(declared, "worker")
        object.__setattr__(self, "workers", declared or tuple(_natural_order(used)))
        limits.require_within(len(self.workers), limits.WORKERS, "workers")
        if undeclared := used.difference(self.workers):
            raise InputError(f"worker {quoted(min(undeclared))} is used but not declared")
        if both := set(self.workers).intersection(self.machines):
            raise InputError(f"{quoted(min(both))} is the name of both a machine and a worker")

    def _tidy_rules(self) -> None:
        """Check every name and number, and keep one spelling of each fact."""
        by_family = any(getattr(self, key) for key, own in FIELDS.items() if "family" in own.levels)
        names: dict[Level, AbstractSet[str]] = {
            "machine": dict.fromkeys(self.machines).keys(),
            "resource": dict.fromkeys((*self.machines, *self.workers)).keys(),
            "family": (self.families() if by_family else {}).keys(),
        }
        for rule in RULES:
            values = {own.key: own.tidied(getattr(self, own.key), names) for own in rule.fields}
            rule.validate(values)
            for key, value in values.items():
                object.__setattr__(self, key, value)

    def _refuse_zero_times(self) -> None:
        cause = "with set-ups or transport leaves 'consecutive' undefined"
        if self.rules.isdisjoint({"setups", "transport"}):
            rule = "workers" if "workers" in self.rules else "breaks"
            cause = f"a shop with {rule} does not allow"
        for job in self.jobs:
            for operation in (op for op in job.operations if 0 in op.options.values()):
                raise InputError(
                    f"operation {quoted(operation.name)} of job {quoted(job.name)} has a zero "
                    f"time, which {cause}"
                )

    def families(self) -> dict[str, None]:
        """List the families of the operations, which are what set-up times depend on.

        An operation that names no family has its job's name as one. Dummies have none.

        Returns:
            A dictionary whose keys are the families, in order of appearance. Its values are None.
        """
        return {
            op.family or job.name: None
            for job in self.jobs
            for op in job.operations
            if not op.dummy
        }

    @cached_property
    def rules(self) -> frozenset[str]:
        """The rules that a schedule must keep, beyond precedence and one operation at a time.

        Returns:
            Those of "release", "setups", "transport", "downtime", "workers", "vehicles" and
            "breaks" that the instance has. A rule whose times are all 0 is left out.
        """
        return frozenset(rule.name for rule in RULES if rule.is_constraint and rule.is_in(self))

    @cached_property
    def graph(self) -> Graph:
        """The same problem with everything numbered from 0, which is how methods read it.

        It is built on first use and then shared, so do not change it.

        Returns:
            A `Graph`, whose lists give each node's job, options, predecessors and successors.
            Nodes are numbered job by job, each after its predecessors.
        """
        return build_graph(self)

    def __getstate__(self) -> dict[str, object]:
        return {key: value for key, value in vars(self).items() if key != "graph"}


def require_instance(value: object) -> None:
    if not isinstance(value, Instance):
        raise InputError(f"expected an Instance, not {type(value).__name__}; see load")


def clock_of(instance: Instance) -> Clock | None:
    return Clock(instance.begin, str(instance.unit)) if instance.begin else None


def _natural_order(names: Iterable[str]) -> list[str]:
    """Sort so that M2 comes before M10."""
    return sorted(names, key=lambda name: (name.rstrip("0123456789"), len(name), name))


def in_finer_ticks(instance: Instance, decimals: int) -> Instance:
    """The same problem with at least so many decimal places."""
    if decimals <= instance.decimals:
        return instance
    scale: int = 10 ** (decimals - instance.decimals)
    return with_times(instance, scale.__mul__, decimals)


def with_times(instance: Instance, change: Callable[[int], int], decimals: int) -> Instance:
    """With every time changed, into ticks of so many decimal places."""
    jobs = [
        replace(
            job,
            operations=[
                with_options(op, mapped_times(stated_options(op), change)) for op in job.operations
            ],
            release=change(job.release),
            due=job.due and change(job.due),
        )
        for job in instance.jobs
    ]
    times = {key: mapped_times(getattr(instance, key), change) for key in TIME_FIELDS}
    return replace(instance, jobs=jobs, decimals=decimals, **times)


def without_extras(instance: Instance) -> Instance:
    """Without the due dates, weights, rates and families, which the makespan alone never needs."""
    jobs = [
        replace(
            job, operations=[replace(op, family=None) for op in job.operations], due=None, weight=1
        )
        for job in instance.jobs
    ]
    return replace(instance, jobs=jobs, rates={})


def without_idle_rules(instance: Instance) -> Instance:
    """Without workers that no operation names, and without return trips if there is no fleet."""
    if instance.workers and "workers" not in instance.rules:
        of_machines: dict[str, Any] = {
            key: {n: own for n, own in getattr(instance, key).items() if n in instance.machines}
            for key, rule_field in FIELDS.items()
            if rule_field.levels == ("resource",)
        }
        instance = replace(instance, workers=(), **of_machines)
    if instance.return_transport and "vehicles" not in instance.rules:
        instance = replace(instance, return_transport={})
    return instance
