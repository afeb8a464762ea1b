"""One model of several objectives, which is solved within one box after another."""

from copy import copy
from typing import Any

from ippsbench import Schedule, Task
from ippsbench.problem.objectives import Objective
from ippsbench.problem.pareto import Values, with_limit
from ippsbench.problem.timeline import in_order_of

from ..windows import Windows
from .constraints import ASSIGNMENT
from .driver import drive, new_solver
from .objective import loads_fit_in_makespan, value_covers_job_ends, value_covers_loads
from .solve import build_model
from .strategies import configure, configure_for_box
from .variables import Decisions, Timing


class BoxedModel:
    """Without `is_timed` it is the assignment relaxation, whose schedules may miss the box."""

    def __init__(self, task: Task, windows: Windows, is_timed: bool) -> None:
        graph, makespan = task.instance.graph, Objective(task.instance)
        self._x: Decisions
        if is_timed:
            self._x = build_model(graph, makespan, windows, None)
        else:
            self._x = Decisions(graph, makespan, windows)
            for constrain in (*ASSIGNMENT, loads_fit_in_makespan):
                constrain(self._x)
        self._ceilings = [objective.ceiling(windows.horizon) for objective in task.goals]
        self._values = list(map(self._value_of, task.goals, self._ceilings))

    def _value_of(self, objective: Objective, ceiling: int) -> Any:
        if objective.is_makespan:
            return self._x.value
        view: Any = copy(self._x)
        view.objective, view.value = (
            objective,
            self._x.model.new_int_var(0, ceiling, objective.name),
        )
        if not objective.kind.on_jobs:
            value_covers_loads(view)
        elif isinstance(view, Timing):
            value_covers_job_ends(view)
        return view.value

    def minimise(self, task: Task, box: Values, index: int, hint: Schedule | None) -> None:
        """Report what is found and proven in the box."""
        x = self._x
        if not self._confine(task, box):
            return task.report_bound(box)
        x.model.minimize(self._values[index])
        x.model.clear_hints()
        if hint is not None:
            x.hint(x.graph.placements(hint))
            for objective, variable in zip(task.goals, self._values, strict=True):
                if not objective.is_makespan:
                    x.model.add_hint(variable, objective.value(hint))

        def take_bound(bound: int) -> None:
            task.report_bound(with_limit(box, index, min(bound, box[index])))

        solver = new_solver(task, x.windows.horizon)
        if isinstance(x, Timing):
            configure_for_box(solver.parameters)
        else:
            configure(solver.parameters, "relaxation")
        drive(solver, x.model, task, lambda values: task.report(self._schedule(values)), take_bound)

    def _confine(self, task: Task, box: Values) -> bool:
        """False if that leaves an objective no value."""
        for index, variable in enumerate(self._values):
            least = task.frontier.least(box, index)
            most = min(box[index] - 1, self._ceilings[index])
            if least > most:
                return False
            domain = self._x.model.proto.variables[variable.index].domain
            domain[0], domain[1] = least, most
        return True

    def _schedule(self, values: list[int]) -> Schedule:
        x = self._x
        if isinstance(x, Timing):
            return x.graph.schedule(x.placements_in(values))
        return x.graph.schedule(
            in_order_of(x.graph, dict(x.machines_in(values)), [*x.windows.earliest])
        )
