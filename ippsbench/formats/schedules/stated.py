"""A schedule as a file states it, before it is judged."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ippsbench.problem.schedule import Schedule
from ippsbench.problem.units import Time, decimal_places, to_ticks

SCHEDULE_VERSION, FRONT_VERSION = 2, 1


class Row(NamedTuple):
    job: str
    operation: str
    machine: str
    start: Time
    end: Time
    plan: str | None = None
    unique_name: str | None = None
    """The operation's own name, where its label and plan do not tell it from another."""


@dataclass(frozen=True)
class StatedSchedule:
    """A schedule in the user's unit, with the makespan that its file claims, if any."""

    rows: list[Row]
    makespan: Time | None = None
    values: Mapping[str, Time] = field(default_factory=dict)
    """What it claims for other objectives."""

    def decimals(self) -> int:
        return max((decimal_places(time) for row in self.rows for time in row[3:5]), default=0)

    def in_ticks(self, decimals: int) -> Schedule:
        return Schedule(
            (*row[:3], to_ticks(row.start, decimals), to_ticks(row.end, decimals))
            for row in self.rows
        )
