"""Exact methods against heuristics for integrated process planning and scheduling.

The names in `__all__` are the public interface. Everything else may change.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

from ippsbench.api import (
    load,
    load_schedule,
    plot_gantt,
    plot_job,
    read_results,
    replan,
    run,
    save,
    save_schedule,
    solve,
)
from ippsbench.checker import Violation, check
from ippsbench.critical import critical_path
from ippsbench.decoder import Decoder
from ippsbench.errors import InputError
from ippsbench.methods.interface import Budget, Method, Task, supports
from ippsbench.policies.refereeing import policy_method
from ippsbench.problem.generate import Recipe, generate
from ippsbench.problem.instance import Instance, Job, Operation
from ippsbench.problem.objectives import evaluate
from ippsbench.problem.schedule import Entry, Schedule
from ippsbench.records.result import Result

if TYPE_CHECKING:
    from ippsbench.policies.environment import Environment
    from ippsbench.policies.vector import VectorEnvironment

__all__ = [
    "Budget",
    "Decoder",
    "Entry",
    "Environment",
    "InputError",
    "Instance",
    "Job",
    "Method",
    "Operation",
    "Recipe",
    "Result",
    "Schedule",
    "Task",
    "VectorEnvironment",
    "Violation",
    "check",
    "critical_path",
    "evaluate",
    "generate",
    "load",
    "load_schedule",
    "plot_gantt",
    "plot_job",
    "policy_method",
    "read_results",
    "replan",
    "run",
    "save",
    "save_schedule",
    "solve",
    "supports",
]
_NEED_GYMNASIUM = {"Environment": "environment", "VectorEnvironment": "vector"}


class _WithoutGymnasium:
    """Fails only when it is used, so that `from ippsbench import *` needs no extra."""

    def __init__(self, *arguments: object, **keywords: object) -> None:
        raise InputError("an environment needs an optional extra: pip install '.[gymnasium]'")


if not TYPE_CHECKING:

    def __getattr__(name: str) -> type:
        if name not in _NEED_GYMNASIUM:
            raise AttributeError(f"module 'ippsbench' has no attribute {name!r}")
        if not find_spec("gymnasium"):
            return _WithoutGymnasium
        return getattr(import_module(f"ippsbench.policies.{_NEED_GYMNASIUM[name]}"), name)
