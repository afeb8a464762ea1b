"""Judges from a run's size and budget which kinds of bound and proof are worth their time."""

from collections import Counter
from typing import NamedTuple

from ippsbench import Task
from ippsbench.problem.objectives import MAKESPAN, kind_named

from ..engine.rules import is_classic

# CP-SAT gets a turn only on models that it can load in a small part of the time.
_RELAXATION_OPTIONS_PER_SECOND = 1500
_PROOF_OPTIONS_PER_SECOND = 250
_MOST_OPTIONS = 50_000
# The sizes below hold for a budget of so many seconds, and grow slowly with it.
_USUAL_SECONDS = 10
# A proof can come with no warning, so it is waited for if few pairs of operations share a machine.
_MOST_PAIRS_FOR_PROOF = 2500
# With fewer still it is likely, and waits at most this share of the budget for the search to stall.
_MOST_PAIRS_FOR_NEAR_PROOF, _WAIT_FOR_NEAR_PROOF = 700, 0.02
# With set-ups or a sum, proofs are out of reach much sooner, and one short turn for a bound is all.
_MOST_NODES_FOR_HARD_PROOF = 50
_MOST_NODES_FOR_HARD_BOUND = 160
# The Lagrangian bound's share of the budget grows with the shop, up to a limit.
_PRICES_SHARE_PER_OPTION, _PRICES_SHARE, _PRICED_OPTIONS_PER_SECOND = 3e-4, 0.2, 40_000


def is_priced(objective_name: str) -> bool:
    """For the makespan, prices on time add little to the other bounds."""
    return objective_name != MAKESPAN and kind_named(objective_name).on_jobs


def seconds_for_prices(task: Task) -> float:
    """0 if the Lagrangian bound is to get no turn."""
    options, seconds = task.instance.graph.option_count, task.budget.seconds
    if not is_priced(task.objective) or options > _PRICED_OPTIONS_PER_SECOND * seconds:
        return 0
    return min(_PRICES_SHARE, options * _PRICES_SHARE_PER_OPTION) * seconds


def fits_relaxation(task: Task) -> bool:
    most = _RELAXATION_OPTIONS_PER_SECOND * max(task.budget.seconds, 1)
    return task.instance.graph.mode_count <= min(_MOST_OPTIONS, most)


def fits_whole_model(task: Task) -> bool:
    most = _PROOF_OPTIONS_PER_SECOND * max(task.budget.seconds, 1)
    return task.instance.graph.mode_count <= most


def may_be_proved(task: Task) -> bool:
    graph, kind = task.instance.graph, task.goal.kind
    has_hard_rule = graph.rules.has_setups or graph.rules.vehicles or graph.rules.has_breaks
    is_hard = kind.on_jobs and (has_hard_rule or not kind.is_max)
    most = _MOST_NODES_FOR_HARD_PROOF * max(1, _scale(task)) ** 0.25
    fits = fits_relaxation(task) and fits_whole_model(task)
    return fits and (not is_hard or graph.size <= most)


def may_be_bounded(task: Task) -> bool:
    """Where there will be no proof, whether a short turn of the whole model may raise the bound."""
    most = _MOST_NODES_FOR_HARD_BOUND * _scale(task) ** 0.5
    return fits_relaxation(task) and fits_whole_model(task) and task.instance.graph.size <= most


class ProofProspect(NamedTuple):
    is_in_reach: bool
    """If so, CP-SAT's turns go on even while they gain nothing."""
    longest_wait: float
    """The seconds that a turn waits for the search to stall."""
    is_near: bool = False


def proof_prospect(task: Task) -> ProofProspect:
    """By the pairs of operations that share a machine in the best schedule so far."""
    seconds, sizes = task.budget.seconds, Counter(entry.machine for entry in task.best or ())
    if not is_classic(task.instance.rules, task.objective):
        return ProofProspect(True, seconds)
    pairs = sum(size * (size - 1) // 2 for size in sizes.values()) / max(1, _scale(task)) ** 0.5
    is_near = pairs <= _MOST_PAIRS_FOR_NEAR_PROOF
    wait = _WAIT_FOR_NEAR_PROOF if is_near else 1
    return ProofProspect(pairs <= _MOST_PAIRS_FOR_PROOF, wait * seconds, is_near)


def _scale(task: Task) -> float:
    return task.budget.seconds / _USUAL_SECONDS
