"""Lets a method be listed, and its parameters checked, without importing its solver."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from ippsbench.methods.interface import ALL, Method, Task
from ippsbench.problem.instance import Instance
from ippsbench.problem.objectives import MAKESPAN, is_front


def lazy(module: str, function: str) -> Callable[..., Any]:
    def call(*arguments: Any) -> Any:
        return getattr(import_module(module), function)(*arguments)

    return call


@dataclass(frozen=True)
class _LazyRun:
    module: str
    function: str
    for_fronts: str
    stand_in: str
    is_sized: bool

    def __call__(self, task: Task) -> Any:
        module = self.for_fronts if self.for_fronts and task.goals[1:] else self.module
        return lazy(module, self.function)(task)


def modules_behind(method: Method) -> list[str]:
    """The modules that a built-in method imports when it runs."""
    run = method.run
    return [*filter(None, [run.module, run.for_fronts])] if isinstance(run, _LazyRun) else []


def stand_in_for(method: Method) -> str:
    """The method that may try for a proof while this one is being compiled, or no name."""
    return method.run.stand_in if isinstance(method.run, _LazyRun) else ""


def warm_up_size(method: Method, instance: Instance, objective: str) -> int | None:
    """The instance's operations and dummies, if the method compiles less for a small shop."""
    is_sized = isinstance(method.run, _LazyRun) and method.run.is_sized and not is_front(objective)
    return sum(len(job.operations) for job in instance.jobs) if is_sized else None


def loads_for_each_run(method: Method) -> bool:
    """Whether its warm-up makes something that a later run in the process would not find."""
    return bool(getattr(method.run, "loads_for_each_run", False))


def get_ready(method: Method, parameters: Any, instance: Instance, objective: str) -> None:
    """As `Method.get_ready`, which knows no size and so prepares for any."""
    if size := warm_up_size(method, instance, objective):
        lazy(modules_behind(method)[0], "warm_up")(parameters, instance.rules, objective, size)
    else:
        method.get_ready(parameters, instance.rules, objective)


def built_in(
    module: str,
    run: str,
    summary: str,
    for_fronts: str = "",
    stand_in: str = "",
    is_sized: bool = False,
    **traits: Any,
) -> Method:
    """For every rule and objective. The module has `warm_up(parameters, rules, objective)`.

    `for_fronts` is the module, with the same two functions, that takes runs for a front.
    `stand_in` names an exact method that needs no compiling. With `is_sized`, `warm_up` may be
    given the most nodes that the shop can have, as a fourth argument.
    """

    def warm_up(parameters: Any, rules: frozenset[str], objective: str) -> None:
        lazy(for_fronts if is_front(objective) else module, "warm_up")(parameters, rules, objective)

    return Method(
        _LazyRun(module, run, for_fronts, stand_in, is_sized),
        summary=summary,
        warm_up=lambda parameters: warm_up(parameters, frozenset(), MAKESPAN),
        warm_up_for=warm_up,
        objectives=ALL,
        rules=ALL,
        fronts=bool(for_fronts),
        **traits,
    )
