"""A schedule as one order of all nodes, each started as early as that order allows.

Jobs, machines, workers and vehicles are all resources, and are numbered in that order. At every
`stride`-th position a checkpoint holds the state of each, so that timing can resume there. After
the vehicles, one more entry adds up the time that they have driven.
"""

from typing import NamedTuple

import numpy as np

from ..engine.decoding import Encoding, new_encoding
from ..engine.rules import Resources
from ..engine.shop import SKIPPED, Array, Shop, latest_predecessor
from ..engine.timing import new_traversal
from ..jit import copy, inlined, record_type, signed, subroutine, unsigned
from .problem import Problem

NONE = -1
# All that timing reads of a position lies side by side, as chasing indices would stall each step.
STEP = record_type(
    uint32="job resource machine trip_row setup_row setup_column calendar",
    int32="worker cause waited_for",
    int64="time start end",
)
"""`cause` is the position that it had to wait for, on the resource `waited_for`."""
TRIP_STEP = record_type(int64="vehicle departure cause waited_for")
"""The trip to a position, if its `vehicle` is not NONE."""
SEEN_STRETCH = record_type(int64="calendar opens closes taken")
"""`taken` is the time from when the kept step was ready, breaks apart, until its end."""
FLEET_PRICES = record_type(float64="driving job_end lookout")
"""What a unit of all driving, and of each job's end, adds to the energy.

A trial's added driving is expected to cost `lookout` for each unit.
"""
EXTENT = record_type(int64="first last rerouted job work stamp is_long")


class UndoLog(NamedTuple):
    extent: Array
    """The positions changed, the count of nodes rerouted, any job replanned, and added work."""
    rerouted: Array
    carried: Array
    node_mark: Array
    job_mark: Array
    machine_mark: Array


class ResourceState(NamedTuple):
    """An entry per resource."""

    free: Array
    """When its last node ends."""
    row: Array
    """The row of the trips or set-ups that its next node is bound by, or a vehicle's place."""
    last: Array
    """The position of its last node."""


class TimedSequence(NamedTuple):
    trial: Encoding
    kept: Encoding
    position: Array
    steps: Array
    """Per position. A skipped one has no time."""
    trips: Array
    last_stretches: Array
    """Per position, the stretch of working time that was last looked up for it."""
    now: ResourceState
    checkpoints: ResourceState
    """With a row for each checkpoint, the last being at the end."""
    tails: Array
    """Per checkpoint and resource, what the rest of the order makes of a delay there."""
    next_column: Array
    """Likewise, the column of the trips or set-ups for the node that comes next on it."""
    stride: int
    node_end: Array
    """Scratch space, by node."""
    traversal: Array
    log: UndoLog
    fleet_prices: Array


def new_sequence(problem: Problem) -> TimedSequence:
    shop, rules = problem.shop, problem.rules
    size, jobs = len(shop.job), len(shop.is_chain)
    machines = slice(jobs, jobs + len(shop.machine_start) - 1)
    resources = rules.resources.stop + 1 if rules.resources else machines.stop
    stride = max(12, resources // 2)
    free, row, last, tails, next_column = np.zeros((5, -(-size // stride) + 1, resources), np.int64)
    free[0, :jobs], last[0] = rules.release, NONE
    row[0, :jobs], row[0, machines] = rules.station_row, rules.first_setup_row
    if rules.resources:
        row[0, rules.resources.first_vehicle :] = rules.resources.station
    by_node, marks = np.zeros((3, size + 4), np.int64), np.zeros((2, resources), np.int64)
    return TimedSequence(
        trial=new_encoding(shop),
        kept=new_encoding(shop),
        position=np.zeros(size, np.int64),
        steps=np.zeros(size, STEP),
        trips=np.zeros(size if rules.resources else 0, TRIP_STEP),
        last_stretches=np.zeros(size if rules.has_breaks else 0, SEEN_STRETCH),
        now=ResourceState(*np.zeros((3, resources), np.int64)),
        checkpoints=ResourceState(free, row, last),
        tails=tails,
        next_column=next_column,
        stride=stride,
        node_end=np.zeros(size, np.int64),
        traversal=new_traversal(shop),
        log=UndoLog(np.zeros(1, EXTENT), *by_node, *marks),
        fleet_prices=np.zeros(1, FLEET_PRICES),
    )


@inlined
def copy_encoding(source: Encoding, target: Encoding) -> None:
    copy(source.order, target.order, 0, len(source.order))
    copy(source.option, target.option, 0, len(source.option))
    copy(source.taken, target.taken, 0, len(source.taken))


@inlined
def stretch(sequence: TimedSequence, number: int) -> tuple[int, int]:
    """The first position and the stop of what lies between a checkpoint and the next."""
    return number * sequence.stride, min(len(sequence.steps), (number + 1) * sequence.stride)


@inlined
def restore_checkpoint(sequence: TimedSequence, number: int) -> None:
    copy(sequence.checkpoints.free[number], sequence.now.free, 0, len(sequence.now.free))
    copy(sequence.checkpoints.row[number], sequence.now.row, 0, len(sequence.now.row))


@inlined
def describe(
    problem: Problem, resources: Resources | None, sequence: TimedSequence, first: int, stop: int
) -> None:
    """Bring a stretch of the steps in line with the trial."""
    shop, rules = problem.shop, problem.rules
    for position in range(unsigned(first), unsigned(stop)):
        node, step = sequence.trial.order[position], sequence.steps[position]
        option = sequence.trial.option[node]
        step["job"], step["time"] = shop.job[node], NONE
        if option != SKIPPED:
            chosen = unsigned(option)
            machine = step["machine"] = shop.option_machine[chosen]
            step["resource"], step["time"] = len(shop.is_chain) + machine, shop.option_time[chosen]
            step["trip_row"], step["setup_row"] = rules.trip_row[machine], rules.setup_row[chosen]
            step["setup_column"], step["calendar"] = (
                rules.setup_column[chosen],
                rules.calendar[chosen],
            )
            if resources is not None:
                step["worker"] = resources.option_worker[chosen]


@subroutine
def sort_by_time(shop: Shop, sequence: TimedSequence, by_start: bool) -> None:
    """Put the trial in order of time, so that moves stay local. Only a fleet can tell."""
    order, moment = sequence.trial.order, sequence.node_end
    for position in range(len(order)):
        node, step = order[position], sequence.steps[position]
        moment[node] = step["start"] if by_start else step["start"] + step["end"]
        if step["time"] == NONE:
            moment[node] = latest_predecessor(shop, moment, node, signed(0))
        sift_back(order, moment, signed(position), signed(0))


@inlined
def sift_back(order: Array, moment: Array, position: int, first: int) -> None:
    """A step of insertion sort, which is quick since the order is nearly sorted already."""
    node = order[unsigned(position)]
    while position > first and moment[order[unsigned(position - 1)]] > moment[node]:
        order[unsigned(position)] = order[unsigned(position - 1)]
        position -= 1
    order[unsigned(position)] = node
