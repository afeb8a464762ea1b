"""Simulated annealing whose temperature follows a falling share of accepted worse moves.

Steering by that share needs no knowledge of an objective's scale.
"""

import math
from typing import NamedTuple

import numpy as np

from ..draws import below, chance, uniform
from ..engine.decoding import Encoding
from ..engine.objectives import LEAD
from ..engine.shop import Array
from ..engine.timelines import Timelines
from ..jit import inlined, kernel, signed, subroutine, unsigned
from .archive import Archive, keep_if_new
from .compaction import compact
from .edits import UndoLog, clear_log, copy_changes
from .energy import Scalarisation, scalarised_energy, value_and_energy
from .moves import critical_path, draw_move
from .problem import Problem
from .sequence import TimedSequence, copy, copy_encoding, describe, sort_by_time
from .settings import MoveRates
from .tail_bounds import find_flows, find_tails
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
_STEPS_PER_ADJUSTMENT = 128
_KEPT_MOVES_PER_SORT = 64
_DRAWS_PER_STEP = 20


class AnnealingState(NamedTuple):
    progress: Array
    best: Encoding
    log: UndoLog
    timelines: Timelines
    path: Array
    amounts: Array
    rates: MoveRates
    random: Array


class FrontState(NamedTuple):
    """What a search for a front adds. For one objective the loop is compiled without it."""

    scalarisation: Scalarisation
    archive: Archive


@subroutine
def _keep(
    problem: Problem, sequence: TimedSequence, state: AnnealingState, first: int, last: int
) -> None:
    """Make the trial, which differs from `first` to `last`, the sequence to go on from."""
    for position in range(unsigned(first), unsigned(last + 1)):
        node = sequence.kept.order[position] = sequence.trial.order[position]
        sequence.position[node] = position
    keep_timing(problem, sequence, first, below(state.random, 2))
    if problem.has_tail_bounds:
        if problem.objectives.kinds[LEAD]["is_max"]:
            find_tails(problem, sequence, last)
        else:
            find_flows(problem, sequence)
    state.progress[0]["path"] = -1


@subroutine
def _keep_all(problem: Problem, sequence: TimedSequence, state: AnnealingState) -> None:
    describe(problem, sequence, 0, len(sequence.steps))
    _keep(problem, sequence, state, signed(0), len(sequence.steps) - 1)


@kernel
def load(
    problem: Problem, sequence: TimedSequence, state: AnnealingState, encoding: Encoding
) -> int:
    """Start from these encoding, and return their value."""
    copy_encoding(encoding, sequence.trial)
    copy_encoding(encoding, sequence.kept)
    _keep_all(problem, sequence, state)
    copy(sequence.checkpoints.free[-1], sequence.now.free, 0, len(sequence.now.free))
    copy(sequence.checkpoints.row[-1], sequence.now.row, 0, len(sequence.now.row))
    progress = state.progress[0]
    progress["value"], progress["energy"] = value_and_energy(
        problem, sequence, state.amounts, progress["scale"]
    )
    return signed(progress["value"])


@kernel
def anneal(
    problem: Problem,
    sequence: TimedSequence,
    state: AnnealingState,
    front: FrontState | None,
    steps: int,
    bound: int,
) -> int:
    """Try up to `steps` moves; stop at the bound or once the search is cold. Return how many."""
    progress = state.progress[0]
    if front is not None:  # noqa: SIM102, as Numba prunes only a bare test for None
        if progress["step"] == 0:
            whole = signed(0), len(sequence.steps) - 1
            progress["energy"] = _weigh(problem, sequence, state, front, whole, math.inf)[1]
    for done in range(steps):
        if progress["step"] >= progress["length"] or progress["best"] <= bound:
            return done
        if progress["step"] % _STEPS_PER_ADJUSTMENT == 0:
            _adjust_temperature(state)
        progress["step"] += 1
        if _draw(problem, sequence, state):
            _try(problem, sequence, state, front)
    return steps


@inlined
def _adjust_temperature(state: AnnealingState) -> None:
    """It rises by what the wanted share of worse moves would take off it, and is then quenched."""
    progress = state.progress[0]
    share = progress["step"] / progress["length"]
    if share < 1 - _QUENCH:
        wanted = progress["hot"] * (progress["cold"] / progress["hot"]) ** share
        factor = math.exp(_GAIN * _STEPS_PER_ADJUSTMENT * wanted)
    else:
        factor = 1 - 3 * _STEPS_PER_ADJUSTMENT / (_QUENCH * progress["length"] + 1000)
    progress["temperature"] = min(factor * progress["temperature"], progress["energy"] + 1)


@inlined
def _draw(problem: Problem, sequence: TimedSequence, state: AnnealingState) -> bool:
    progress = state.progress[0]
    if progress["path"] < 0 or (
        not problem.objectives.kinds[LEAD]["is_max"] and progress["step"] % 4 == 0
    ):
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
                compact(problem, sequence, state.log, state.timelines)
            return True
    return False


@inlined
def _weigh(
    problem: Problem,
    sequence: TimedSequence,
    state: AnnealingState,
    front: FrontState | None,
    changed: tuple[int, int],
    allowed: float,
) -> tuple[int, float]:
    """The trial's value and energy. An energy above what is allowed may be given as infinity."""
    progress, value = state.progress[0], signed(TIMED)
    if front is not None:
        energy = scalarised_energy(
            problem,
            sequence,
            front.scalarisation,
            state.amounts,
            changed,
            progress["value"],
            allowed,
        )
        return signed(front.scalarisation.values[LEAD]), energy
    if problem.objectives.kinds[LEAD]["on_jobs"]:
        value = try_timing(problem, sequence, changed[0], changed[1], progress["value"], allowed)
    if value == TIMED:
        return value_and_energy(problem, sequence, state.amounts, progress["scale"])
    return value, math.inf if value == HOPELESS else float(value)


@inlined
def _try(
    problem: Problem, sequence: TimedSequence, state: AnnealingState, front: FrontState | None
) -> None:
    progress, extent = state.progress[0], state.log.extent[0]
    # Machine time that a move adds is charged for, since it will be missed elsewhere.
    charge = progress["work_price"] * extent["work"]
    rise = -progress["temperature"] * math.log(uniform(state.random))
    allowed, first, last = progress["energy"] + rise - charge, extent["first"], extent["last"]
    describe(problem, sequence, first, last + 1)
    value, energy = _weigh(problem, sequence, state, front, (first, last), allowed)
    if energy > allowed:
        copy_changes(problem.shop, state.log, sequence.kept, sequence.trial)
        describe(problem, sequence, first, last + 1)
        return
    _accept(problem, sequence, state, value, energy, energy + charge > progress["energy"])
    if front is not None:
        keep_if_new(front.archive, front.scalarisation.values, sequence.kept)


@inlined
def _accept(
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
        copy_encoding(sequence.kept, state.best)
