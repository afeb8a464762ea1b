"""Breaks: an operation pauses for its machine's and its worker's, and a set-up for the former."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ippsbench import limits
from ippsbench.errors import InputError, quoted
from ippsbench.problem.operation import stated_modes
from ippsbench.problem.rules.calendars import Absences, Calendar, calendar_of
from ippsbench.problem.rules.downtime import checked_windows
from ippsbench.problem.rules.fields import RuleField
from ippsbench.problem.rules.rule import CanonicalOrder, Rule
from ippsbench.problem.rules.setups import SetupRule
from ippsbench.problem.units import to_text
from ippsbench.problem.values import checked_ticks

if TYPE_CHECKING:
    from ippsbench.problem.instance import Instance

_ByResource = Mapping[str, Sequence[tuple[int, int]]]


@dataclass(frozen=True, kw_only=True)
class BreakData:
    breaks: _ByResource = field(default_factory=dict, hash=False)
    repeating_breaks: _ByResource = field(default_factory=dict, hash=False)
    break_period: int = 0


def _checked_period(value: object) -> int:
    return checked_ticks(value, "the period")


class Calendars:
    """An instance's calendars, by the names of a machine and a worker."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._known: dict[tuple[str, str | None, bool, bool], Calendar] = {}

    def absences(self, name: str | None) -> Absences:
        shop = self._instance
        fields = shop.breaks, shop.repeating_breaks, shop.downtime
        return Absences(*(tuple(own.get(name or "", ())) for own in fields))

    def of(
        self, machine: str, worker: str | None = None, pauses: bool = True, downtime: bool = True
    ) -> Calendar:
        """Without `downtime`, and without a worker, it is the calendar that set-ups follow."""
        if (key := (machine, worker, pauses, downtime)) not in self._known:
            absences = self.absences(machine).joined(self.absences(worker))
            absences = absences if downtime else absences._replace(downtime=())
            self._known[key] = calendar_of(absences, self._instance.break_period, pauses)
        return self._known[key]


def misfit(calendar: Calendar, machine: str, worker: str | None, time: int, decimals: int) -> str:
    """Why an operation that is longer than the calendar's `longest_run` cannot be planned."""
    where = f"machine {quoted(machine)}" + (f" with worker {quoted(worker)}" if worker else "")
    if not calendar.longest_run:
        return f"can run on {where}, where the repeating breaks leave no working time"
    return (
        f"may not pause and takes {to_text(time, decimals)} on {where}, but the longest stretch "
        f"between the repeating breaks there is {to_text(calendar.longest_run, decimals)}"
    )


class BreakRule(Rule):
    name = "breaks"
    fields = (
        RuleField("breaks", ("resource",), "windows", checked_windows),
        RuleField("repeating_breaks", ("resource",), "windows", checked_windows),
        RuleField("break_period", (), "time", _checked_period),
    )
    json_version = 3
    allows_zero_times = False

    def is_stated(self, instance: Instance) -> bool:
        operations = (op for job in instance.jobs for op in job.operations)
        return self.is_in(instance) or not all(op.pauses for op in operations)

    def validate(self, values: dict[str, Any]) -> None:
        if not values["repeating_breaks"]:
            values["break_period"] = 0
        elif not values["break_period"]:
            raise InputError("repeating_breaks needs a break_period, after which they come again")

    def require_fit(self, instance: Instance) -> None:
        """Whatever is done first, everything else must still find its time."""
        if not instance.break_period:
            return
        calendars, longest = Calendars(instance), dict[tuple[str, str | None, bool], int]()
        for job in instance.jobs:
            for operation in job.operations:
                for machine, worker, time in stated_modes(operation):
                    if time <= longest.get(key := (machine, worker, operation.pauses), 0):
                        continue
                    longest[key], calendar = time, calendars.of(*key)
                    if time > calendar.longest_run:
                        cause = misfit(calendar, machine, worker, time, instance.decimals)
                        raise InputError(
                            f"operation {quoted(operation.name)} of job {quoted(job.name)} {cause}"
                        )
        setup, periods = SetupRule().longest_gap(instance), 0
        for key, time in longest.items():
            if (calendar := calendars.of(*key)).period:
                periods = max(periods, 4 + (time + setup) // calendar.work_per_period)
        limits.require_within(periods, limits.PERIODS, "periods of breaks for one operation")
        waits = periods * instance.break_period * sum(len(j.operations) for j in instance.jobs)
        limits.require_within(waits, limits.TOTAL_TIME, "ticks of total time")

    def latest_date(self, instance: Instance) -> int:
        windows = *instance.breaks.values(), *instance.repeating_breaks.values()
        return max((own[-1][1] for own in windows), default=0)

    def fingerprint(self, instance: Instance, order: CanonicalOrder) -> dict[str, list[Any]]:
        if not self.is_in(instance):
            return {}
        rules = instance.graph.rules
        return {
            "breaks": [
                instance.break_period,
                [rules.breaks[machine] for machine in order.machines],
                [rules.worker_breaks[worker] for worker in order.workers],
                [place for place, node in enumerate(order.nodes) if not rules.pauses[node]],
            ]
        }
