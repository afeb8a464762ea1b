"""Writes schedules, with the user's names and in the user's unit."""

import json
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from ippsbench.checker import check
from ippsbench.errors import InputError, located, quoted
from ippsbench.formats.options import ReadOptions
from ippsbench.formats.schedules.labels import in_plan, operations_by_label
from ippsbench.formats.schedules.plan_book import csv_table, plan_sheets
from ippsbench.formats.schedules.reading import parse_schedule
from ippsbench.formats.schedules.spelling import names_in, tidied
from ippsbench.formats.schedules.stated import MOMENTS, Row, extra_columns
from ippsbench.formats.tables.workbooks.writing import format_workbook
from ippsbench.formats.text.csv_output import format_csv
from ippsbench.formats.text.files import write_file
from ippsbench.problem.instance import Instance, clock_of
from ippsbench.problem.objectives import MAKESPAN
from ippsbench.problem.schedule import Entry, Schedule
from ippsbench.problem.units import to_user


def front_header(instance: Instance) -> dict[str, Any]:
    return {"format": "ippsbench-front", "version": 1 + _is_extended(instance), **_clock(instance)}


def schedule_header(instance: Instance, objective: str = MAKESPAN) -> dict[str, Any]:
    """In version 1 a bound and a trace are always of the makespan."""
    version = 3 if _is_extended(instance) else 1 if objective == MAKESPAN else 2
    return {"format": "ippsbench-schedule", "version": version, **_clock(instance)}


def _is_extended(instance: Instance) -> bool:
    return bool(extra_columns(instance) or instance.begin or "breaks" in instance.rules)


def _clock(instance: Instance) -> dict[str, Any]:
    return {"begin": instance.begin.isoformat(), "unit": instance.unit} if instance.begin else {}


def schedule_rows(instance: Instance, schedule: Schedule) -> list[dict[str, Any]]:
    operations = {(job.name, op.name): op for job in instance.jobs for op in job.operations}
    by_label = operations_by_label(instance) if any(op.label for op in operations.values()) else {}
    rows, extras, clock = [], extra_columns(instance), clock_of(instance)
    for entry in sorted(schedule, key=lambda entry: (entry.start, entry.end)):
        row = {key: getattr(entry, key) for key in (*Entry._fields, *extras)}
        for key in MOMENTS:
            if row.get(key) is not None:
                row[key] = to_user(row[key], instance.decimals)
        if clock:
            row |= {"starts_at": clock.iso(row["start"]), "ends_at": clock.iso(row["end"])}
        if operation := operations.get((entry.job, entry.operation)):
            row["operation"] = operation.shown_name
            row |= {"plan": operation.plan} if operation.plan else {}
            if (
                len(in_plan(by_label.get((entry.job, operation.shown_name), ()), operation.plan))
                > 1
            ):
                row["unique_name"] = operation.name
        rows.append(row)
    return rows


def schedule_document(
    instance: Instance, schedule: Schedule, details: Mapping[str, Any]
) -> dict[str, Any]:
    makespan = to_user(schedule.makespan, instance.decimals)
    document = {**schedule_header(instance), "instance": instance.name, "makespan": makespan}
    return document | {**details, "schedule": schedule_rows(instance, schedule)}


def require_schedule_extension(path: Path) -> None:
    if path.suffix.lower() not in (".json", ".csv", ".xlsx"):
        raise InputError(f"{path}: a schedule is saved as .json, .csv or .xlsx")


def write_schedule(
    instance: Instance, schedule: Schedule, path: Path, details: Mapping[str, Any] | None = None
) -> None:
    require_schedule_extension(path)
    document = schedule_document(instance, schedule, details or {})
    if path.suffix.lower() != ".json":
        rows = document["schedule"]
        columns = [c for c in Row._fields if c in Entry._fields or any(c in row for row in rows)]
        with located(path):
            if path.suffix.lower() == ".csv":
                content: str | bytes = format_csv(csv_table(instance, rows, columns))
            else:
                content = format_workbook(*plan_sheets(instance, schedule, rows, columns))
            _require_same_when_read(instance, schedule, content)
        write_file(path, content)
        return
    # Reading text drops byte-order marks, so one inside a name is escaped.
    text = json.dumps(document, ensure_ascii=False, indent=1).replace("\ufeff", "\\ufeff")
    write_file(path, text + "\n")


def _require_same_when_read(instance: Instance, schedule: Schedule, content: str | bytes) -> None:
    """Reading a table drops the spaces around a cell, so it cannot tell "A" from "A "."""
    names = (name for own in names_in(instance).values() for name in own)
    odd = [name for name in names if tidied(name) != name or not _is_ordinary(name)]
    if not odd or check(instance, schedule):
        return
    data = content.encode() if isinstance(content, str) else content
    with suppress(InputError):
        stated = parse_schedule(data, instance, ReadOptions(), "")
        if sorted(stated.in_ticks(instance.decimals)) == sorted(schedule):
            return
    raise InputError(f"a table cannot hold names such as {quoted(min(odd))}; save it as .json")


def _is_ordinary(name: str) -> bool:
    """In xlsx, `_x0041_` is an escape, and a cell's length is limited."""
    return name.isprintable() and "_x" not in name and len(name) < 30_000
