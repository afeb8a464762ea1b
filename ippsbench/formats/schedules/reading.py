"""Reads schedules from JSON, a table or `.ippssol`. Judging them is the checker's job."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from ippsbench.errors import InputError, located
from ippsbench.formats.benchmarks.tokens import content_lines, whole_number
from ippsbench.formats.options import ReadOptions
from ippsbench.formats.parsing import looks_like_table
from ippsbench.formats.schedules.writing import SCHEDULE_VERSION
from ippsbench.formats.tables.columns import Columns, read_table
from ippsbench.formats.tables.workbooks import is_workbook
from ippsbench.formats.text.archives import unpack_one
from ippsbench.formats.text.decoding import decode
from ippsbench.formats.text.files import read_bytes
from ippsbench.formats.text.json_values import (
    expect,
    expect_name,
    expect_number,
    expect_time,
    looks_like_json,
    parse_json,
    require_version,
)
from ippsbench.formats.text.numbers import parse_time
from ippsbench.problem.instance import Instance, Operation
from ippsbench.problem.objectives import OBJECTIVES
from ippsbench.problem.schedule import Entry, Schedule
from ippsbench.problem.units import Time, decimal_places, to_ticks

_COLUMNS = Columns(Entry._fields, ("plan",), numeric=("start", "end"))
_DEFAULTS = ReadOptions()


class Row(NamedTuple):
    job: str
    operation: str
    machine: str
    start: Time
    end: Time
    plan: str | None = None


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


def read_schedule(
    path: Path, instance: Instance, options: ReadOptions = _DEFAULTS
) -> StatedSchedule:
    with located(path):
        return parse_schedule(unpack_one(read_bytes(path)), instance, options, path)


def parse_schedule(
    data: bytes, instance: Instance, options: ReadOptions, source: object
) -> StatedSchedule:
    if is_workbook(data):
        stated = _from_table(data, options._replace(sheet=None), source)
    elif looks_like_json(text := decode(data, options.encoding, source)):
        stated = _from_json(parse_json(text))
    elif looks_like_table(text):
        stated = _from_table(text.encode(), options._replace(encoding="utf-8"), source)
    else:
        stated = _from_ippssol(text, instance)
    return _with_unique_names(stated, instance)


def schedule_from_json(document: Any, instance: Instance) -> StatedSchedule:
    return _with_unique_names(_from_json(document), instance)


def _from_json(document: Any) -> StatedSchedule:
    fields = document if isinstance(document, dict) else {"schedule": document}
    require_version(fields, SCHEDULE_VERSION)
    rows = []
    for number, row in enumerate(expect(fields.get("schedule"), list, "'schedule'"), start=1):
        with located(f"entry {number} of the schedule"):
            expect(row, dict, "it")
            job, name, machine = (expect_name(row.get(k), repr(k)) for k in Entry._fields[:3])
            start, end = (expect_time(row.get(key), repr(key)) for key in ("start", "end"))
            plan = None if row.get("plan") is None else expect_name(row["plan"], "'plan'")
            rows.append(Row(job, name, machine, start, end, plan))
    claim = fields.get("makespan")
    objective, values = fields.get("objective"), {}
    if isinstance(objective, str) and objective in OBJECTIVES and fields.get("value") is not None:
        values[objective] = expect_number(fields["value"], "'value'")
    return StatedSchedule(rows, None if claim is None else expect_time(claim, "'makespan'"), values)


def _from_table(data: bytes, options: ReadOptions, source: object) -> StatedSchedule:
    table = read_table(data, _COLUMNS, options, source)
    rows = []
    for place, row in table.rows:
        with located(place):
            times = table.time(row["start"]), table.time(row["end"])
        rows.append(Row(row["job"], row["operation"], row["machine"], *times, row.get("plan")))
    return StatedSchedule(rows)


def _from_ippssol(text: str, instance: Instance) -> StatedSchedule:
    dummies = {op.name for job in instance.jobs for op in job.operations if op.dummy}
    jobs = dict(enumerate(job.name for job in instance.jobs))
    machines = dict(enumerate(instance.machines))
    rows, claim = [], None
    for line, content in content_lines(text):
        words = content.split()
        with located(f"line {line}"):
            if claim is None:
                if len(words) != 1:
                    raise InputError("expected the makespan alone on the first line")
                claim = parse_time(words[0])
                continue
            if len(words) != 5:
                raise InputError(f"expected 'node machine job start end', not {len(words)} values")
            node, machine, job = (whole_number(w, "a node, machine or job") for w in words[:3])
            times = parse_time(words[3]), parse_time(words[4])
        if str(node) not in dummies:
            job_name = jobs.get(job, f"index {job}")
            rows.append(Row(job_name, str(node), machines.get(machine, f"index {machine}"), *times))
    return StatedSchedule(rows, claim)


def _with_unique_names(stated: StatedSchedule, instance: Instance) -> StatedSchedule:
    """Where plans share a name, a row means the plan it states, or else the one that fits best."""
    bearers: dict[tuple[str, str], list[Operation]] = defaultdict(list)
    plan_size: Counter[tuple[str, str | None]] = Counter()
    for job in instance.jobs:
        for operation in job.operations:
            bearers[job.name, operation.shown_name].append(operation)
            plan_size[job.name, operation.plan] += 1
    fit = {plan: -size for plan, size in plan_size.items()}
    for row in stated.rows:
        for operation in bearers[row.job, row.operation]:
            ticks = (row.end - row.start) * 10**instance.decimals
            fit[row.job, operation.plan] += 2 + (operation.options.get(row.machine) == ticks)

    def renamed(row: Row) -> Row:
        candidates = [op for op in bearers[row[:2]] if not row.plan or op.plan in (row.plan, None)]
        if not candidates:
            return row._replace(operation=f"{row.plan}/{row.operation}") if row.plan else row
        return row._replace(operation=max(candidates, key=lambda op: fit[row.job, op.plan]).name)

    return replace(stated, rows=[renamed(row) for row in stated.rows])
