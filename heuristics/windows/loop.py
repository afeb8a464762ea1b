"""Opens a window on a schedule, and anneals in it."""

import math
from typing import NamedTuple

import numpy as np

from ..draws import new_state, uniform
from ..engine.objectives import LEAD, Objectives, value_of
from ..engine.rules import RuleArrays
from ..engine.shop import Array, Shop
from ..jit import kernel
from .boundary import COSTS, energy_of, price_boundary, time_finishes
from .moves import WindowTuning, draw_move, enqueue_affected, relink
from .network import AFTER, JobArcs, link_and_time, new_vertices, sink_of
from .propagation import Propagation, new_propagation, propagate, reprice, take_back


class WindowState(NamedTuple):
    rules: RuleArrays
    objectives: Objectives
    arcs: JobArcs
    vertices: Array
    exits: Array
    """Each machine's first vertex after the window."""
    job_ends: Array
    costs: Array
    pending: Propagation
    tuning: WindowTuning
    random: Array


def new_window_state(
    shop: Shop, rules: RuleArrays, objectives: Objectives, arcs: JobArcs, rng: np.random.Generator
) -> WindowState:
    vertices = new_vertices(shop, rules)
    exits = np.zeros(len(shop.machine_start) - 1, np.uint32)
    ends, costs = np.zeros(len(shop.is_chain), np.int64), np.zeros(1, COSTS)
    pending, random = new_propagation(len(vertices)), new_state(rng)
    return WindowState(
        rules, objectives, arcs, vertices, exits, ends, costs, pending, WindowTuning(), random
    )


@kernel
def open_window(
    shop: Shop, state: WindowState, order: Array, option: Array, first: int, stop: int
) -> int:
    """Time the whole schedule and return its value. Positions `first` to `stop` may then move."""
    rules, objectives, arcs, vertices = state.rules, state.objectives, state.arcs, state.vertices
    link_and_time(shop, rules, arcs, vertices, (order, option), (first, stop))
    time_finishes(shop, rules, arcs, vertices, state.job_ends)
    value = value_of(objectives, LEAD, state.job_ends)
    if first == stop:
        return value
    for machine in range(len(state.exits)):
        state.exits[machine] = sink_of(shop, vertices, machine)
    for node in order[stop:]:
        if vertices[vertices[node]["previous"]]["zone"] != AFTER:
            state.exits[vertices[node]["machine"]] = node
    price_boundary(shop, rules, objectives, arcs, vertices, order[stop:], state.costs[0], value)
    return value


@kernel
def anneal_window(shop: Shop, state: WindowState, inside: Array, steps: int, heat: float) -> None:
    """`heat` is the temperature, in what it costs to delay one machine by a mean operation."""
    rules, objectives, arcs, vertices = state.rules, state.objectives, state.arcs, state.vertices
    costs, pending, random = state.costs[0], state.pending, state.random
    window = inside, state.exits
    price, energy = costs["weight"] / len(state.exits), energy_of(objectives, costs)
    for _ in range(steps if len(inside) else 0):
        move, work = draw_move(
            shop, rules, arcs, vertices, window, state.tuning, costs["unit"], random
        )
        if move.previous < 0:
            continue
        exposure, exact = costs["exposure"], costs["exact"]
        back = relink(shop, rules, vertices, move)
        enqueue_affected(arcs, vertices, pending, move, back)
        is_timed = propagate(rules, arcs, vertices, pending, costs["unit"])
        reprice(rules, objectives, arcs, vertices, pending, costs, len(shop.job))
        trial = energy_of(objectives, costs)
        rise = -heat * costs["unit"] * math.log(uniform(random))
        if is_timed and trial - energy <= price * (rise - state.tuning.work_price * work):
            energy = trial
        else:
            relink(shop, rules, vertices, back)
            take_back(vertices, pending)
            costs["exposure"], costs["exact"] = exposure, exact
