"""Runs CP-SAT on a model while passing on its findings and watching for a stop."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

from ortools.sat.python import cp_model

from ippsbench import Task
from ippsbench.errors import TooLargeError
from ippsbench.problem.pareto import NO_LIMIT

# Presolve proves false optima on large numbers: its inclusion rules once a row passes 2**31 in sum
# (google/or-tools#5293), and its dual reasoning on larger ones still.
_LARGEST_TOTAL_FOR_PRESOLVE = 2**26


class _SolutionCallback(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
    def __init__(self, on_solution: Callable[[list[int]], None]) -> None:
        super().__init__()
        self._on_solution = on_solution

    def on_solution_callback(self) -> None:
        self._on_solution(list(self.response_proto.solution))


def new_solver(task: Task, horizon: int) -> Any:
    """`horizon` is that of the model's domains, which a late starting schedule widens."""
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = task.budget.threads
    solver.parameters.random_seed = task.seed % 2**31
    # Otherwise CP-SAT swallows Ctrl-C and removes Python's handler.
    solver.parameters.catch_sigint_signal = False
    graph = task.instance.graph
    times = (time for node in range(graph.size) for _, _, time in graph.modes(node))
    total = max(horizon, graph.horizon(), sum(times))
    heaviest = max(1, *(max(objective.weights) for objective in task.goals))
    if total * heaviest > _LARGEST_TOTAL_FOR_PRESOLVE:
        solver.parameters.cp_model_presolve = False
        # Neighbourhood search presolves its own models whatever that says.
        solver.parameters.presolve_inclusion_work_limit = 0
        solver.parameters.keep_all_feasible_solutions_in_presolve = True
        # On such numbers this too cuts off optima, where one of several precedences must hold.
        solver.parameters.auto_detect_greater_than_at_least_one_of = False
    return solver


def drive(
    solver: Any,
    model: Any,
    task: Task,
    on_solution: Callable[[list[int]], None],
    take_bound: Callable[[int], None] | None = None,
) -> None:
    """A model with its own `take_bound` may be infeasible, which gives the bound NO_LIMIT."""

    def on_bound(bound: float) -> None:
        if math.isfinite(bound):
            (take_bound or task.report_bound)(max(0, math.ceil(bound - 1e-6)))

    solver.best_bound_callback = on_bound
    # A moment is kept back, because a bound that comes after the limit does not count.
    solver.parameters.max_time_in_seconds = max(0.0, task.seconds_left() - 0.01)
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(solver.solve, model, _SolutionCallback(on_solution))
        try:
            while not wait([running], timeout=0.01).done:
                if task.should_stop():
                    solver.stop_search()
        finally:
            solver.stop_search()
    status = running.result()
    if status == cp_model.MODEL_INVALID and _is_overflow(
        model.validate() or solver.solution_info()
    ):
        raise TooLargeError("its times are too large for CP-SAT's 64 bits; use a coarser unit")
    if status == cp_model.INFEASIBLE and take_bound:
        return take_bound(NO_LIMIT)
    if status in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):
        raise RuntimeError(f"CP-SAT answered {solver.status_name(status)} {model.validate()}")
    # With no solution the response's numbers are zeros, not findings.
    if status != cp_model.UNKNOWN:
        on_bound(solver.best_objective_bound)


def _is_overflow(complaint: str) -> bool:
    return any(sign in complaint.lower() for sign in ("overflow", "int64", "too large"))
