"""Annealing on a blend of several objectives, which keeps every new trade-off that it passes."""

import math
from typing import NamedTuple

from ..draws import uniform
from ..engine.objectives import Aims, aim_value
from ..engine.rules import add_up_loads
from ..engine.shop import NEVER, Array
from ..jit import fill, inlined, kernel, signed, subroutine
from .loop import (
    STEPS_PER_ADJUSTMENT,
    AnnealingState,
    accept,
    adjust_temperature,
    draw,
    read_job_ends,
    refuse,
)
from .sequence import Choices, Problem, TimedSequence, copy, describe
from .timing import HOPELESS, TIMED, try_timing

# The largest load has plateaus, so this share of the loads' root mean square is added to it.
_LOAD_SLOPE = 0.3


class Blend(NamedTuple):
    """A unit of an objective costs its `weight`, and past its `level` also its `penalty`."""

    aims: Aims
    lead: int
    """The objective of the problem's terms, whose critical paths draw the moves."""
    is_only_lead_timed: bool
    weight: Array
    level: Array
    penalty: Array
    values: Array
    """Of the trial."""
    ends: Array
    loads: Array


class Finds(NamedTuple):
    """A row per slot. A free slot has the values NEVER; when none is free, they take turns."""

    values: Array
    choices: Choices
    total: Array


@inlined
def _cost(blend: Blend, index: int) -> float:
    value = blend.values[index]
    return float(
        blend.weight[index] * value + blend.penalty[index] * max(0, value - blend.level[index])
    )


@inlined
def _most_of_lead(blend: Blend, energy: float) -> float:
    weight, level = blend.weight[blend.lead], blend.level[blend.lead]
    if energy <= weight * level:
        return float(energy / weight)
    return float(level + (energy - weight * level) / (weight + blend.penalty[blend.lead]))


@inlined
def _load_energy(problem: Problem, sequence: TimedSequence, blend: Blend) -> float:
    add_up_loads(problem.shop, sequence.trial.option, blend.loads)
    energy, squares = 0.0, 0.0
    for load in blend.loads:
        squares += float(load) ** 2
    for index in range(len(blend.values)):
        if not blend.aims.on_jobs[index]:
            blend.values[index] = aim_value(blend.aims, index, blend.loads)
            slope = _LOAD_SLOPE * math.sqrt(squares / len(blend.loads)) * blend.aims.is_max[index]
            energy += _cost(blend, index) + blend.weight[index] * slope
    return energy


@subroutine
def _energy(
    problem: Problem, sequence: TimedSequence, state: AnnealingState, blend: Blend, allowed: float
) -> float:
    """The trial's, or infinity as soon as it is seen to be more than is allowed."""
    energy, extent = _load_energy(problem, sequence, blend), state.log.extent[0]
    describe(problem, sequence, extent["first"], extent["last"] + 1)
    if not problem.terms.on_jobs:
        return energy
    # Timing can end early only if nothing but the lead's value is asked of it.
    last = extent["last"] if blend.is_only_lead_timed else len(sequence.steps)
    limit = _most_of_lead(blend, allowed - energy)
    value = try_timing(problem, sequence, extent["first"], last, state.progress[0]["value"], limit)
    if value == HOPELESS:
        return math.inf
    read_job_ends(problem, sequence, blend.ends)
    for index in range(len(blend.values)):
        if blend.aims.on_jobs[index]:
            is_timed = value == TIMED
            blend.values[index] = aim_value(blend.aims, index, blend.ends) if is_timed else value
            energy += _cost(blend, index)
    return energy


@inlined
def _is_no_worse(first: Array, second: Array) -> bool:
    worse = 0
    for index in range(len(first)):
        worse += first[index] > second[index]
    return worse == 0


@subroutine
def _offer(sequence: TimedSequence, values: Array, known: Array, finds: Finds) -> None:
    for rivals in (finds.values, known):
        for row in range(len(rivals)):
            if _is_no_worse(rivals[row], values):
                return
    slot = finds.total[0] % len(finds.values)
    for row in range(len(finds.values)):
        if _is_no_worse(values, finds.values[row]):
            fill(finds.values[row], NEVER)
            slot = row
    finds.total[0] += 1
    copy(values, finds.values[slot], 0, len(values))
    copy(sequence.kept.order, finds.choices.order[slot], 0, len(sequence.kept.order))
    copy(sequence.kept.option, finds.choices.option[slot], 0, len(sequence.kept.option))
    copy(sequence.kept.taken, finds.choices.taken[slot], 0, len(sequence.kept.taken))


@kernel
def explore(
    problem: Problem,
    sequence: TimedSequence,
    state: AnnealingState,
    blend: Blend,
    known: Array,
    finds: Finds,
    steps: int,
) -> None:
    progress = state.progress[0]
    if progress["step"] == 0:
        extent = state.log.extent[0]
        extent["first"], extent["last"] = 0, len(sequence.steps) - 1
        progress["energy"] = _energy(problem, sequence, state, blend, math.inf)
    for _ in range(steps):
        if progress["step"] % STEPS_PER_ADJUSTMENT == 0:
            adjust_temperature(state)
        progress["step"] += 1
        if not draw(problem, sequence, state):
            continue
        allowed = progress["energy"] - progress["temperature"] * math.log(uniform(state.random))
        energy = _energy(problem, sequence, state, blend, allowed)
        if energy > allowed:
            refuse(problem, sequence, state)
            continue
        value = signed(blend.values[blend.lead])
        accept(problem, sequence, state, value, energy, energy > progress["energy"])
        _offer(sequence, blend.values, known, finds)
