"""Each job as a graph of states, along whose arcs its operations are done.

A small job has a state for each set of operations that may be left, which covers all its orders
and plans. Any other is relaxed to a tree: an operation keeps only its first successor, and those in
OR branches cost nothing. For a plain chain the two are the same.
"""

from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

from ippsbench import Instance, Job, Operation
from ippsbench.problem.objectives import Objective

from ..engine.shop import Array

FREE = -1
"""The machine and the node of an arc that does no operation."""
_MOST_STATES, _LARGEST_JOB, _MOST_STATES_IN_ALL = 3000, 300, 150_000
Step = tuple[int, Operation | None]
"""A state, and what is done to leave it."""


class StateGraph(NamedTuple):
    """Every state comes after those that lead to it, so a job's last state is its end."""

    job: Array
    """The instance's number of each job here. Those that can cost nothing are left out."""
    state_start: Array
    head: Array
    """Per state, the earliest time at which it can be reached."""
    is_join: Array
    """Whether it needs all its arcs, rather than any one."""
    arc_start: Array
    source: Array
    machine: Array
    time: Array
    setup: Array
    node: Array


def build_states(instance: Instance, objective: Objective) -> tuple[StateGraph, list[str]]:
    """Also the names of the jobs whose orders and plans were all enumerated."""
    builder, enumerated, states_left = _StateBuilder(instance), [], _MOST_STATES_IN_ALL
    for number, job in enumerate(instance.jobs):
        if not objective.weights[number]:
            continue
        states = None
        if not _is_plain_chain(instance, number) and len(job.operations) <= _LARGEST_JOB:
            states, tried = _all_states(job, instance.assembly, min(_MOST_STATES, states_left))
            states_left -= tried
        if builder.add(number, states or _tree(job)) and states:
            enumerated.append(job.name)
    return builder.graph(), enumerated


def _is_plain_chain(instance: Instance, job: int) -> bool:
    graph = instance.graph
    has_dummies = len(graph.job_nodes[job]) < len(instance.jobs[job].operations)
    return graph.is_fixed_route(job) and not has_dummies


class _JobStates(NamedTuple):
    ways_in: list[list[Step]]
    joins: set[int]


def _tree(job: Job) -> _JobStates:
    tree, loose_ends = _JobStates([[]], set()), dict[str, int]()

    def joined(parts: list[int]) -> int:
        if len(parts) < 2:
            return parts[0] if parts else 0
        tree.joins.add(len(tree.ways_in))
        tree.ways_in.append([(part, None) for part in parts])
        return len(tree.ways_in) - 1

    for operation in job.in_order:
        before = job.predecessors[operation.name]
        state = joined([loose_ends.pop(name) for name in before if name in loose_ends])
        if operation.options and operation.name not in job.nesting.innermost:
            tree.ways_in.append([(state, operation)])
            state = len(tree.ways_in) - 1
        loose_ends[operation.name] = state
    joined(list(loose_ends.values()))
    return tree


def _all_states(job: Job, is_assembly: bool, most: int) -> tuple[_JobStates | None, int]:
    """None if there are too many, or two operations could run at once. Also how many were tried."""
    bit = {operation.name: 1 << place for place, operation in enumerate(job.in_order)}
    ancestors: dict[str, int] = {}
    for name in bit:
        ancestors[name] = 0
        for other in job.predecessors[name]:
            ancestors[name] |= ancestors[other] | bit[other]
    choices = [[sum(map(bit.__getitem__, names)) for names in choice] for choice in job.choices]
    whole = sum(bit.values())
    ways_in: dict[int, list[Step]] = {whole: []}
    for left in (pending := [whole]):
        ready = [op for op in job.in_order if left & bit[op.name] and not left & ancestors[op.name]]
        steps = _steps_from(left, ready, bit, choices)
        if len(ways_in) > most or (is_assembly and sum(op is not None for _, op in steps) > 1):
            return None, len(ways_in)
        for rest, operation in steps:
            if rest not in ways_in:
                pending.append(rest)
            ways_in.setdefault(rest, []).append((left, operation))
    number = {left: place for place, left in enumerate(sorted(ways_in, reverse=True))}
    numbered = [[(number[source], op) for source, op in ways_in[left]] for left in number]
    return _JobStates(numbered, set()), len(ways_in)


def _steps_from(
    left: int, ready: list[Operation], bit: dict[str, int], choices: list[list[int]]
) -> list[Step]:
    """A choice is made as soon as one of its operations is ready, and a dummy is passed at once."""
    ready_bits = sum(bit[operation.name] for operation in ready)
    for branches in choices:
        members, open_branches = sum(branches), [branch for branch in branches if branch & left]
        if members & ready_bits and len(open_branches) > 1:
            return [(left & (~members | branch), None) for branch in open_branches]
    if dummies := sum(bit[operation.name] for operation in ready if operation.dummy):
        return [(left - dummies, None)]
    return [(left - bit[operation.name], operation) for operation in ready]


def _least_setups(instance: Instance) -> dict[tuple[str, str], int]:
    """By machine and family. A set-up may overlap downtime, so there it is not counted."""
    visits: dict[str, Counter[str]] = defaultdict(Counter)
    for job in instance.jobs if instance.setups else ():
        for operation in job.operations:
            for machine in operation.options:
                visits[machine][operation.family or job.name] += 1
    least = {}
    for machine in instance.setups.keys() - {m for m, own in instance.downtime.items() if own}:
        families, ways_in = visits[machine], defaultdict(list)
        for origin, row in instance.setups[machine].items():
            for family, time in row.items():
                if families[origin] > (origin == family):
                    ways_in[family].append(time)
        for family, times in ways_in.items():
            # An entry that is missing is a free way in.
            if len(times) == len(families) - (families[family] == 1):
                least[machine, family] = min(times)
    return least


class _StateBuilder:
    def __init__(self, instance: Instance) -> None:
        self._instance, self._setups = instance, _least_setups(instance)
        self._machine = {name: number for number, name in enumerate(instance.machines)}
        self._node = {name: node for node, name in enumerate(instance.graph.names)}
        self._jobs, self._state_start = list[int](), [0]
        self._states: list[tuple[int, bool, int]] = []
        self._arcs: list[tuple[int, int, int, int, int]] = []

    def add(self, number: int, states: _JobStates) -> bool:
        """False for a job that may need no time, since one that performs nothing ends at 0."""
        job, first, arcs = self._instance.jobs[number], len(self._states), self._arcs
        heads, first_arc = list[int](), len(arcs)
        for state, ways_in in enumerate(states.ways_in):
            is_join, opening = state in states.joins, len(arcs)
            for source, operation in ways_in:
                self._add_arcs(job, first + source, operation)
            times = [heads[arc[0] - first] + arc[2] for arc in arcs[opening:]] or [job.release]
            heads.append(max(times) if is_join else min(times))
            self._states.append((heads[-1], is_join, opening))
        if heads[-1] == job.release:
            del self._states[first:], arcs[first_arc:]
            return False
        self._jobs.append(number)
        self._state_start.append(len(self._states))
        return True

    def _add_arcs(self, job: Job, source: int, operation: Operation | None) -> None:
        if operation is None:
            return self._arcs.append((source, FREE, 0, 0, FREE))
        node, family = self._node[job.name, operation.name], operation.family or job.name
        for machine, time in operation.options.items():
            setup = self._setups.get((machine, family), 0)
            self._arcs.append((source, self._machine[machine], time, setup, node))

    def graph(self) -> StateGraph:
        head, is_join, opening = np.array(self._states, np.int64).reshape(-1, 3).T.copy()
        return StateGraph(
            np.array(self._jobs, np.int64),
            np.array(self._state_start),
            head,
            is_join.astype(bool),
            np.append(opening, len(self._arcs)),
            *np.array(self._arcs, np.int64).reshape(-1, 5).T.copy(),
        )
