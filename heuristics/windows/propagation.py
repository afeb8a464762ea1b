"""Times again only what a move affects, and takes that back if the move is refused."""

from typing import NamedTuple

import numpy as np

from ..engine.objectives import Objectives
from ..engine.rules import RuleArrays
from ..engine.shop import Array
from ..jit import inlined, record_type, signed, subroutine
from .boundary import exposure, job_cost
from .network import AFTER, INSIDE, NOWHERE, JobArcs, by_job, job_arrival, retime

_CHANGE = record_type(int64="node ready start end", float64="cost")
_SIZES = record_type(int64="queue reached log")
# A move that changes more times than this is refused, which bounds the time of a step.
_LONGEST_LOG = 2000
# Timing runs ahead along a machine by up to so many mean operations. That spares the queue, at the
# risk that it must be done again.
_LEAD = 2


class Propagation(NamedTuple):
    queue: Array
    """The vertices in the window that are to be timed again, the latest first."""
    reached: Array
    """Those outside it that are to be priced again."""
    log: Array
    sizes: Array


def new_propagation(vertices: int) -> Propagation:
    queue, reached = np.zeros((2, vertices), np.uint32)
    return Propagation(
        queue, reached, np.zeros(_LONGEST_LOG + vertices, _CHANGE), np.zeros(1, _SIZES)
    )


@inlined
def enqueue(vertices: Array, pending: Propagation, node: int) -> None:
    vertex, queue, sizes = vertices[node], pending.queue, pending.sizes[0]
    if vertex["is_queued"]:
        return
    vertex["is_queued"], place = True, sizes["queue"]
    if vertex["zone"] != INSIDE:
        pending.reached[sizes["reached"]] = node
        sizes["reached"] += 1
        return
    while place and vertices[queue[place - 1]]["start"] < vertex["start"]:
        queue[place], place = queue[place - 1], place - 1
    queue[place] = node
    sizes["queue"] += 1


@inlined
def _note(vertices: Array, pending: Propagation, node: int) -> None:
    change, vertex = pending.log[pending.sizes[0]["log"]], vertices[node]
    change["node"], change["ready"], change["cost"] = node, vertex["ready"], vertex["cost"]
    change["start"], change["end"] = vertex["start"], vertex["end"]
    pending.sizes[0]["log"] += 1


@inlined
def take_back(vertices: Array, pending: Propagation) -> None:
    for index in range(pending.sizes[0]["log"] - 1, -1, -1):
        change = pending.log[index]
        vertex = vertices[change["node"]]
        vertex["ready"], vertex["cost"] = change["ready"], change["cost"]
        vertex["start"], vertex["end"] = change["start"], change["end"]


@subroutine
def propagate(
    rules: RuleArrays, arcs: JobArcs, vertices: Array, pending: Propagation, unit: float
) -> bool:
    """Empty the queue. False means that the move changed too much, and was left unfinished."""
    sizes, lead = pending.sizes[0], signed(_LEAD * unit)
    sizes["log"] = 0
    while sizes["queue"]:
        sizes["queue"] -= 1
        node = signed(pending.queue[sizes["queue"]])
        vertices[node]["is_queued"] = False
        while sizes["log"] < _LONGEST_LOG:
            vertex = vertices[node]
            was = vertex["end"]
            _note(vertices, pending, node)
            retime(rules, arcs, vertices, node)
            if vertex["end"] == was:
                break
            for arc in range(arcs.target_start[node], arcs.target_start[node + 1]):
                target = vertices[arcs.targets[arc]]
                arrives = by_job(rules, vertex, max(was, vertex["end"]), target["machine"])
                if target["zone"] != INSIDE or arrives >= target["ready"]:
                    enqueue(vertices, pending, signed(arcs.targets[arc]))
            node = signed(vertex["next"])
            soonest = vertices[pending.queue[max(0, sizes["queue"] - 1)]]["start"]
            is_ahead = sizes["queue"] > 0 and was > soonest + lead
            if is_ahead or vertices[node]["is_queued"] or vertices[node]["zone"] != INSIDE:
                enqueue(vertices, pending, node)
                break
    return bool(sizes["log"] < _LONGEST_LOG)


@inlined
def reprice(
    rules: RuleArrays,
    objectives: Objectives,
    arcs: JobArcs,
    vertices: Array,
    pending: Propagation,
    costs: Array,
    first_finish: int,
) -> None:
    """Only once the times have settled, as a huge cost on the way would round the sums away."""
    for node in pending.reached[: pending.sizes[0]["reached"]]:
        vertex, number = vertices[node], signed(node)
        _note(vertices, pending, number)
        if vertex["zone"] == AFTER:
            cost = exposure(rules, arcs, vertices, number, float(costs["softness"]))
            costs["exposure"] += cost - vertex["cost"]
        else:
            end = job_arrival(rules, arcs, vertices, number, signed(NOWHERE))
            cost = job_cost(objectives, costs, number - first_finish, end)
            costs["exact"] += cost - vertex["cost"]
        vertex["cost"], vertex["is_queued"] = cost, False
    pending.sizes[0]["reached"] = 0
