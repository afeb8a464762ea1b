"""A schedule as tables for people: its rows, the jobs' ends, the loads, and lists to hand out."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from ippsbench.formats.schedules.dated import holds_as_dates
from ippsbench.formats.schedules.stated import DATE_COLUMNS, MOMENTS
from ippsbench.problem.instance import Instance, clock_of
from ippsbench.problem.rules.breaks import Calendars
from ippsbench.problem.schedule import Schedule
from ippsbench.problem.units import to_user

Cells = list[list[Any]]
Rows = list[dict[str, Any]]
# With more, a workbook is no longer usable, and filtering the schedule serves better.
_MOST_LISTS, _LONGEST_TITLE = 200, 31
_ONLY_A_COPY = "This list is a copy. To change the plan, edit the sheet 'schedule'."


def _with_orders(instance: Instance, rows: Rows) -> tuple[Rows, list[str]]:
    """With each job's product and quantity, and which of the two any job has."""
    jobs = {job.name: job for job in instance.jobs}
    keys = [k for k in ("product", "quantity") if any(getattr(j, k) for j in instance.jobs)]
    return [row | {k: getattr(jobs.get(row["job"]), k, None) for k in keys} for row in rows], keys


def _cells(rows: Rows, columns: list[str]) -> Cells:
    return [columns, *([row.get(name) for name in columns] for row in rows)]


def csv_table(instance: Instance, rows: Rows, columns: list[str]) -> Cells:
    rows, carried = _with_orders(instance, rows)
    dated = [*DATE_COLUMNS, "unit"] if instance.begin else []
    return _cells([row | {"unit": instance.unit} for row in rows], [*columns, *dated, *carried])


class _PlanBook:
    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self._instance, self._schedule = instance, schedule
        self._clock = clock_of(instance) if holds_as_dates(instance) else None
        operations = {(job.name, op.name): op for job in instance.jobs for op in job.operations}
        self.worked = {
            entry: ((own := operations.get(entry[:2])) and own.time_on(entry.machine, entry.worker))
            or entry.end - entry.start
            for entry in schedule
        }

    def moment(self, time: float | None) -> object:
        return self._clock.date_of(time) if self._clock and time is not None else time

    def user(self, ticks: int) -> float:
        return to_user(ticks, self._instance.decimals)

    def in_unit(self, name: str) -> str:
        return f"{name} ({self._instance.unit})" if self._instance.unit else name

    def orders(self, carried: list[str]) -> Iterator[list[Any]]:
        by_job = defaultdict(list)
        for entry in self._schedule:
            by_job[entry.job].append(entry)
        yield ["job", *carried, "start", "end", "due", self.in_unit("late by")]
        for job in (job for job in self._instance.jobs if job.name in by_job):
            start, end = (
                min(e.start for e in by_job[job.name]),
                max(e.end for e in by_job[job.name]),
            )
            due = None if job.due is None else self.user(job.due)
            late = None if job.due is None else self.user(max(0, end - job.due))
            moments = map(self.moment, (self.user(start), self.user(end), due))
            yield [job.name, *(getattr(job, key) for key in carried), *moments, late]

    def loads(self) -> Iterator[list[Any]]:
        """What is available is the time outside breaks and downtime, until the plan ends."""
        shop, calendars = self._instance, Calendars(self._instance)
        work, counts = Counter[str | None](), Counter[str | None]()
        for entry, time in self.worked.items():
            work.update(dict.fromkeys((entry.machine, entry.worker), time))
            counts.update((entry.machine, entry.worker))
        noun = "machine or worker" if shop.workers else "machine"
        yield [noun, "operations", self.in_unit("load"), self.in_unit("available"), "load (%)"]
        for name in (*shop.machines, *shop.workers):
            available = calendars.of(name).worked_by(self._schedule.makespan)
            share = round(100 * work[name] / available, 1) if available else None
            yield [name, counts[name], self.user(work[name]), self.user(available), share]


def plan_sheets(
    instance: Instance, schedule: Schedule, rows: Rows, columns: list[str]
) -> tuple[dict[str, Cells], dict[str, dict[str, str]]]:
    """With the comments on their headers. Only the first sheet is ever read back."""
    book, (rows, carried) = _PlanBook(instance, schedule), _with_orders(instance, rows)
    timed = [book.in_unit("time")] if instance.begin or "breaks" in instance.rules else []
    for row, entry in zip(rows, sorted(schedule, key=lambda e: (e.start, e.end)), strict=True):
        row |= {key: book.moment(row[key]) for key in MOMENTS if key in row}
        row |= {"from": row["start"], "to": row["end"]}
        row |= dict.fromkeys(timed, book.user(book.worked[entry]))
    sheets = {
        "schedule": _cells(rows, [*columns, *timed, *carried]),
        "orders": list(book.orders(carried)),
        "loads": list(book.loads()),
    }
    lists, notes = defaultdict(list), {}
    for key in ("machine", "worker"):
        for row in (row for row in rows if row.get(key)):
            lists[key, row[key]].append(row)
    order = {name: at for at, name in enumerate((*instance.machines, *instance.workers))}
    for key, name in (
        sorted(lists, key=lambda own: order.get(own[1], 0)) if len(lists) <= _MOST_LISTS else ()
    ):
        title = _free_title(name, {own.casefold() for own in sheets})
        others = [own for own in ("machine", "worker") if own in columns and own != key]
        shown = ["from", "to", "job", *carried, "operation", *timed, *others, key]
        sheets[title], notes[title] = _cells(lists[key, name], shown), {"from": _ONLY_A_COPY}
    return sheets, notes


def _free_title(name: str, taken: set[str]) -> str:
    plain = re.sub(r"[\\/?*:\[\]'\x00-\x1f]", "_", name)
    title, number = plain[:_LONGEST_TITLE], 1
    while title.casefold() in taken or title.casefold() == "history":  # Excel keeps that one
        number += 1
        title = f"{plain[: _LONGEST_TITLE - 6]} ({number})"
    return title
