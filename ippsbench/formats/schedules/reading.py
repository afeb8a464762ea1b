"""Reads schedules from JSON, a table or `.ippssol`. Judging them is the checker's job."""

from collections.abc import Container
from pathlib import Path
from typing import Any

from ippsbench.checker import check
from ippsbench.errors import InputError, located
from ippsbench.formats.benchmarks.tokens import content_lines, whole_number
from ippsbench.formats.options import ReadOptions
from ippsbench.formats.parsing import looks_like_table
from ippsbench.formats.schedules.dated import date_reader, on_own_clock
from ippsbench.formats.schedules.labels import with_unique_names
from ippsbench.formats.schedules.spelling import names_in, respelled
from ippsbench.formats.schedules.stated import (
    DATE_COLUMNS,
    MOMENTS,
    SCHEDULE_VERSION,
    Row,
    StatedSchedule,
    extra_columns,
)
from ippsbench.formats.tables.columns import Columns, read_table
from ippsbench.formats.tables.workbooks import is_workbook
from ippsbench.formats.text.archives import unpack_one
from ippsbench.formats.text.dates import looks_like_date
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
from ippsbench.problem.instance import Instance
from ippsbench.problem.objectives import OBJECTIVES
from ippsbench.problem.schedule import Entry, Schedule
from ippsbench.problem.units import Time

_OPTIONAL = "plan", "unique_name"
_CARRIED = "product", "quantity", "time", "unit", *DATE_COLUMNS
_DEFAULTS = ReadOptions()


def read_schedule(
    path: Path, instance: Instance, options: ReadOptions = _DEFAULTS
) -> StatedSchedule:
    with located(path):
        return parse_schedule(unpack_one(read_bytes(path)), instance, options, path)


def parse_schedule(
    data: bytes, instance: Instance, options: ReadOptions, source: object
) -> StatedSchedule:
    if is_workbook(data):
        stated = _from_table(data, instance, options._replace(sheet=None), source)
    elif looks_like_json(text := decode(data, options.encoding, source)):
        stated = _from_json(parse_json(text), instance, source)
    elif looks_like_table(text):
        stated = _from_table(text.encode(), instance, options._replace(encoding="utf-8"), source)
    else:
        stated = _from_ippssol(text, instance)
    return with_unique_names(stated, instance)


def schedule_from_json(document: Any, instance: Instance) -> StatedSchedule:
    return with_unique_names(_from_json(document, instance, "the schedule"), instance)


def _from_json(document: Any, instance: Instance, source: object) -> StatedSchedule:
    fields = document if isinstance(document, dict) else {"schedule": document}
    require_version(fields, SCHEDULE_VERSION)
    rows, optional = [], (*_OPTIONAL, *extra_columns(instance))
    dates, date = [], date_reader(instance, None, ())
    for number, row in enumerate(expect(fields.get("schedule"), list, "'schedule'"), start=1):
        with located(f"entry {number} of the schedule"):
            expect(row, dict, "it")
            job, name, machine = (expect_name(row.get(k), repr(k)) for k in Entry._fields[:3])
            start, end = (expect_time(row.get(key), repr(key)) for key in ("start", "end"))
            more: dict[str, Any] = {
                key: (expect_time if key == "departure" else expect_name)(row[key], repr(key))
                for key in optional
                if row.get(key) not in (None, "")
            }
            rows.append(Row(job, name, machine, start, end, **more))
            texts = (instance.begin and row.get(key) for key in DATE_COLUMNS)
            dates.append([date(expect(text, str, "a date")) if text else None for text in texts])
    # What a file claims on another clock says nothing of its values on this one.
    if (moved := on_own_clock(rows, dates, fields.get("unit"), instance, source)) is not rows:
        return StatedSchedule(moved)
    claim = fields.get("makespan")
    objective, values = fields.get("objective"), {}
    if isinstance(objective, str) and objective in OBJECTIVES and fields.get("value") is not None:
        values[objective] = expect_number(fields["value"], "'value'")
    return StatedSchedule(rows, None if claim is None else expect_time(claim, "'makespan'"), values)


def _from_table(
    data: bytes, instance: Instance, options: ReadOptions, source: object
) -> StatedSchedule:
    names = names_in(instance)
    is_all_optional = all(job.choices for job in instance.jobs) and not check(
        instance, Schedule([])
    )
    optional = *_OPTIONAL, *extra_columns(instance)
    columns = Columns(Entry._fields, (*optional, *_CARRIED), MOMENTS, names, is_all_optional)
    table = read_table(data, columns, options, source)
    cells = (row.get(key, "") for _, row in table.rows for key in (*MOMENTS, *DATE_COLUMNS))
    rows, dates, date = [], [], date_reader(instance, options.dates, cells)

    def time(cell: str) -> Time:
        return date(cell) if looks_like_date(cell) else table.time(cell)

    for place, row in table.rows:
        with located(place):
            times = time(row["start"]), time(row["end"])
            is_dated = instance.begin and not looks_like_date(row["start"])
            dates.append(
                [date(row[key]) if is_dated and row.get(key) else None for key in DATE_COLUMNS]
            )
            more: dict[str, Any] = {
                key: row[key]
                for key in optional
                if row.get(key) and not _is_dash(row[key], names.get(key, ()))
            }
            if "departure" in more:
                more["departure"] = time(more["departure"])
        if "vehicle" in more:  # a column with blanks comes out of pandas as 1.0, 2.0 and so on
            more["vehicle"] = more["vehicle"].removesuffix(".0")
        rows.append(Row(row["job"], row["operation"], row["machine"], *times, **more))
    unit = next((row["unit"] for _, row in table.rows if row.get("unit")), None)
    moved = on_own_clock(rows, dates, unit, instance, source)
    written = (looks_like_date(row["start"]) for _, row in table.rows)
    rows = [own if is_date else new for own, new, is_date in zip(rows, moved, written, strict=True)]
    return StatedSchedule(respelled(rows, names))


def _is_dash(cell: str, names: Container[str]) -> bool:
    return cell in ("-", "\u2013", "\u2014") and cell not in names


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
