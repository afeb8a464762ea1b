"""The outcome of one run."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from ippsbench.formats.schedule_output import SCHEDULE_HEADER, schedule_rows
from ippsbench.problem.instance import Instance
from ippsbench.problem.schedule import Schedule

Status = Literal[
    "optimal", "feasible", "no_solution", "too_large", "invalid", "error", "interrupted"
]
FAILED: tuple[Status, ...] = ("invalid", "error")
UNIMPROVED = "unimproved"
"""The note on a run that neither bettered its starting schedule nor proved it optimal."""
# How a worker, a program, a shell or Python's subprocess says that SIGTERM, SIGINT or SIGHUP came.
_TERMINATION = re.compile(
    r"ended by signal (1|2|15)\b|ended with status (-1|-2|-15|129|130|143)\b|SIG(TERM|INT|HUP)\b"
)


def was_terminated(status: str | None, reason: str | None) -> bool:
    """Whether a run failed by being told to end, which says nothing about its method."""
    return status == "error" and bool(_TERMINATION.search(reason or ""))


@dataclass(frozen=True, kw_only=True)
class Result:
    """Makespan, bounds and trace are in the user's unit; the schedule is in ticks.

    `method_bound` is what the method proved itself; `lower_bound` also counts the simple bounds.
    """

    instance: Instance = field(repr=False)
    method: str
    seed: int
    status: Status
    makespan: float | None = None
    lower_bound: float | None = None
    method_bound: float | None = None
    seconds: float | None = None
    evaluations: int | None = None
    reason: str | None = None
    trace: Sequence[tuple[float, float]] = field(default=(), repr=False)
    schedule: Schedule | None = field(default=None, repr=False)
    parameters: Mapping[str, Any] = field(default_factory=dict, repr=False)
    notes: Mapping[str, str] = field(default_factory=dict)

    def to_dict(self) -> dict[str, Any]:
        """What `solve --json` prints."""
        return {
            **SCHEDULE_HEADER,
            "instance": self.instance.name,
            "method": self.method,
            "seed": self.seed,
            "status": self.status,
            "makespan": self.makespan,
            "lower_bound": self.lower_bound,
            "method_bound": self.method_bound,
            "seconds": self.seconds,
            "evaluations": self.evaluations,
            "reason": self.reason,
            "parameters": dict(self.parameters),
            "notes": dict(self.notes),
            "trace": [list(point) for point in self.trace],
            "schedule": self.schedule and schedule_rows(self.instance, self.schedule),
        }
