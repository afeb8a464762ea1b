"""A result with all that is needed to trust and repeat it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ippsbench.methods.interface import Budget
from ippsbench.problem.objectives import is_front
from ippsbench.records.result import Result

# The parts of a study. Main and imported runs are ranked; the others are the paper's side studies.
MAIN, IMPORTED = "main", "imported"
PARAMETERS, ABLATION, INTEGRATION = "parameters", "ablation", "integration"
# What is added to an instance's name when its plans, or its machines too, are fixed first.
FIXED_PLANS, FIXED_MACHINES = "-fixed", "-fixed-machines"
# The parameters that the ablation switches off, and that reports pair its runs by.
NO_MEMORIES = {"chromosomal_memory": False, "operational_memory": False}
SWITCHES = (*NO_MEMORIES, "seeding", "active_decoding")


@dataclass(frozen=True)
class Record:
    result: Result
    solver: str
    budget: Budget | None
    """None for a schedule that was computed elsewhere."""
    cpu_seconds: float | None = None
    peak_memory_mb: float | None = None
    environment: Mapping[str, Any] = field(default_factory=dict)
    given_parameters: Mapping[str, Any] = field(default_factory=dict)
    kind: str | None = None

    def fields(self) -> dict[str, Any]:
        """What is stored beside the schedule and the trace."""
        result, budget = self.result, self.budget
        front = {"front": [point.values for point in result.front]}
        return (front if is_front(result.objective) else {}) | {
            "seed": result.seed,
            "status": result.status,
            "objective": result.objective,
            "value": result.value,
            "makespan": result.makespan,
            "lower_bound": result.lower_bound,
            "seconds": result.seconds,
            "evaluations": result.evaluations,
            "method_bound": result.method_bound,
            "time_to_best": result.trace[-1][0] if result.trace else None,
            "cpu_seconds": self.cpu_seconds,
            "peak_memory_mb": self.peak_memory_mb,
            "time_limit": budget and budget.seconds,
            "threads": budget and budget.threads,
            "evaluation_limit": budget and budget.evaluations,
            "solver": self.solver,
            "kind": self.kind,
            "reason": result.reason,
            "parameters": dict(result.parameters),
            "given_parameters": dict(self.given_parameters),
            "notes": dict(result.notes),
        }
