"""A schedule as a file states it, before it is judged."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ippsbench.problem.instance import Instance
from ippsbench.problem.schedule import Entry, Schedule
from ippsbench.problem.units import Time, decimal_places, to_ticks

SCHEDULE_VERSION, FRONT_VERSION = 3, 2
MOMENTS, DATE_COLUMNS = ("start", "end", "departure"), ("starts_at", "ends_at")


class Row(NamedTuple):
    job: str
    operation: str
    machine: str
    start: Time
    end: Time
    plan: str | None = None
    unique_name: str | None = None
    """The operation's own name, where its label and plan do not tell it from another."""
    worker: str | None = None
    vehicle: str | None = None
    departure: Time | None = None


def extra_columns(instance: Instance) -> tuple[str, ...]:
    """Those that a schedule of this instance has for its workers and vehicles."""
    rules = instance.rules
    return ("worker",) * ("workers" in rules) + ("vehicle", "departure") * ("vehicles" in rules)


@dataclass(frozen=True)
class StatedSchedule:
    """A schedule in the user's unit, with the makespan that its file claims, if any."""

    rows: list[Row]
    makespan: Time | None = None
    values: Mapping[str, Time] = field(default_factory=dict)
    """What it claims for other objectives."""

    def decimals(self) -> int:
        times = (time for row in self.rows for time in (*row[3:5], row.departure or 0))
        return max(map(decimal_places, times), default=0)

    def in_ticks(self, decimals: int) -> Schedule:
        return Schedule(
            Entry(
                *row[:3],
                to_ticks(row.start, decimals),
                to_ticks(row.end, decimals),
                row.worker,
                row.vehicle,
                None if row.departure is None else to_ticks(row.departure, decimals),
            )
            for row in self.rows
        )
