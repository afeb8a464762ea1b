"""The problem: machines, and jobs that are graphs of operations."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from numbers import Integral
from typing import TYPE_CHECKING

from ippsbench import limits
from ippsbench.errors import InputError, quoted
from ippsbench.problem.structure import JobError, Nesting, nest, topological_order

if TYPE_CHECKING:
    from ippsbench.problem.graph import Graph


@dataclass(frozen=True)
class Operation:
    """A step of a job. `options` maps each eligible machine to its time.

    `after` names the predecessors. A `dummy` has no options and only passes precedence on. Where
    alternative plans reuse a name, `name` stays unique and schedules show `label` and `plan`.
    """

    name: str
    options: Mapping[str, int] = field(default_factory=dict, hash=False)
    after: Sequence[str] | None = None
    _: KW_ONLY
    dummy: bool = False
    plan: str | None = None
    label: str | None = None

    def __post_init__(self) -> None:
        _require_name(self.name, "an operation")
        place = f"operation {quoted(self.name)}"
        if self.dummy and self.options:
            raise InputError(f"{place} is a dummy, so it cannot have machines")
        if not self.dummy and not self.options:
            raise InputError(f"{place} has no machine")
        options = dict(self.options)
        for machine, time in options.items():
            _require_name(machine, "a machine")
            if type(time) is not int:
                if isinstance(time, bool) or not isinstance(time, Integral):
                    raise InputError(f"{place} has the time {quoted(time)}, not a whole number")
                options[machine] = int(time)
            if time < 0:
                raise InputError(f"{place} has a negative time on machine {quoted(machine)}")
        object.__setattr__(self, "options", options)
        if self.after is not None:
            names = [self.after] if isinstance(self.after, str) else self.after
            object.__setattr__(self, "after", tuple(dict.fromkeys(names)))

    @property
    def shown_name(self) -> str:
        return self.label or self.name


@dataclass(frozen=True)
class Job:
    """Operations and their OR choices. If none of them has `after`, they run in the order listed.

    A choice is a list of branches, of which exactly one is performed. A branch lists the names of
    all operations in it, those of nested choices too.
    """

    name: str
    operations: Sequence[Operation]
    choices: Sequence[Sequence[Sequence[str]]] = ()
    predecessors: Mapping[str, Sequence[str]] = field(init=False, repr=False, compare=False)
    in_order: Sequence[Operation] = field(init=False, repr=False, compare=False)
    nesting: Nesting = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        _require_name(self.name, "a job")
        operations = tuple(self.operations)
        choices = tuple(tuple(tuple(branch) for branch in choice) for choice in self.choices)
        if all(operation.dummy for operation in operations):
            raise JobError(self.name, None, "it has no operations")
        listed = all(operation.after is None for operation in operations)
        predecessors: dict[str, Sequence[str]] = {}
        previous: Sequence[str] = ()
        for operation in operations:
            if operation.name in predecessors:
                cause = f"operation {quoted(operation.name)} appears twice"
                raise JobError(self.name, operation.name, cause)
            predecessors[operation.name] = previous if listed else operation.after or ()
            previous = (operation.name,)
        object.__setattr__(self, "operations", operations)
        object.__setattr__(self, "choices", choices)
        object.__setattr__(self, "predecessors", predecessors)
        in_order = operations if listed else topological_order(self.name, operations)
        object.__setattr__(self, "in_order", in_order)
        object.__setattr__(self, "nesting", nest(self.name, predecessors.keys(), choices))


@dataclass(frozen=True)
class Instance:
    """A scheduling problem. `machines` defaults to those that the operations name.

    In an `assembly` instance a job's unordered operations may run at once. Times are whole numbers
    of ticks; a tick is 10 ** -decimals of the user's unit.
    """

    name: str
    jobs: Sequence[Job]
    machines: Sequence[str] = ()
    _: KW_ONLY
    assembly: bool = False
    decimals: int = 0
    note: str = ""

    def __post_init__(self) -> None:
        _require_name(self.name, "an instance")
        object.__setattr__(self, "jobs", tuple(self.jobs))
        if not self.jobs:
            raise InputError("the instance has no jobs")
        if not 0 <= self.decimals <= limits.DECIMALS:
            raise InputError(f"decimals must be from 0 to {limits.DECIMALS}")
        _require_distinct((job.name for job in self.jobs), "job")
        _require_distinct(self.machines, "machine")
        operations = [op for job in self.jobs for op in job.operations if not op.dummy]
        limits.require_within(len(operations), limits.OPERATIONS, "operations")
        total = sum(max(operation.options.values()) for operation in operations)
        limits.require_within(total, limits.TOTAL_TIME, "ticks of total time")
        used = dict.fromkeys(machine for operation in operations for machine in operation.options)
        object.__setattr__(self, "machines", tuple(self.machines or _natural_order(used)))
        limits.require_within(len(self.machines), limits.MACHINES, "machines")
        if undeclared := used.keys() - set(self.machines):
            raise InputError(f"machine {quoted(min(undeclared))} is used but not declared")

    @cached_property
    def graph(self) -> Graph:
        """The same problem with everything numbered, which is how methods read it."""
        from ippsbench.problem.graph import build_graph

        return build_graph(self)

    def __getstate__(self) -> dict[str, object]:
        return {key: value for key, value in vars(self).items() if key != "graph"}


def _require_name(name: object, owner: str) -> None:
    if not isinstance(name, str) or not name:
        raise InputError(f"the name of {owner} must be text and not empty, not {quoted(name)}")
    if not name.isprintable() and any("\ud800" <= c <= "\udfff" or c == "\0" for c in name):
        raise InputError(f"the name {quoted(name)} of {owner} is not valid text")


def _require_distinct(names: Iterable[str], kind: str) -> None:
    seen = set()
    for name in names:
        if name in seen:
            raise InputError(f"{kind} {quoted(name)} appears twice")
        seen.add(name)


def _natural_order(names: Iterable[str]) -> list[str]:
    """Sort so that M2 comes before M10."""
    return sorted(names, key=lambda name: (name.rstrip("0123456789"), len(name), name))
