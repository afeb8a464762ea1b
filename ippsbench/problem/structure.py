"""Validates the shape of a job: its precedence arcs and the nesting of its OR choices."""

import heapq
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from ippsbench import limits
from ippsbench.errors import InputError, quoted
from ippsbench.problem.operation import Operation

Branch = tuple[int, int]
"""The position of a choice in its job, and of a branch in that choice."""


class JobError(InputError):
    """A fault in a job. It keeps the operation, so that a reader can add the line."""

    def __init__(self, job: str, operation: str | None, cause: str) -> None:
        super().__init__(f"job {quoted(job)}: {cause}")
        self.operation = operation


class Nesting(NamedTuple):
    innermost: Mapping[str, Branch]
    """The innermost branch of each operation that is in one."""
    parent: Mapping[int, Branch | None]
    """The branch that holds each choice. Outer choices come first."""


def topological_order(job: str, operations: Sequence[Operation]) -> tuple[Operation, ...]:
    """Keep to the listed order where the arcs allow; dummies go first, so they never affect it."""
    position = {operation.name: index for index, operation in enumerate(operations)}
    successors: list[list[int]] = [[] for _ in operations]
    waiting = [len(operation.after or ()) for operation in operations]
    for index, operation in enumerate(operations):
        for name in operation.after or ():
            if name not in position:
                cause = (
                    f"operation {quoted(operation.name)} comes after {quoted(name)}, "
                    "which is not an operation of this job"
                )
                raise JobError(job, operation.name, cause)
            successors[position[name]].append(index)
    ready = sorted((not op.dummy, index) for index, op in enumerate(operations) if not op.after)
    order = []
    while ready:
        _, index = heapq.heappop(ready)
        order.append(operations[index])
        for successor in successors[index]:
            waiting[successor] -= 1
            if not waiting[successor]:
                heapq.heappush(ready, (not operations[successor].dummy, successor))
    if len(order) < len(operations):
        cycle = _cycle({op.name: op for op, left in zip(operations, waiting, strict=True) if left})
        shown = " -> ".join(map(quoted, cycle[:12])) + (" -> ..." if len(cycle) > 12 else "")
        raise JobError(job, cycle[0], f"its precedences form a cycle: {shown}")
    return tuple(order)


def _cycle(stuck: Mapping[str, Operation]) -> list[str]:
    path: dict[str, int] = {}
    name = next(iter(stuck))
    while name not in path:
        path[name] = len(path)
        name = next(before for before in stuck[name].after or () if before in stuck)
    return [name, *reversed(list(path)[path[name] :])]


def nest(job: str, names: Collection[str], choices: Sequence[Sequence[Sequence[str]]]) -> Nesting:
    if not choices:
        return Nesting({}, {})
    innermost: dict[str, Branch] = {}
    parent: dict[int, Branch | None] = {}
    depth: dict[int, int] = {}
    for number in sorted(range(len(choices)), key=lambda index: -sum(map(len, choices[index]))):
        choice, place = choices[number], f"choice {number + 1}"
        if len(choice) < 2 or not all(choice):
            cause = f"{place} needs two or more branches, none empty (a dummy can fill one)"
            raise JobError(job, None, cause)
        members: dict[str, Branch] = {}
        for index, branch in enumerate(choice):
            for name in branch:
                if name not in names:
                    raise JobError(job, None, f"{place} names the unknown operation {quoted(name)}")
                if name in members:
                    raise JobError(job, name, f"{place} lists operation {quoted(name)} twice")
                members[name] = (number, index)
        holders = {innermost.get(name) for name in members}
        if len(holders) > 1:
            raise JobError(job, None, f"{place} overlaps another without lying in one branch of it")
        holder = parent[number] = holders.pop()
        depth[number] = 1 + (depth[holder[0]] if holder else 0)
        if depth[number] > limits.NESTING:
            raise JobError(job, None, f"its choices nest past the limit of {limits.NESTING} levels")
        innermost.update(members)
    return Nesting(innermost, parent)
