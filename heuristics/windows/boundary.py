"""What a change inside a window is worth to the rest of the schedule, which is not timed again.

Each job's finish has a weight: how much the objective gains if it comes sooner. Weights flow back
along the arcs, and at each operation most goes to the arc that it waited for. `softness` is the
slack at which an arc's share has fallen to 1 / e. The cost of the rest is then a soft maximum of
the delays on the arcs that leave the window, each weighted by its flow.
"""

import math

from ..engine.objectives import LEAD, Objectives
from ..engine.rules import RuleArrays
from ..engine.shop import Array, Shop
from ..jit import inlined, record_type, signed, subroutine
from .network import AFTER, BEFORE, FINISHED, NOWHERE, JobArcs, by_job, by_machine, job_arrival

COSTS = record_type(float64="softness unit flow exposure exact weight")
"""The `exposure` of the arcs that leave starts at their `flow`. `weight` adds finished jobs'."""
_NEGLIGIBLE, _OVERWHELMING, _DEEPEST = -16.0, 50.0, 300.0
# A late job's cost in a count goes on rising, to half as much again after so many mean operations.
_LATENESS_SCALE = 3


@inlined
def _soft(excess: float, softness: float) -> float:
    power = excess / softness
    return 0.0 if power < _NEGLIGIBLE else math.exp(min(power, _OVERWHELMING))


@inlined
def _share(slack: float, softness: float) -> float:
    """Never 0, or an arc with much slack could be delayed without limit."""
    return math.exp(-min(slack / softness, _DEEPEST))


@inlined
def job_cost(objectives: Objectives, costs: Array, job: int, end: int) -> float:
    late, weight = max(0, end - objectives.origins[LEAD, job]), objectives.weights[LEAD, job]
    if objectives.kinds[LEAD]["is_count"]:
        return float(weight * ((late > 0) + late / (late + _LATENESS_SCALE * costs["unit"])))
    return float(weight * late)


@inlined
def _job_flow(objectives: Objectives, costs: Array, job: int, end: int, value: int) -> float:
    """The slope of a job's cost, with its corners rounded."""
    kind, softness = objectives.kinds[LEAD], float(costs["softness"])
    late, weight = end - objectives.origins[LEAD, job], objectives.weights[LEAD, job]
    if kind["is_max"]:
        return float(weight * _share(max(0, value - late), softness))
    if kind["is_count"] and late > 0:
        scale = _LATENESS_SCALE * costs["unit"]
        return float(weight * scale / (late + scale) ** 2)
    if kind["is_count"]:
        return float(weight * _share(-late, softness) / softness)
    return float(weight * _share(max(0, -late), softness) / (1 + _share(abs(late), softness)))


@subroutine
def exposure(
    rules: RuleArrays, arcs: JobArcs, vertices: Array, node: int, softness: float
) -> float:
    """Of a vertex after the window, to the delays on its arcs from the window and before it."""
    vertex, total = vertices[node], 0.0
    for arc in range(arcs.source_start[node], arcs.source_start[node + 1]):
        source = vertices[arcs.sources[arc]]
        if source["zone"] != AFTER:
            arrives = by_job(rules, source, source["end"], vertex["machine"])
            total += _soft(arrives - vertex["level"], softness)
    previous = vertices[vertex["previous"]]
    if vertex["machine"] != NOWHERE and previous["zone"] != AFTER:
        set_up = by_machine(rules, previous, previous["end"], vertex)
        total += _soft(set_up - vertex["level"], softness)
    return total


@subroutine
def _pass_back(rules: RuleArrays, arcs: JobArcs, vertices: Array, node: int, costs: Array) -> None:
    """Share out the flow that a vertex holds as its cost, and make its exposure its cost."""
    vertex, softness = vertices[node], float(costs["softness"])
    previous, on_machine = vertices[vertex["previous"]], 0.0
    if vertex["machine"] != NOWHERE:
        set_up = by_machine(rules, previous, previous["end"], vertex)
        on_machine = _share(vertex["ready"] - set_up, softness)
    total, flow, leaving = on_machine, vertex["cost"], previous["zone"] != AFTER
    for is_sharing in (False, True):
        for arc in range(arcs.source_start[node], arcs.source_start[node + 1]):
            source = vertices[arcs.sources[arc]]
            arrives = by_job(rules, source, source["end"], vertex["machine"])
            share = _share(vertex["ready"] - arrives, softness)
            total += share * (not is_sharing)
            leaving |= source["zone"] != AFTER
            if is_sharing and source["zone"] == AFTER:
                source["cost"] += flow * share / total
    if previous["zone"] == AFTER and on_machine:
        previous["cost"] += flow * on_machine / total
    vertex["cost"], vertex["level"] = 0, math.inf
    if leaving and flow > 0 and total > 0:
        vertex["level"] = vertex["ready"] + softness * math.log(total / flow)
        vertex["cost"] = exposure(rules, arcs, vertices, node, softness)
        costs["flow"] += vertex["cost"]


@inlined
def time_finishes(
    shop: Shop, rules: RuleArrays, arcs: JobArcs, vertices: Array, ends: Array
) -> None:
    for job in range(len(shop.is_chain)):
        finish = len(shop.job) + job
        ends[job] = job_arrival(rules, arcs, vertices, finish, signed(NOWHERE))
        vertices[finish]["end"] = ends[job]


@subroutine
def price_boundary(
    shop: Shop,
    rules: RuleArrays,
    objectives: Objectives,
    arcs: JobArcs,
    vertices: Array,
    rest: Array,
    costs: Array,
    value: int,
) -> None:
    """`rest` is the order after the window, and `value` that of the whole schedule."""
    costs["flow"] = costs["exact"] = costs["weight"] = 0
    for job in range(len(shop.is_chain)):
        node = len(shop.job) + job
        finish, zone = vertices[node], BEFORE
        for arc in range(arcs.source_start[node], arcs.source_start[node + 1]):
            zone = max(zone, vertices[arcs.sources[arc]]["zone"])
        flow = _job_flow(objectives, costs, job, finish["end"], value) * (zone != BEFORE)
        if zone == AFTER or objectives.kinds[LEAD]["is_max"]:
            finish["zone"], finish["ready"], finish["cost"] = AFTER, finish["end"], flow
            _pass_back(rules, arcs, vertices, node, costs)
        else:
            finish["zone"] = FINISHED
            finish["cost"] = job_cost(objectives, costs, job, finish["end"])
            costs["weight"] += flow
    for position in range(len(rest) - 1, -1, -1):
        _pass_back(rules, arcs, vertices, signed(rest[position]), costs)
    costs["exposure"] = costs["flow"] = costs["flow"] + 1e-200
    costs["weight"] = 1 if objectives.kinds[LEAD]["is_max"] else costs["weight"] + costs["flow"]


@inlined
def energy_of(objectives: Objectives, costs: Array) -> float:
    """Relative to the opening of the window."""
    ratio = max(costs["exposure"] / costs["flow"], 1e-12)
    if objectives.kinds[LEAD]["is_max"]:
        return float(costs["softness"] * math.log(ratio))
    # A delay can make further jobs late, so it costs more than a gain saves.
    change = math.log(ratio) if ratio < 1 else ratio - 1
    return float(costs["exact"] + costs["flow"] * costs["softness"] * change)
