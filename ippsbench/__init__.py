"""Exact methods against heuristics for integrated process planning and scheduling.

The names in `__all__` are the public interface. Everything else may change.
"""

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
from ippsbench.decoder import Decoder
from ippsbench.errors import InputError
from ippsbench.methods.interface import Budget, Method, Task, supports
from ippsbench.problem.instance import Instance, Job, Operation
from ippsbench.problem.objectives import evaluate
from ippsbench.problem.schedule import Entry, Schedule
from ippsbench.records.result import Result

__all__ = [
    "Budget",
    "Decoder",
    "Entry",
    "InputError",
    "Instance",
    "Job",
    "Method",
    "Operation",
    "Result",
    "Schedule",
    "Task",
    "Violation",
    "check",
    "evaluate",
    "load",
    "load_schedule",
    "plot_gantt",
    "plot_job",
    "read_results",
    "replan",
    "run",
    "save",
    "save_schedule",
    "solve",
    "supports",
]
