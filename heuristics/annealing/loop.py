"""Simulated annealing whose temperature follows a falling share of accepted worse moves.

Steering by that share needs no knowledge of an objective's scale. Where a scale is known, it is
given as `degree`, and `hot` and `cold` are then temperatures in that unit.
"""

import math
from typing import NamedTuple

import numpy as np

from ..draws import below, chance, new_state, uniform
from ..engine.decoding import Encoding, new_encoding
from ..engine.objectives import LEAD
from ..engine.shop import Array
from ..engine.timelines import Timelines, new_timelines
from ..jit import expanded, inlined, kernel, record_type, signed, subroutine, truth, unsigned
from .archive import Archive, keep_if_new
from .compaction import compact
from .edits import clear_log, copy_changes
from .energy import Scalarisation, scalarised_energy, value_and_energy
from .moves import critical_path, draw_move
from .problem import Problem
from .sequence import (
    TimedSequence,
    copy_encoding,
    describe,
    new_sequence,
    restore_checkpoint,
    sort_by_time,
)
from .settings import MoveRates
from .tail_bounds import find_flows, find_tails
from .timing import HOPELESS, TIMED, keep_timing, try_timing

PROGRESS = record_type(
    int64="step length value best path kept",
    float64="energy temperature hot cold work_price scale degree",
)
# The change in the temperature's logarithm for each worse move accepted.
_GAIN = 0.01
_QUENCH = 0.05
_STEPS_PER_ADJUSTMENT = 128
_KEPT_MOVES_PER_SORT, _STEPS_PER_SORTING_MOVE = 64, 64
_DRAWS_PER_STEP = 20


class AnnealingState(NamedTuple):
    progress: Array
    best: Encoding
    sequence: TimedSequence
    timelines: Timelines
    path: Array
    amounts: Array
    rates: MoveRates
    random: Array


def new_annealing_state(
    problem: Problem, rates: MoveRates, rng: np.random.Generator
) -> AnnealingState:
    shop, progress, sequence = problem.shop, np.zeros(1, PROGRESS), new_sequence(problem)
    path, amounts = np.zeros(len(shop.job), np.int64), np.zeros_like(sequence.now.free)
    best, timelines = new_encoding(shop), new_timelines(shop, keeps_empty_gaps=False)
    return AnnealingState(progress, best, sequence, timelines, path, amounts, rates, new_state(rng))


class FrontState(NamedTuple):
    """What a search for a front adds. For one objective the loop is compiled without it."""

    scalarisation: Scalarisation
    archive: Archive


@subroutine
def _keep(problem: Problem, state: AnnealingState, first: int, last: int) -> None:
    """Make the trial, which differs from `first` to `last`, the sequence to go on from."""
    sequence = state.sequence
    for position in range(unsigned(first), unsigned(last + 1)):
        node = sequence.kept.order[position] = sequence.trial.order[position]
        sequence.position[node] = position
    keep_timing(problem, sequence, first, below(state.random, 2))
    if problem.has_tail_bounds:
        if problem.objectives.kinds[LEAD]["is_max"]:
            find_tails(problem, problem.rules.resources, sequence, last)
        else:
            find_flows(problem, problem.rules.resources, sequence)
    state.progress[0]["path"] = -1


@expanded
def _keep_all(problem: Problem, state: AnnealingState) -> None:
    describe(problem, problem.rules.resources, state.sequence, signed(0), len(state.path))
    _keep(problem, state, signed(0), len(state.path) - 1)


@kernel
def load(problem: Problem, state: AnnealingState, encoding: Encoding) -> int:
    """Start from this encoding, and return its value."""
    sequence, progress = state.sequence, state.progress[0]
    copy_encoding(encoding, sequence.trial)
    copy_encoding(encoding, sequence.kept)
    _keep_all(problem, state)
    restore_checkpoint(sequence, len(sequence.tails) - 1)
    value, energy = value_and_energy(
        problem, problem.rules.resources, sequence, state.amounts, progress["scale"]
    )
    progress["value"], progress["energy"] = value, energy
    return value


@kernel
def anneal(
    problem: Problem, state: AnnealingState, front: FrontState | None, steps: int, bound: int
) -> int:
    """Try up to `steps` moves; stop at the bound or once the search is cold. Return how many."""
    progress = state.progress[0]
    if front is not None:  # noqa: SIM102, as Numba prunes only a bare test for None
        if progress["step"] == 0:
            extent = state.sequence.log.extent[0]
            extent["first"], extent["last"] = 0, len(state.path) - 1
            progress["energy"] = _weigh(problem, state, front, math.inf)[1]
    for done in range(steps):
        if progress["step"] >= progress["length"] or progress["best"] <= bound:
            return done
        if progress["step"] % _STEPS_PER_ADJUSTMENT == 0:
            _adjust_temperature(state)
        progress["step"] += 1
        if _draw(problem, state):
            _try(problem, state, front)
    return steps


@inlined
def _adjust_temperature(state: AnnealingState) -> None:
    """It rises by what the wanted share of worse moves would take off it, and is then quenched."""
    progress = state.progress[0]
    share = progress["step"] / progress["length"]
    if share < 1 - _QUENCH:
        wanted = progress["hot"] * (progress["cold"] / progress["hot"]) ** share
        factor = math.exp(_GAIN * _STEPS_PER_ADJUSTMENT * wanted)
        if progress["degree"]:
            factor = wanted * progress["degree"] / progress["temperature"]
    else:
        factor = 1 - 3 * _STEPS_PER_ADJUSTMENT / (_QUENCH * progress["length"] + 1000)
    progress["temperature"] = min(factor * progress["temperature"], progress["energy"] + 1)


@expanded
def _draw(problem: Problem, state: AnnealingState) -> bool:
    sequence, progress, random = state.sequence, state.progress[0], state.random
    is_sum = not problem.objectives.kinds[LEAD]["is_max"]
    if progress["path"] < 0 or (is_sum and progress["step"] % 4 == 0):
        resources, value = problem.rules.resources, progress["value"]
        progress["path"] = critical_path(problem, resources, sequence, value, state.path, random)
    clear_log(sequence.log)
    if not (problem.may_sort or progress["degree"] or progress["step"] % _STEPS_PER_SORTING_MOVE):
        # Out of order, a late trip holds up an early one. Trips end near their nodes' starts.
        sort_by_time(problem.shop, sequence, truth(True))
        sequence.log.extent[0]["first"], sequence.log.extent[0]["last"] = 0, len(state.path) - 1
        return True
    for _ in range(_DRAWS_PER_STEP):
        if draw_move(problem, sequence, state.path[: progress["path"]], state.rates, random):
            share = state.rates.compact + sequence.log.extent[0]["is_long"]
            if problem.may_compact and chance(random, share):
                compact(problem, sequence, state.timelines)
            return True
    return False


@expanded
def _try(problem: Problem, state: AnnealingState, front: FrontState | None) -> None:
    sequence, progress, extent = state.sequence, state.progress[0], state.sequence.log.extent[0]
    # Machine time that a move adds is charged for, since it will be missed elsewhere.
    charge = progress["work_price"] * extent["work"]
    rise = -progress["temperature"] * math.log(uniform(state.random))
    allowed, first, last = progress["energy"] + rise - charge, extent["first"], extent["last"]
    describe(problem, problem.rules.resources, sequence, first, last + 1)
    value, energy = _weigh(problem, state, front, allowed)
    if energy > allowed:
        copy_changes(problem.shop, sequence.log, sequence.kept, sequence.trial)
        describe(problem, problem.rules.resources, sequence, first, last + 1)
        return
    if energy + charge > progress["energy"]:
        progress["temperature"] = max(progress["temperature"] * (1 - _GAIN), 1e-3)
    progress["value"], progress["energy"] = value, energy
    copy_changes(problem.shop, sequence.log, sequence.trial, sequence.kept)
    _keep(problem, state, first, last)
    progress["kept"] += 1
    if progress["kept"] % _KEPT_MOVES_PER_SORT == 0 and problem.may_sort:
        sort_by_time(problem.shop, sequence, truth(False))
        _keep_all(problem, state)
    if value < progress["best"]:
        progress["best"] = value
        copy_encoding(sequence.kept, state.best)
    if front is not None:
        keep_if_new(front.archive, front.scalarisation.values, sequence.kept)


@expanded
def _weigh(
    problem: Problem, state: AnnealingState, front: FrontState | None, allowed: float
) -> tuple[int, float]:
    """The trial's value and energy. An energy above what is allowed may be given as infinity."""
    sequence, amounts, progress = state.sequence, state.amounts, state.progress[0]
    if front is not None:
        terms = front.scalarisation
        energy = scalarised_energy(problem, sequence, terms, amounts, progress["value"], allowed)
        return signed(terms.values[LEAD]), energy
    if problem.objectives.kinds[LEAD]["on_jobs"]:
        last = sequence.log.extent[0]["last"]
        kept, rise = progress["value"], allowed - progress["energy"]
        value = try_timing(problem, problem.rules.resources, sequence, last, kept, allowed, rise)
        if value != TIMED:
            return value, math.inf if value == HOPELESS else float(value)
    return value_and_energy(problem, problem.rules.resources, sequence, amounts, progress["scale"])
