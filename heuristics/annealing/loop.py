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
from .edits import Journal, open_journal, settle
from .moves import critical_path, draw_move
from .sequence import Choices, Problem, Sequence, copy, describe, sort_by_time
from .settings import Mix
from .tail_bounds import find_flows, find_tails, has_outlook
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


class Walk(NamedTuple):
    progress: Array
    best: Choices
    journal: Journal
    idle: IdleTime
    path: Array
    amounts: Array
    mix: Mix
    random: Array


@inlined
def _copy_choices(source: Choices, target: Choices) -> None:
    copy(source.order, target.order, 0, len(source.order))
    copy(source.option, target.option, 0, len(source.option))
    copy(source.taken, target.taken, 0, len(source.taken))


@inlined
def read_job_ends(problem: Problem, line: Sequence, ends: Array) -> None:
    """Of the trial as last timed. A job that performs nothing is still at the station."""
    for job in range(len(ends)):
        ends[job] = line.now.free[job] * (line.now.row[job] != problem.rules.station_row)


@inlined
def _judge(problem: Problem, line: Sequence, walk: Walk) -> tuple[int, float]:
    """The value of the trial as last timed, and its energy, which also slopes across plateaus."""
    shop, _, terms = problem
    amounts, slope = walk.amounts, 0.0
    if terms.on_jobs:
        read_job_ends(problem, line, amounts)
        for job in range(len(terms.weights) if terms.is_count else 0):
            late = max(0, amounts[job] - terms.origins[job])
            slope += terms.weights[job] * late / (late + 3 * walk.progress[0]["scale"])
    else:
        add_up_loads(shop, line.trial.option, amounts)
    value = combined(terms, amounts)
    if terms.is_max and not terms.on_jobs:
        for amount in amounts:
            slope += float(amount) ** 2
        slope = 0.5 * math.sqrt(slope / len(amounts))
    return value, value + slope


@subroutine
def _keep(problem: Problem, line: Sequence, walk: Walk, first: int, last: int) -> None:
    """Make the trial, which differs from `first` to `last`, the sequence to go on from."""
    for position in range(unsigned(first), unsigned(last + 1)):
        node = line.kept.order[position] = line.trial.order[position]
        line.position[node] = position
    keep_timing(problem, line, first, below(walk.random, 2))
    if problem.terms.on_jobs and has_outlook(problem):
        if problem.terms.is_max:
            find_tails(problem, line, last)
        else:
            find_flows(problem, line)
    walk.progress[0]["path"] = -1


@subroutine
def _keep_all(problem: Problem, line: Sequence, walk: Walk) -> None:
    describe(problem, line, 0, len(line.steps))
    _keep(problem, line, walk, signed(0), len(line.steps) - 1)


@kernel
def load(problem: Problem, line: Sequence, walk: Walk, choices: Choices) -> int:
    """Start from these choices, and return their value."""
    _copy_choices(choices, line.trial)
    _copy_choices(choices, line.kept)
    _keep_all(problem, line, walk)
    copy(line.checkpoints.free[-1], line.now.free, 0, len(line.now.free))
    copy(line.checkpoints.row[-1], line.now.row, 0, len(line.now.row))
    progress = walk.progress[0]
    progress["value"], progress["energy"] = _judge(problem, line, walk)
    return signed(progress["value"])


@kernel
def anneal(problem: Problem, line: Sequence, walk: Walk, steps: int, bound: int) -> int:
    """Try up to `steps` moves; stop at the bound or at the walk's length. Return how many."""
    progress = walk.progress[0]
    for done in range(steps):
        if progress["step"] >= progress["length"] or progress["best"] <= bound:
            return done
        if progress["step"] % STEPS_PER_ADJUSTMENT == 0:
            adjust_temperature(walk)
        progress["step"] += 1
        if draw(problem, line, walk):
            _try(problem, line, walk)
    return steps


@inlined
def adjust_temperature(walk: Walk) -> None:
    """It rises by what the wanted share of worse moves would take off it, and is then quenched."""
    progress = walk.progress[0]
    share = progress["step"] / progress["length"]
    if share < 1 - _QUENCH:
        wanted = progress["hot"] * (progress["cold"] / progress["hot"]) ** share
        factor = math.exp(_GAIN * STEPS_PER_ADJUSTMENT * wanted)
    else:
        factor = 1 - 3 * STEPS_PER_ADJUSTMENT / (_QUENCH * progress["length"] + 1000)
    progress["temperature"] = min(factor * progress["temperature"], progress["energy"] + 1)


@inlined
def draw(problem: Problem, line: Sequence, walk: Walk) -> bool:
    progress = walk.progress[0]
    if progress["path"] < 0 or (not problem.terms.is_max and progress["step"] % 4 == 0):
        progress["path"] = critical_path(problem, line, progress["value"], walk.path, walk.random)
    open_journal(walk.journal)
    for _ in range(_DRAWS_PER_STEP):
        if draw_move(
            problem, line, walk.journal, walk.path[: progress["path"]], walk.mix, walk.random
        ):
            share = walk.mix.compact + walk.journal.extent[0]["is_long"]
            if not problem.shop.assembly and chance(walk.random, share):
                compact(problem, line, walk.journal, walk.idle)
            return True
    return False


@inlined
def _try(problem: Problem, line: Sequence, walk: Walk) -> None:
    progress, extent = walk.progress[0], walk.journal.extent[0]
    # Machine time that a move adds is charged for, since it will be missed elsewhere.
    charge = progress["work_price"] * extent["work"]
    allowed = progress["energy"] - progress["temperature"] * math.log(uniform(walk.random)) - charge
    first, last, value = extent["first"], extent["last"], signed(TIMED)
    describe(problem, line, first, last + 1)
    if problem.terms.on_jobs:
        value = try_timing(problem, line, first, last, progress["value"], allowed)
    energy = float(value)
    if value == TIMED:
        value, energy = _judge(problem, line, walk)
    if value == HOPELESS or energy > allowed:
        refuse(problem, line, walk)
    else:
        accept(problem, line, walk, value, energy, energy + charge > progress["energy"])


@inlined
def refuse(problem: Problem, line: Sequence, walk: Walk) -> None:
    extent = walk.journal.extent[0]
    settle(problem.shop, walk.journal, line.kept, line.trial)
    describe(problem, line, extent["first"], extent["last"] + 1)


@inlined
def accept(
    problem: Problem, line: Sequence, walk: Walk, value: int, energy: float, is_worse: bool
) -> None:
    shop, progress, extent = problem.shop, walk.progress[0], walk.journal.extent[0]
    if is_worse:
        progress["temperature"] = max(progress["temperature"] * (1 - _GAIN), 1e-3)
    progress["value"], progress["energy"] = value, energy
    settle(shop, walk.journal, line.trial, line.kept)
    _keep(problem, line, walk, extent["first"], extent["last"])
    progress["kept"] += 1
    if progress["kept"] % _KEPT_MOVES_PER_SORT == 0:
        sort_by_time(shop, line)
        _keep_all(problem, line, walk)
    if value < progress["best"]:
        progress["best"] = value
        _copy_choices(line.kept, walk.best)
