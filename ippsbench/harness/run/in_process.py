"""A method as a solver that runs in the caller's process."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from ippsbench.harness.run.execute import execute
from ippsbench.methods.interface import Budget, Method, Rows, Task
from ippsbench.methods.lazy import get_ready
from ippsbench.methods.parameters import build_parameters
from ippsbench.methods.registry import as_method, find_method, name_of
from ippsbench.planning.in_turn import SECOND_METHOD, Solver, Turn
from ippsbench.records.result import Result


def solver_in_process(
    method: str | Method | Callable[[Task], Rows | None],
    parameters: Mapping[str, object],
    budget: Budget,
    seed: int,
) -> tuple[Solver, str]:
    """With the method's name."""
    found = find_method(method) if isinstance(method, str) else as_method(method)
    settings = build_parameters(found, parameters)
    name = method if isinstance(method, str) else name_of(found)

    def solver(turn: Turn) -> Result:
        instance, objective, seconds, start, holds_first = turn
        own = find_method(SECOND_METHOD) if holds_first else found
        chosen = build_parameters(own, {}) if holds_first else settings
        get_ready(own, chosen, instance, objective)
        limit = replace(budget, seconds=seconds)
        score = execute(instance, own, chosen, limit, seed, start, None, objective, holds_first)
        return score.result(instance, name, seed)

    return solver, name
