"""The outcome of one run."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from ippsbench.formats.schedules.writing import front_header, schedule_header, schedule_rows
from ippsbench.problem.instance import Instance
from ippsbench.problem.objectives import MAKESPAN, deliveries, evaluate, is_front, names_in
from ippsbench.problem.schedule import Schedule
from ippsbench.problem.units import to_user

Status = Literal[
    "optimal",
    "feasible",
    "no_solution",
    "too_large",
    "invalid",
    "error",
    "interrupted",
    "unsupported",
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


class Point(NamedTuple):
    """Of a front. The values are in the user's unit, in the order of the objectives."""

    values: tuple[float, ...]
    schedule: Schedule


@dataclass(frozen=True, kw_only=True)
class Result:
    """The outcome of one run, as `solve` returns it.

    Values and bounds are in your unit, while the schedule's times are in ticks (see `Entry`).
    Whatever is unknown is None. A run for several objectives has a `front` in place of a value,
    bounds, a trace and a schedule.

    Attributes:
        instance: The instance that was solved.
        method: The method's name.
        seed: The seed of the method's random choices.
        status: "optimal" if the schedule is proven best, or the front complete; "feasible" if it
            is valid but not proven best; "no_solution" if none was found in time; "too_large" if
            the method cannot hold the instance; "unsupported" if it does not handle the
            instance's rules or the objective; "invalid" if it reported a faulty schedule or a
            false bound; "error" if it failed; or "interrupted".
        objective: The name of what was minimised. For a front, the names joined by commas.
        value: The schedule's value under that objective.
        makespan: The schedule's makespan, whatever the objective.
        lower_bound: A value that no schedule can beat. It is the higher of `method_bound` and the
            simple bounds that ippsbench computes for every run.
        method_bound: The lower bound that the method itself reported.
        seconds: The wall time of the run. Building a model counts; imports and compilation do not.
        evaluations: How many candidate schedules or moves the method evaluated, if it counts them.
        reason: Why the run failed or was cut off.
        trace: A pair (seconds, value) for each improvement, in order of time.
        schedule: The best schedule of the run that passed the checker.
        parameters: The method's settings by name, with the defaults that it declares.
        notes: Remarks on the run by name, such as "seeded_by" for the source of its first schedule.
        front: The schedules that no other schedule of the run matches or beats in every objective.
            Each is a pair (values, schedule), with the values in the order of the objectives.
        changes: After `replan`, what moved and which jobs are new, cancelled or newly late.

    Example:
        >>> import ippsbench as ib
        >>> result = ib.solve(ib.load("prob1-1"), "cpsat", time_limit=60)
        >>> result.status, result.objective, result.value, len(result.schedule.entries)
        ('optimal', 'makespan', 14, 13)
    """

    instance: Instance = field(repr=False)
    method: str
    seed: int
    status: Status
    objective: str = MAKESPAN
    value: float | None = None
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
    front: Sequence[Point] = field(default=(), repr=False)
    changes: Mapping[str, Any] | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if self.objective == MAKESPAN:
            object.__setattr__(self, "value", self.makespan)

    def to_dict(self) -> dict[str, Any]:
        """Give the result as the object that `solve --json` or `front --json` prints.

        Returns:
            A dict with the keys that docs/commands.md lists. Its schedule is in your unit too.

        Example:
            >>> import ippsbench as ib
            >>> printed = ib.solve(ib.load("prob1-1"), "greedy").to_dict()
            >>> printed["instance"], list(printed["schedule"][0])
            ('prob1-1', ['job', 'operation', 'machine', 'start', 'end'])
        """
        if is_front(self.objective):
            return self._front_dict()
        return {
            **schedule_header(self.instance, self.objective),
            "instance": self.instance.name,
            "method": self.method,
            "seed": self.seed,
            "status": self.status,
            "objective": self.objective,
            "value": self.value,
            "makespan": self.makespan,
            "lower_bound": self.lower_bound,
            "method_bound": self.method_bound,
            "seconds": self.seconds,
            "evaluations": self.evaluations,
            "reason": self.reason,
            "parameters": dict(self.parameters),
            "notes": dict(self.notes),
            "values": self.schedule and evaluate(self.instance, self.schedule),
            "lateness": self.schedule and _lateness(self.instance, self.schedule),
            **({} if self.changes is None else {"changes": dict(self.changes)}),
            "trace": [list(point) for point in self.trace],
            "schedule": self.schedule and schedule_rows(self.instance, self.schedule),
        }

    def _front_dict(self) -> dict[str, Any]:
        return {
            **front_header(self.instance),
            "instance": self.instance.name,
            **{key: getattr(self, key) for key in ("method", "seed", "status", "reason")},
            "objectives": names_in(self.objective),
            "complete": self.status == "optimal",
            "seconds": self.seconds,
            "evaluations": self.evaluations,
            "parameters": dict(self.parameters),
            "notes": dict(self.notes),
            "points": [
                {"values": list(values), "schedule": schedule_rows(self.instance, schedule)}
                for values, schedule in self.front
            ],
        }


def _lateness(instance: Instance, schedule: Schedule) -> dict[str, float]:
    return {d.job: to_user(d.lateness, instance.decimals) for d in deliveries(instance, schedule)}
