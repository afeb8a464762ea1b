"""The one move: an operation, or a batch of one family, goes to a promising place on a machine."""

import math
from typing import NamedTuple

from ..draws import below, chance, uniform
from ..engine.alternatives import other_option
from ..engine.rules import RuleArrays
from ..engine.shop import NEVER, Array, Shop
from ..jit import inlined, signed, subroutine
from .network import INSIDE, JobArcs, assign, by_job, by_machine, job_arrival, join
from .propagation import Propagation, enqueue


class WindowTuning(NamedTuple):
    """Times are in mean operations."""

    reroute: float = 0.6
    batch: float = 0.3
    noise: float = 0.5
    """The most that chance adds to the estimate for a place."""
    tolerance: float = 0.3
    """The mean by which an estimate may exceed what the move saves, and still be timed."""
    idle: float = 1.0
    delay: float = 0.6
    """In an estimate, the weights of the machine's idling and of delaying the job's next step."""
    work_price: float = 0.3
    """What a move is charged for the work that it adds, beside its effect on the objective."""


class Move(NamedTuple):
    """The vertices `first` to `last` of one machine take an option and follow `previous`."""

    first: int
    last: int
    option: int
    previous: int


@inlined
def _setup(rules: RuleArrays, source: Array, target: Array) -> int:
    return by_machine(rules, source, signed(0), target)


@inlined
def _added_setups(rules: RuleArrays, before: Array, first: Array, last: Array, after: Array) -> int:
    return _setup(rules, before, first) + _setup(rules, last, after) - _setup(rules, before, after)


@inlined
def _batch_around(vertices: Array, node: int) -> tuple[int, int]:
    first = last = node
    family = vertices[node]["setup_column"]
    while True:
        other = signed(vertices[first]["previous"])
        if vertices[other]["zone"] != INSIDE or vertices[other]["setup_column"] != family:
            break
        first = other
    while True:
        other = signed(vertices[last]["next"])
        if vertices[other]["zone"] != INSIDE or vertices[other]["setup_column"] != family:
            return first, last
        last = other


@inlined
def _job_limits(
    rules: RuleArrays, arcs: JobArcs, vertices: Array, first: int, last: int
) -> tuple[int, int, int, int]:
    """For the batch as a whole, the earliest start and the latest that delays no job.

    Then the times past which a cycle could close: the last end of a predecessor in the window,
    and the first start of a successor in it.
    """
    earliest, latest, floor, ceiling, node = 0, NEVER, -1, NEVER, first
    while True:
        vertex = vertices[node]
        offset, machine = vertex["start"] - vertices[first]["start"], signed(vertex["machine"])
        earliest = max(earliest, job_arrival(rules, arcs, vertices, node, machine) - offset)
        for arc in range(arcs.source_start[node], arcs.source_start[node + 1]):
            source = vertices[arcs.sources[arc]]
            floor = max(floor, source["end"] if source["zone"] == INSIDE else -1)
        for arc in range(arcs.target_start[node], arcs.target_start[node + 1]):
            target = vertices[arcs.targets[arc]]
            lag = by_job(rules, vertex, offset + vertex["time"], target["machine"])
            latest = min(latest, target["start"] - lag)
            ceiling = min(ceiling, target["start"] if target["zone"] == INSIDE else NEVER)
        if node == last:
            return earliest, latest, floor, ceiling
        node = signed(vertex["next"])


@subroutine
def draw_move(
    shop: Shop,
    rules: RuleArrays,
    arcs: JobArcs,
    vertices: Array,
    window: tuple[Array, Array],
    tuning: WindowTuning,
    unit: float,
    random: Array,
) -> tuple[Move, int]:
    """Return a move and the work that it adds. Its `previous` is -1 if nothing promises a gain.

    `window` has the nodes in the window, and each machine's first vertex after it.
    """
    inside, exits = window
    first = last = signed(inside[below(random, len(inside))])
    head = vertices[first]
    option = old_option = signed(head["option"])
    is_flexible = shop.option_start[first + 1] - shop.option_start[first] > 1
    if is_flexible and chance(random, tuning.reroute):
        option = other_option(shop, first, option, random)
    elif not rules.setups.is_empty and chance(random, tuning.batch):
        first, last = _batch_around(vertices, first)
    head, tail = vertices[first], vertices[last]
    origin, beyond = signed(head["previous"]), signed(tail["next"])
    freed = _added_setups(rules, vertices[origin], head, tail, vertices[beyond])
    change = shop.option_time[option] - shop.option_time[old_option] - freed
    allowed = -tuning.tolerance * unit * math.log(uniform(random))
    if change > allowed:
        return Move(first, last, option, signed(-1)), signed(0)
    old_option, vacated = signed(head["option"]), freed + tail["end"] - head["start"]
    if first == last:
        assign(shop, rules, head, option)
    stays = first != last or option == old_option
    earliest, latest, floor, ceiling = _job_limits(rules, arcs, vertices, first, last)
    join(vertices, origin, beyond)
    noise, least, best, work = tuning.noise * unit, math.inf, -1, 0
    after = vertices[exits[head["machine"]]]
    while after["end"] > floor or after["zone"] != INSIDE:
        node = signed(after["previous"])
        before = vertices[node]
        if node != origin and (before["start"] < ceiling or before["zone"] != INSIDE):
            added = change + _added_setups(rules, before, head, tail, after)
            if added <= allowed:
                free = before["end"] - vacated * (stays and before["start"] > head["start"])
                ready = by_machine(rules, before, free, head)
                gap = after["start"] - by_machine(rules, before, before["end"], after)
                loss = added + tuning.idle * max(0, earliest - ready - gap)
                loss += tuning.delay * max(0, max(earliest, ready) - latest)
                drawn = loss + noise * uniform(random)
                if loss <= allowed and drawn < least:
                    least, best, work = drawn, node, added
        if before["zone"] != INSIDE:
            break
        after = before
    join(vertices, origin, first)
    join(vertices, last, beyond)
    assign(shop, rules, head, old_option)
    return Move(first, last, option if first == last else old_option, signed(best)), signed(work)


@inlined
def relink(shop: Shop, rules: RuleArrays, vertices: Array, move: Move) -> Move:
    """Make a move without timing it, and return the move that takes it back."""
    head, tail = vertices[move.first], vertices[move.last]
    back = Move(move.first, move.last, signed(head["option"]), signed(head["previous"]))
    join(vertices, back.previous, signed(tail["next"]))
    join(vertices, move.last, signed(vertices[move.previous]["next"]))
    join(vertices, move.previous, move.first)
    assign(shop, rules, head, move.option)
    return back


@inlined
def enqueue_affected(
    arcs: JobArcs, vertices: Array, pending: Propagation, move: Move, back: Move
) -> None:
    """The vertices that have a new neighbour before them, or a new trip."""
    enqueue(vertices, pending, signed(vertices[back.previous]["next"]))
    enqueue(vertices, pending, signed(vertices[move.last]["next"]))
    enqueue(vertices, pending, move.first)
    if move.option != back.option:
        for arc in range(arcs.target_start[move.first], arcs.target_start[move.first + 1]):
            enqueue(vertices, pending, signed(arcs.targets[arc]))
