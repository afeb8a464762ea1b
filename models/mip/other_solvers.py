"""Runs a formulation on a PuLP solver other than HiGHS, of which only the answer can be seen."""

import math
from functools import cache
from typing import Any

import pulp

from ippsbench import InputError, Task
from ippsbench.errors import unknown

from .formulation import Formulation

# Where a solver's gap cannot be set to 0, it may stop this far from the optimum.
_USUAL_GAP = 1e-4


@cache
def integer_solver(name: str) -> str:
    """PuLP's spelling of an installed solver, once it has solved a tiny integer model."""
    names = {solver.lower(): solver for solver in pulp.listSolvers(onlyAvailable=True)}
    if name.lower() not in names:
        raise unknown("or uninstalled PuLP solver", name, names.values())
    spelling = str(names[name.lower()])
    trial = pulp.LpProblem("trial", pulp.LpMinimize)
    whole = trial.add_variable("whole", 0, 9, "Integer")
    trial += whole
    trial += 2 * whole >= 3
    try:
        trial.solve(_configured(spelling, seconds=10, threads=1)[0])
    except Exception as error:
        raise InputError(f"the PuLP solver {spelling} fails on an integer model: {error}") from None
    if round(whole.value() or 0, 3) != 2:
        raise InputError(f"the PuLP solver {spelling} does not solve integer models")
    return spelling


def _configured(name: str, seconds: float, threads: int) -> tuple[Any, float]:
    """The solver, and the relative gap at which it may call a solution optimal."""
    exact: dict[str, object] = {"gapRel": 0}
    if name == "CPSAT":
        exact = {"catch_sigint_signal": False, "presolve_inclusion_work_limit": 0}
    try:
        return pulp.getSolver(name, msg=False, timeLimit=seconds, threads=threads, **exact), 0.0
    except TypeError:
        return pulp.getSolver(name, msg=False, timeLimit=math.ceil(seconds)), _USUAL_GAP


def solve_with_other(task: Task, model: Formulation, name: str) -> None:
    """These answer only at the end, so they get less time. Only a proof is a bound."""
    left_before = task.seconds_left()
    seconds = 0.8 * left_before
    solver, gap = _configured(integer_solver(name), seconds, task.budget.threads)
    outcome = model.problem.solve(solver)
    # PuLP 3 calls a run that hit its limit "Optimal", so the clock is asked too.
    if isinstance(outcome, int):
        has_solution, proven = model.problem.sol_status > 0, model.problem.sol_status == 1
    else:
        has_solution, proven = outcome.has_solution, outcome.status.name == "Optimal"
    if has_solution:
        model.report(task, lambda variable: variable.value() or 0.0)
        if proven and left_before - task.seconds_left() < 0.95 * seconds:
            model.report_bound(task, (1 - gap) * round(model.value.value()))
