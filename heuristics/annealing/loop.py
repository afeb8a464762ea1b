"""Simulated annealing whose temperature follows a falling share of accepted worse moves.

Steering by that share needs no knowledge of an objective's scale.
"""

import math
from typing import NamedTuple

import numpy as np

from ..draws import below, chance, uniform
from ..engine.rules import add_up_loads, combined
from ..engine.shop import Array
from ..jit import inlined, kernel, signed, subroutine, unsigned
from .compaction import IdleTime, compact
from .edits import UndoLog, clear_log, copy_changes
from .moves import critical_path, draw_move
from .sequence import Choices, Problem, TimedSequence, copy, describe, sort_by_time
from .settings import MoveRates
from .tail_bounds import find_flows, find_tails, has_tail_bounds
from .timing import HOPELESS, TIMED, keep_timing, try_timing

PROGRESS = np.dtype(
    [(name, np.int64) for name in ("step", "length", "value", "best", "path", "kept")]
    + [
        (name, np.float64)
        for name in ("energy", "temperature", "hot", "cold", "work_price", "scale")
    ]
)
# The change in the temperature's logarithm for each worse move accepted.
_GAIN = 0.01
_QUENCH = 0.05
STEPS_PER_ADJUSTMENT = 128
_KEPT_MOVES_PER_SORT = 64
_DRAWS_PER_STEP = 20


class AnnealingState(NamedTuple):
    progress: Array
    best: Choices
    log: UndoLog
    idle: IdleTime
    path: Array
    amounts: Array
    rates: MoveRates
    random: Array


@inlined
def _copy_choices(source: Choices, target: Choices) -> None:
    copy(source.order, target.order, 0, len(source.order))
    copy(source.option, target.option, 0, len(source.option))
    copy(source.taken, target.taken, 0, len(source.taken))


@inlined
def read_job_ends(problem: Problem, sequence: TimedSequence, ends: Array) -> None:
    """Of the trial as last timed. A job that performs nothing is still at the station."""
    for job in range(len(ends)):
        ends[job] = sequence.now.free[job] * (sequence.now.row[job] != problem.rules.station_row)


@inlined
def _value_and_energy(
    problem: Problem, sequence: TimedSequence, state: AnnealingState
) -> tuple[int, float]:
    """The value of the trial as last timed, and its energy, which also slopes across plateaus."""
    shop, _, terms = problem
    amounts, slope = state.amounts, 0.0
    if terms.on_jobs:
        read_job_ends(problem, sequence, amounts)
        for job in range(len(terms.weights) if terms.is_count else 0):
            late = max(0, amounts[job] - terms.origins[job])
            slope += terms.weights[job] * late / (late + 3 * state.progress[0]["scale"])
    else:
        add_up_loads(shop, sequence.trial.option, amounts)
    value = combined(terms, amounts)
    if terms.is_max and not terms.on_jobs:
        for amount in amounts:
            slope += float(amount) ** 2
        slope = 0.5 * math.sqrt(slope / len(amounts))
    return value, value + slope


@subroutine
def _keep(
    problem: Problem, sequence: TimedSequence, state: AnnealingState, first: int, last: int
) -> None:
    """Make the trial, which differs from `first` to `last`, the sequence to go on from."""
    for position in range(unsigned(first), unsigned(last + 1)):
        node = sequence.kept.order[position] = sequence.trial.order[position]
        sequence.position[node] = position
    keep_timing(problem, sequence, first, below(state.random, 2))
    if problem.terms.on_jobs and has_tail_bounds(problem):
        if problem.terms.is_max:
            find_tails(problem, sequence, last)
        else:
            find_flows(problem, sequence)
    state.progress[0]["path"] = -1


@subroutine
def _keep_all(problem: Problem, sequence: TimedSequence, state: AnnealingState) -> None:
    describe(problem, sequence, 0, len(sequence.steps))
    _keep(problem, sequence, state, signed(0), len(sequence.steps) - 1)


@kernel
def load(problem: Problem, sequence: TimedSequence, state: AnnealingState, choices: Choices) -> int:
    """Start from these choices, and return their value."""
    _copy_choices(choices, sequence.trial)
    _copy_choices(choices, sequence.kept)
    _keep_all(problem, sequence, state)
    copy(sequence.checkpoints.free[-1], sequence.now.free, 0, len(sequence.now.free))
    copy(sequence.checkpoints.row[-1], sequence.now.row, 0, len(sequence.now.row))
    progress = state.progress[0]
    progress["value"], progress["energy"] = _value_and_energy(problem, sequence, state)
    return signed(progress["value"])


@kernel
def anneal(
    problem: Problem, sequence: TimedSequence, state: AnnealingState, steps: int, bound: int
) -> int:
    """Try up to `steps` moves; stop at the bound or once the search is cold. Return how many."""
    progress = state.progress[0]
    for done in range(steps):
        if progress["step"] >= progress["length"] or progress["best"] <= bound:
            return done
        if progress["step"] % STEPS_PER_ADJUSTMENT == 0:
            adjust_temperature(state)
        progress["step"] += 1
        if draw(problem, sequence, state):
            _try(problem, sequence, state)
    return steps


@inlined
def adjust_temperature(state: AnnealingState) -> None:
    """It rises by what the wanted share of worse moves would take off it, and is then quenched."""
    progress = state.progress[0]
    share = progress["step"] / progress["length"]
    if share < 1 - _QUENCH:
        wanted = progress["hot"] * (progress["cold"] / progress["hot"]) ** share
        factor = math.exp(_GAIN * STEPS_PER_ADJUSTMENT * wanted)
    else:
        factor = 1 - 3 * STEPS_PER_ADJUSTMENT / (_QUENCH * progress["length"] + 1000)
    progress["temperature"] = min(factor * progress["temperature"], progress["energy"] + 1)


@inlined
def draw(problem: Problem, sequence: TimedSequence, state: AnnealingState) -> bool:
    progress = state.progress[0]
    if progress["path"] < 0 or (not problem.terms.is_max and progress["step"] % 4 == 0):
        progress["path"] = critical_path(
            problem, sequence, progress["value"], state.path, state.random
        )
    clear_log(state.log)
    for _ in range(_DRAWS_PER_STEP):
        if draw_move(
            problem, sequence, state.log, state.path[: progress["path"]], state.rates, state.random
        ):
            share = state.rates.compact + state.log.extent[0]["is_long"]
            if not problem.shop.assembly and chance(state.random, share):
                compact(problem, sequence, state.log, state.idle)
            return True
    return False


@inlined
def _try(problem: Problem, sequence: TimedSequence, state: AnnealingState) -> None:
    progress, extent = state.progress[0], state.log.extent[0]
    # Machine time that a move adds is charged for, since it will be missed elsewhere.
    charge = progress["work_price"] * extent["work"]
    allowed = (
        progress["energy"] - progress["temperature"] * math.log(uniform(state.random)) - charge
    )
    first, last, value = extent["first"], extent["last"], signed(TIMED)
    describe(problem, sequence, first, last + 1)
    if problem.terms.on_jobs:
        value = try_timing(problem, sequence, first, last, progress["value"], allowed)
    energy = float(value)
    if value == TIMED:
        value, energy = _value_and_energy(problem, sequence, state)
    if value == HOPELESS or energy > allowed:
        refuse(problem, sequence, state)
    else:
        accept(problem, sequence, state, value, energy, energy + charge > progress["energy"])


@inlined
def refuse(problem: Problem, sequence: TimedSequence, state: AnnealingState) -> None:
    extent = state.log.extent[0]
    copy_changes(problem.shop, state.log, sequence.kept, sequence.trial)
    describe(problem, sequence, extent["first"], extent["last"] + 1)


@inlined
def accept(
    problem: Problem,
    sequence: TimedSequence,
    state: AnnealingState,
    value: int,
    energy: float,
    is_worse: bool,
) -> None:
    shop, progress, extent = problem.shop, state.progress[0], state.log.extent[0]
    if is_worse:
        progress["temperature"] = max(progress["temperature"] * (1 - _GAIN), 1e-3)
    progress["value"], progress["energy"] = value, energy
    copy_changes(shop, state.log, sequence.trial, sequence.kept)
    _keep(problem, sequence, state, extent["first"], extent["last"])
    progress["kept"] += 1
    if progress["kept"] % _KEPT_MOVES_PER_SORT == 0:
        sort_by_time(shop, sequence)
        _keep_all(problem, sequence, state)
    if value < progress["best"]:
        progress["best"] = value
        _copy_choices(sequence.kept, state.best)
