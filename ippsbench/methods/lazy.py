"""Lets a method be listed, and its parameters checked, without importing its solver."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

from ippsbench.methods.interface import ALL, Method
from ippsbench.problem.objectives import MAKESPAN


def lazy(module: str, function: str) -> Callable[..., Any]:
    def call(*arguments: Any) -> Any:
        return getattr(import_module(module), function)(*arguments)

    return call


def built_in(module: str, run: str, summary: str, **traits: Any) -> Method:
    """For every rule and objective. The module has `warm_up(parameters, rules, objective)`."""
    warm_up = lazy(module, "warm_up")
    return Method(
        lazy(module, run),
        summary=summary,
        warm_up=lambda parameters: warm_up(parameters, frozenset(), MAKESPAN),
        warm_up_for=warm_up,
        objectives=ALL,
        rules=ALL,
        **traits,
    )
