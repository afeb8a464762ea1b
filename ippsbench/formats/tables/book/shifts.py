"""Turns shifts and holidays into breaks, which repeat every week after the last single date."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from functools import cache
from typing import Any, NamedTuple

from ippsbench.errors import InputError, located, quoted, unknown, warn
from ippsbench.formats.dating import HOW_TO_BEGIN, DateReader, with_clock
from ippsbench.formats.tables.book.sheets import SideTable, names_listed
from ippsbench.formats.text.dates import parse_time_of_day
from ippsbench.problem.clock import Clock
from ippsbench.problem.instance import Instance, Job, Operation, clock_of
from ippsbench.problem.operation import stated_modes, with_options
from ippsbench.problem.rules.breaks import misfit
from ippsbench.problem.rules.calendars import Absences, Calendar, calendar_of
from ippsbench.problem.rules.downtime import joined_windows

_DAY, _WEEK, _NOW = timedelta(days=1), timedelta(days=7), timedelta(0)
# What has shifts only on single dates is closed for this long after them.
_CLOSED_FOR = timedelta(days=3650)
_DAY_NAMES = (
    "monday montag lundi lunes",
    "tuesday dienstag mardi martes",
    "wednesday mittwoch mercredi miercoles",
    "thursday donnerstag jeudi jueves",
    "friday freitag vendredi viernes",
    "saturday samstag samedi sabado",
    "sunday sonntag dimanche",
)
_DAY_SETS = {"daily": range(7), "all": range(7), "every day": range(7), "weekdays": range(5)}
_DAY_SETS |= {"weekend": range(5, 7), "weekends": range(5, 7)}
Spans = list[tuple[timedelta, timedelta]]


class Shift(NamedTuple):
    weekdays: frozenset[int]
    day: date | None
    opens: timedelta
    closes: timedelta
    """From the midnight before it opens."""


def _weekday(word: str) -> int:
    found = [
        number
        for number, names in enumerate(_DAY_NAMES)
        if len(word) > 1
        and any(name.startswith(word) for name in names.split()[: len(word) * 2 - 2])
    ]
    if len(found) != 1:
        raise InputError(
            f"{quoted(word)} is no day of the week; write them like Mon-Fri or Sat, Sun"
        )
    return found[0]


def _weekdays(cell: str) -> Iterator[int]:
    if (text := cell.casefold().replace(".", "")) in _DAY_SETS:
        yield from _DAY_SETS[text]
        return
    for part in re.split(r"[\s,;/|+&]+", re.sub(r" ?[-\u2013] ?| to | bis ", "-", text)):
        first, _, last = part.partition("-")
        begins, ends = _weekday(first), _weekday(last or first)
        yield from ((begins + step) % 7 for step in range((ends - begins) % 7 + 1))


def _dates(side: SideTable) -> DateReader:
    return DateReader(side.table.settings, None, side.table.column("date"))


class ShiftPlan:
    """`stated` has, by machine or worker, the place of its row and the cell that names shifts."""

    def __init__(
        self,
        shifts: SideTable | None,
        holidays: SideTable | None,
        stated: Mapping[str, tuple[str, str]],
        begin: datetime | None,
    ) -> None:
        self._shifts: dict[str, list[Shift]] = {}
        name = ""
        for place, row in shifts.rows() if shifts else ():
            with located(place):
                name = row["shift"] or name
                self._shifts.setdefault(name, []).append(self._shift(row, shifts))
        self._holidays = set()
        for place, row in holidays.rows() if holidays else ():
            with located(place):
                assert holidays is not None
                self._holidays.add(_dates(holidays).stated(row["date"]).start.date())
        self._chosen = {}
        for name, (place, cell) in stated.items() if shifts else ():
            own = self._chosen[name] = frozenset(names_listed(cell, self._shifts))
            for shift in sorted(own - self._shifts.keys()):
                raise InputError(f"{place}: {unknown('shift', shift, self._shifts)}")
        if holidays and begin is None and not shifts:
            holidays.table.warn(f"the holidays are not read; {HOW_TO_BEGIN}")
        elif self._holidays and not self._shifts:
            self._shifts[""] = [Shift(frozenset(range(7)), None, _NOW, _DAY)]
        self.has_breaks = bool(self._shifts)
        if begin is None and self._shifts:
            raise InputError(
                f"shifts need a date to start from; {HOW_TO_BEGIN}, or leave them out by "
                "putting '# ' before their sheet's name"
            )

    @staticmethod
    def _shift(row: dict[str, str], side: Any) -> Shift:
        if bool(row["days"]) == bool(row["date"]):
            raise InputError("a shift has either days, such as Mon-Fri, or a date")
        opens, closes = parse_time_of_day(row["from"]), parse_time_of_day(row["to"])
        weekdays = frozenset(_weekdays(row["days"]) if row["days"] else ())
        day = _dates(side).stated(row["date"]).start.date() if row["date"] else None
        return Shift(weekdays, day, opens, closes + _DAY * (closes <= opens))

    def _breaks(self, names: frozenset[str], begin: datetime) -> tuple[Spans, Spans]:
        """The single ones, and those of the first week that repeats."""
        shifts = [shift for name in names or self._shifts for shift in self._shifts[name]]
        dates = [*self._holidays, *(shift.day for shift in shifts if shift.day)]
        settled = max([_NOW, *(datetime.combine(day, time()) + 2 * _DAY - begin for day in dates)])
        working = []
        for number in range(-1, (settled + _WEEK).days + 2):
            if (day := begin.date() + number * _DAY) not in self._holidays:
                midnight = datetime.combine(day, time()) - begin
                own = (s for s in shifts if s.day == day or day.weekday() in s.weekdays)
                working += [(midnight + shift.opens, midnight + shift.closes) for shift in own]
        if not any(shift.weekdays for shift in shifts):
            return _outside(working, _NOW, settled + _CLOSED_FOR), []
        return _outside(working, _NOW, settled), _outside(working, settled, settled + _WEEK)

    def applied(self, instance: Instance, clock: Clock, source: object) -> Instance:
        """With the clock and the breaks, and without the options that no shift has room for."""
        names = (*instance.machines, *instance.workers) if self._shifts else ()
        chosen = {name: self._chosen.get(name, frozenset()) for name in names}
        spans = {own: self._breaks(own, clock.begin) for own in set(chosen.values())}
        edges = (edge for pair in spans.values() for own in pair for span in own for edge in span)
        instance = with_clock(instance, clock, edges, source)
        if not names:
            return instance
        final, scale = clock_of(instance) or clock, 10**instance.decimals

        def ticks(own: Spans) -> tuple[tuple[int, int], ...]:
            return joined_windows(
                (round(final.span(a) * scale), round(final.span(b) * scale)) for a, b in own
            )

        by_shifts = {own: Absences(*map(ticks, pair)) for own, pair in spans.items()}
        absences = {name: by_shifts[own] for name, own in chosen.items()}
        period = round(final.span(_WEEK) * scale)
        for name, own in chosen.items():
            if any(b - a > _CLOSED_FOR for a, b in spans[own][0]):
                warn(
                    source,
                    f"{quoted(name)} has shifts only on single dates, so work that does not fit in "
                    "them is planned ten years later; a shift with days repeats every week",
                )
                break
        return replace(
            instance,
            jobs=list(_with_fitting_options(instance, absences, period, source)),
            breaks={name: own.breaks for name, own in absences.items()},
            repeating_breaks={name: own.repeating for name, own in absences.items()},
            break_period=period,
        )


def _outside(working: Spans, first: timedelta, last: timedelta) -> Spans:
    breaks = []
    for opens, closes in [*sorted(working), (last, last)]:
        if first < min(opens, last):
            breaks.append((first, min(opens, last)))
        first = max(first, closes)
    return breaks


def _with_fitting_options(
    instance: Instance, absences: Mapping[str, Absences], period: int, source: object
) -> Iterable[Job]:
    @cache
    def calendar(machine: str, worker: str | None, pauses: bool) -> Calendar:
        own = absences[machine].joined(absences[worker]) if worker else absences[machine]
        return calendar_of(own, period, pauses)

    def narrowed(job: Job, operation: Operation) -> Operation:
        options: dict[str, Any] = {}
        causes, whose = [], f"operation {quoted(operation.name)} of job {quoted(job.name)}"
        for machine, worker, own in stated_modes(operation):
            if own <= (days := calendar(machine, worker, operation.pauses)).longest_run:
                options[machine] = {**options.get(machine, {}), worker: own} if worker else own
                continue
            causes.append(misfit(days, machine, worker, own, instance.decimals))
            if days.run(0, own)[1] <= days.settled:
                warn(source, f"{whose} {causes[-1]}, so a single date is not used for it either")
        if causes and not options:
            raise InputError(f"{whose} {causes[0]}")
        return with_options(operation, options) if causes else operation

    for job in instance.jobs:
        yield replace(job, operations=[narrowed(job, operation) for operation in job.operations])
