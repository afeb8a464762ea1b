"""Runs a formulation on HiGHS, and finds out what really happened.

PuLP 3 calls a run that hit its limit "Optimal", so its status is never trusted.
"""

from typing import Any

import highspy
import numpy as np
import pulp

from ippsbench import Task

from .formulation import Formulation

_SOLUTION_EXISTS = 2


class _Highs(pulp.HiGHS):  # type: ignore[misc]
    def __init__(self, task: Task, model: Formulation) -> None:
        super().__init__(msg=False, gapRel=0, threads=task.budget.threads)
        self.task, self.model = task, model

    def callSolver(self, lp: Any) -> None:
        task, highs = self.task, lp.solverModel
        # HiGHS keeps the first thread count of a process unless its scheduler is reset.
        highspy.Highs.resetGlobalScheduler(True)
        highs.setOptionValue("random_seed", task.seed % 2**31)
        # Up to three binaries relax one row, and together they must not let a tick slip.
        largest = self.model.largest_coefficient
        highs.setOptionValue("mip_feasibility_tolerance", min(1e-6, 0.1 / (largest + 1)))
        if not self.model.is_rounded:
            highs.setOptionValue("mip_abs_gap", 0.5)
            # On such a model, the presolve after a restart has cut off the optimum.
            highs.setOptionValue("mip_allow_restart", False)
            if not self.model.objective.kind.on_jobs:
                # Presolve would find out that a load is whole.
                highs.setOptionValue("presolve", "off")
        column = {variable.name: index for index, variable in enumerate(lp.variables())}
        if task.best is not None:
            known = self.model.values_for(self.model.graph.placements(task.best))
            values = {column[v.name]: value for v, value in known if v.name in column}
            indices = np.array(list(values), np.int32)
            highs.setSolution(len(values), indices, np.array(list(values.values()), float))

        def take(solution: Any) -> None:
            self.model.report(task, lambda v: solution[column[v.name]])

        def poll(event: Any) -> None:
            self.model.report_bound(task, event.data_out.mip_dual_bound)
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
            self.model.report_bound(task, info.mip_dual_bound)


def solve_with_highs(task: Task, model: Formulation) -> None:
    model.problem.solve(_Highs(task, model))
