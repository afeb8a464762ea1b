"""A schedule as a graph of job arcs and machine arcs, cut in three by a window.

After the shop's nodes come a finish for each job, a source for each job, a source for each machine
and a sink for each machine. So every operation has neighbours on all sides.
"""

from itertools import chain
from typing import NamedTuple

import numpy as np

from ippsbench.problem.graph import Graph

from ..engine.rules import RuleArrays, lookup
from ..engine.shop import NEVER, SKIPPED, Array, Shop
from ..engine.timing import earliest_run, job_arrives
from ..jit import inlined, record_type, signed, subroutine

BEFORE, INSIDE, AFTER, FINISHED = range(4)
"""A job's finish is AFTER if its cost is estimated, and FINISHED if its cost is exact."""
NOWHERE = -1
VERTEX = record_type(
    int64="ready start end time",
    float64="level cost",
    int32="option machine trip_row setup_row setup_column",
    uint32="previous next",
    uint8="zone is_queued",
)


class JobArcs(NamedTuple):
    """The search keeps each job's plan and order, so these arcs never change."""

    source_start: Array
    sources: Array
    target_start: Array
    targets: Array


def job_arcs(graph: Graph, shop: Shop, order: Array) -> JobArcs:
    """`order` lists the performed nodes, each after its predecessors."""
    size, jobs = graph.size, len(shop.is_chain)
    tails, heads = _assembly_arcs(graph, order) if shop.assembly else _chain_arcs(shop, order)
    firsts, lasts = np.setdiff1d(order, heads), np.setdiff1d(order, tails)
    tails = np.concatenate([tails, size + jobs + shop.job[firsts], lasts]).astype(np.uint32)
    heads = np.concatenate([heads, firsts, size + shop.job[lasts]]).astype(np.uint32)
    numbers = np.arange(vertex_count(shop) + 1)
    by_head, by_tail = np.argsort(heads, kind="stable"), np.argsort(tails, kind="stable")
    return JobArcs(
        np.searchsorted(heads[by_head], numbers).astype(np.uint32),
        tails[by_head],
        np.searchsorted(tails[by_tail], numbers).astype(np.uint32),
        heads[by_tail],
    )


def _chain_arcs(shop: Shop, order: Array) -> tuple[Array, Array]:
    route = order[np.argsort(shop.job[order], kind="stable")]
    is_joined = shop.job[route[:-1]] == shop.job[route[1:]]
    return route[:-1][is_joined], route[1:][is_joined]


def _assembly_arcs(graph: Graph, order: Array) -> tuple[Array, Array]:
    """A skipped node hands on its own predecessors."""
    performed, arcs = set(order.tolist()), list[tuple[int, int]]()
    handed_on: list[set[int]] = []
    for node, before in enumerate(graph.predecessors):
        parts = set(chain.from_iterable(handed_on[other] for other in before))
        arcs += [(part, node) for part in sorted(parts) if node in performed]
        handed_on.append({node} if node in performed else parts)
    tails, heads = np.array(arcs, np.uint32).reshape(-1, 2).T
    return tails, heads


def vertex_count(shop: Shop) -> int:
    return len(shop.job) + 2 * len(shop.is_chain) + 2 * (len(shop.machine_start) - 1)


def new_vertices(shop: Shop, rules: RuleArrays) -> Array:
    vertices, size, jobs = np.zeros(vertex_count(shop), VERTEX), len(shop.job), len(shop.is_chain)
    vertices["option"], vertices["machine"], vertices["level"] = SKIPPED, NOWHERE, np.inf
    finishes, job_sources, rest = np.split(vertices[size:], [jobs, 2 * jobs])
    machine_sources, sinks = np.split(rest, 2)
    job_sources["end"], job_sources["trip_row"] = rules.release, rules.station_row
    machine_sources["setup_row"], sinks["zone"] = rules.first_setup_row, AFTER
    finishes["start"] = sinks["start"] = sinks["end"] = NEVER
    return vertices


@inlined
def sink_of(shop: Shop, vertices: Array, machine: int) -> int:
    return len(vertices) - len(shop.machine_start) + 1 + machine


@inlined
def assign(shop: Shop, rules: RuleArrays, vertex: Array, option: int) -> None:
    machine = vertex["machine"] = shop.option_machine[option]
    vertex["option"], vertex["time"] = option, shop.option_time[option]
    vertex["trip_row"], vertex["setup_row"] = rules.trip_row[machine], rules.setup_row[option]
    vertex["setup_column"] = rules.setup_column[option]


@inlined
def join(vertices: Array, first: int, second: int) -> None:
    vertices[first]["next"], vertices[second]["previous"] = second, first


@inlined
def by_job(rules: RuleArrays, source: Array, end: int, machine: int) -> int:
    """When a job that leaves a vertex at `end` reaches a machine, or its finish."""
    if machine == NOWHERE:
        return end
    return job_arrives(rules, end, signed(source["trip_row"]), signed(machine))


@inlined
def by_machine(rules: RuleArrays, source: Array, end: int, target: Array) -> int:
    """When a machine that leaves one vertex at `end` is set up for another, or for its sink."""
    if target["option"] == SKIPPED:
        return end
    return end + lookup(rules.setups, signed(source["setup_row"]), signed(target["setup_column"]))


@inlined
def job_arrival(rules: RuleArrays, arcs: JobArcs, vertices: Array, node: int, machine: int) -> int:
    arrives = 0
    for arc in range(arcs.source_start[node], arcs.source_start[node + 1]):
        source = vertices[arcs.sources[arc]]
        arrives = max(arrives, by_job(rules, source, source["end"], machine))
    return arrives


@inlined
def retime(rules: RuleArrays, arcs: JobArcs, vertices: Array, node: int) -> None:
    vertex = vertices[node]
    previous, machine = vertices[vertex["previous"]], signed(vertex["machine"])
    set_up = by_machine(rules, previous, previous["end"], vertex)
    ready = vertex["ready"] = max(job_arrival(rules, arcs, vertices, node, machine), set_up)
    vertex["start"], vertex["end"] = earliest_run(rules, machine, ready, vertex["time"])


@subroutine
def link_and_time(
    shop: Shop,
    rules: RuleArrays,
    arcs: JobArcs,
    vertices: Array,
    schedule: tuple[Array, Array],
    window: tuple[int, int],
) -> None:
    """From an order of the performed nodes and each node's option. A window is two positions."""
    (order, option), (first, stop), machines = schedule, window, len(shop.machine_start) - 1
    for machine in range(machines):
        sink = sink_of(shop, vertices, machine)
        join(vertices, sink - machines, sink)
    for position in range(len(order)):
        node = order[position]
        vertex = vertices[node]
        assign(shop, rules, vertex, option[node])
        sink = sink_of(shop, vertices, signed(vertex["machine"]))
        join(vertices, signed(vertices[sink]["previous"]), signed(node))
        join(vertices, signed(node), sink)
        retime(rules, arcs, vertices, node)
        vertex["zone"] = BEFORE + (position >= first) + (position >= stop)
        vertex["cost"] = 0
