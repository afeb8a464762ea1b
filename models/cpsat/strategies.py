"""CP-SAT's settings for few threads.

With many workers CP-SAT runs these searches side by side. With one or two it would keep to a
single one, so here they take turns.
"""

from typing import Any

from ippsbench import Budget
from ippsbench.problem.objectives import Objective

_MANY_THREADS = 6
# Past this, presolve alone would use up a short stage.
_OPTIONS_PER_SECOND = 500


def stages(
    strategy: str, budget: Budget, options: int, objective: Objective
) -> list[tuple[str, float]]:
    """Each search with its seconds."""
    seconds = budget.seconds
    if strategy != "staged":
        return [(strategy, seconds)]
    plan = [("relaxation", 0.05 * seconds)]
    if options <= _OPTIONS_PER_SECOND * max(seconds, 1):
        # A sum is seldom at its bound, which is where the core-based search starts.
        if objective.kind.is_max:
            plan.append(("core", max(0.2 * seconds, min(1.0, 0.4 * seconds))))
        if budget.threads == 1:
            plan.append(("descent", 0.35 * seconds))
    return [*plan, ("neighbourhoods", seconds)]


def _start_quickly(parameters: Any) -> None:
    parameters.cp_model_probing_level = 0
    # The default lets one neighbourhood of a scheduling model run for a second.
    parameters.lns_initial_deterministic_limit = 0.01


def _choose_subsolvers(parameters: Any, by_preference: list[str]) -> None:
    """Allow one search of the whole model for every two workers, rounded up."""
    parameters.subsolvers.extend(by_preference[: (parameters.num_workers + 1) // 2])


def configure(parameters: Any, strategy: str) -> None:
    _start_quickly(parameters)
    if strategy == "relaxation":
        parameters.num_workers, parameters.linearization_level = 1, 2
    elif strategy == "core":
        # Tries the lower bound first, which settles instances that loads or one job decide.
        # On several workers it would lose the linear relaxation, which is what sees the loads.
        parameters.num_workers, parameters.optimize_with_core = 1, True
    elif strategy == "descent" and parameters.num_workers == 1:
        parameters.linearization_level = 0
    elif parameters.num_workers < _MANY_THREADS:
        _choose_subsolvers(parameters, ["no_lp", "core", "default_lp"])
        if parameters.num_workers == 1:
            parameters.interleave_search, parameters.interleave_batch_size = True, 1


def configure_for_box(parameters: Any) -> None:
    """A box limits loads as well as times, so the linear relaxation stays on."""
    _start_quickly(parameters)
    if not parameters.cp_model_presolve:
        # The times are huge. In an empty box the newer propagator may then raise two bounds in
        # turn by a tick each, deaf to any stop.
        parameters.new_linear_propagation = False
    if 1 < parameters.num_workers < _MANY_THREADS:
        _choose_subsolvers(parameters, ["default_lp", "core", "no_lp"])
