"""Gives CP-SAT a part of a task. It is found as any other method would find it."""

from collections.abc import Callable

from ippsbench import Task
from ippsbench.errors import TooLargeError
from ippsbench.methods.parameters import build_parameters
from ippsbench.methods.registry import find_method


def warm_up_cpsat(rules: frozenset[str], objective_name: str) -> None:
    cpsat = find_method("cpsat")
    cpsat.get_ready(build_parameters(cpsat, {}), rules, objective_name)


def give_cpsat_a_turn(
    task: Task,
    seconds: float,
    threads: int,
    strategy: str = "staged",
    until: Callable[[], bool] | None = None,
) -> bool:
    """Return False if the model is too large for it, so that further turns are in vain."""
    cpsat = find_method("cpsat")
    parameters = build_parameters(cpsat, {"strategy": strategy})
    try:
        cpsat.run(task.part(seconds, threads, parameters, until))
    except TooLargeError as error:
        task.note("cpsat", error)
        return False
    return True
