"""Runs a formulation on a PuLP solver, and finds out what really happened.

PuLP 3 calls a run that hit its limit "Optimal", so its status is never trusted.
"""

import math
from typing import Any

import highspy
import numpy as np
import pulp

from ippsbench import Task
from ippsbench.errors import unknown

from .formulation import Formulation, Value

_SOLUTION_EXISTS = 2


def installed_solver(name: str) -> str:
    names = {solver.lower(): solver for solver in pulp.listSolvers(onlyAvailable=True)}
    if name.lower() not in names:
        raise unknown("or uninstalled PuLP solver", name, names.values())
    return str(names[name.lower()])


def _report(task: Task, model: Formulation, value: Value) -> None:
    task.report(model.graph.schedule(model.placements(value)))


def _report_bound(task: Task, bound: float) -> None:
    if math.isfinite(bound):
        task.report_bound(max(0, math.ceil(bound - 1e-4 - 1e-9 * abs(bound))))


class _Highs(pulp.HiGHS):  # type: ignore[misc]
    def __init__(self, task: Task, model: Formulation) -> None:
        super().__init__(msg=False, gapRel=0, threads=task.budget.threads)
        self.task, self.model = task, model

    def callSolver(self, lp: Any) -> None:
        task, highs = self.task, lp.solverModel
        # HiGHS keeps the first thread count of a process unless its scheduler is reset.
        highspy.Highs.resetGlobalScheduler(True)
        highs.setOptionValue("random_seed", task.seed % 2**31)
        column = {variable.name: index for index, variable in enumerate(lp.variables())}
        if task.best is not None:
            known = self.model.values_for(self.model.graph.placements(task.best))
            values = {column[v.name]: value for v, value in known if v.name in column}
            indices = np.array(list(values), np.int32)
            highs.setSolution(len(values), indices, np.array(list(values.values()), float))

        def take(solution: Any) -> None:
            _report(task, self.model, lambda v: solution[column[v.name]])

        def poll(event: Any) -> None:
            _report_bound(task, event.data_out.mip_dual_bound)
            if task.should_stop():
                event.data_in.user_interrupt = True

        highs.cbMipImprovingSolution.subscribe(lambda event: take(event.data_out.mip_solution))
        highs.cbMipInterrupt.subscribe(poll)
        highs.setOptionValue("time_limit", 0.98 * task.seconds_left())
        highs.run()
        status, info = highs.getModelStatus(), highs.getInfo()
        task.note("solver_status", highs.modelStatusToString(status))
        if status.name not in ("kOptimal", "kTimeLimit", "kInterrupt"):
            raise RuntimeError(f"HiGHS answered {highs.modelStatusToString(status)!r}")
        if task.seconds_left():
            if info.primal_solution_status == _SOLUTION_EXISTS:
                take(highs.getSolution().col_value)
            _report_bound(task, info.mip_dual_bound)


def solve_with_highs(task: Task, model: Formulation) -> None:
    model.problem.solve(_Highs(task, model))


def solve_with_other(task: Task, model: Formulation, name: str) -> None:
    """Other solvers answer only at the end, so they get less time. Only a proof is a bound."""
    seconds = 0.8 * task.seconds_left()
    settings = {"msg": False, "timeLimit": seconds, "gapRel": 0, "threads": task.budget.threads}
    try:
        solver = pulp.getSolver(installed_solver(name), **settings)
    except TypeError:
        solver = pulp.getSolver(installed_solver(name), msg=False, timeLimit=math.ceil(seconds))
    left_before = task.seconds_left()
    outcome = model.problem.solve(solver)
    if isinstance(outcome, int):
        has_solution, proven = model.problem.sol_status > 0, model.problem.sol_status == 1
    else:
        has_solution, proven = outcome.has_solution, outcome.status.name == "Optimal"
    if has_solution:
        _report(task, model, lambda variable: variable.value() or 0.0)
        if proven and left_before - task.seconds_left() < 0.95 * seconds:
            _report_bound(task, model.makespan.value())
