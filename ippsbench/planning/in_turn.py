"""Minimises a second objective in the time that the first leaves, without worsening the first."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from ippsbench.errors import InputError
from ippsbench.problem.instance import Instance
from ippsbench.problem.objectives import Objective, evaluate
from ippsbench.problem.schedule import Schedule
from ippsbench.records.result import FAILED, Result

SECOND_METHOD = "hybrid"
# Unless the first objective is proven sooner, the second gets this share of the time.
_SECOND_SHARE = 0.25


class Turn(NamedTuple):
    """One run. With `holds_first` it is for two objectives, and is made by SECOND_METHOD."""

    instance: Instance
    objective: str
    seconds: float
    start: Schedule | None
    holds_first: bool = False


Solver = Callable[[Turn], Result]


def require_second(instance: Instance, objective: str, then: str | None) -> None:
    if then is not None:
        Objective(instance, then)
        if then == objective or "," in objective:
            raise InputError(f"{then} must follow one other objective, not {objective}")


def solve_in_turn(solver: Solver, turn: Turn, then: str | None) -> Result:
    """The status and the bound are those of the first objective."""
    if then is None:
        return solver(turn)
    first = solver(turn._replace(seconds=(1 - _SECOND_SHARE) * turn.seconds))
    if first.schedule is None or first.status not in ("optimal", "feasible"):
        return first
    left = max(turn.seconds - (first.seconds or 0), _SECOND_SHARE * turn.seconds)
    second = solver(Turn(turn.instance, f"{turn.objective},{then}", left, first.schedule, True))
    if second.status in FAILED or not second.front:
        remark = f"{then} was not improved: {second.reason or second.status}"
        return replace(first, notes={**first.notes, "then": remark})
    (value, _), schedule = min(second.front, key=lambda point: point.values)
    seconds, is_proven = (first.seconds or 0) + (second.seconds or 0), second.status == "optimal"
    status = "optimal" if is_proven or value == first.lower_bound else first.status
    return replace(
        first,
        status="interrupted" if second.status == "interrupted" else status,
        value=value,
        makespan=evaluate(turn.instance, schedule)["makespan"],
        lower_bound=value if is_proven else first.lower_bound,
        seconds=seconds,
        trace=[*first.trace, *[(seconds, value)] * (value != first.value)],
        schedule=schedule,
        notes={**first.notes, "then": f"{then}, {'' if is_proven else 'not '}proven best"},
    )
