"""Writes schedules, with the user's names and in the user's unit."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ippsbench.errors import InputError, located
from ippsbench.formats.tables.workbooks.writing import format_workbook
from ippsbench.formats.text.csv_output import format_csv
from ippsbench.formats.text.files import write_file
from ippsbench.problem.instance import Instance
from ippsbench.problem.objectives import MAKESPAN
from ippsbench.problem.schedule import Entry, Schedule
from ippsbench.problem.units import to_user

SCHEDULE_VERSION, FRONT_VERSION = 2, 1
FRONT_HEADER = {"format": "ippsbench-front", "version": FRONT_VERSION}


def schedule_header(objective: str = MAKESPAN) -> dict[str, Any]:
    """In version 1 a bound and a trace are always of the makespan."""
    return {"format": "ippsbench-schedule", "version": 1 if objective == MAKESPAN else 2}


def schedule_rows(instance: Instance, schedule: Schedule) -> list[dict[str, Any]]:
    operations = {(job.name, op.name): op for job in instance.jobs for op in job.operations}
    rows = []
    for entry in sorted(schedule, key=lambda entry: (entry.start, entry.end)):
        row = entry._asdict()
        row.update({key: to_user(row[key], instance.decimals) for key in ("start", "end")})
        if operation := operations.get((entry.job, entry.operation)):
            row["operation"] = operation.shown_name
            row |= {"plan": operation.plan} if operation.plan else {}
        rows.append(row)
    return rows


def schedule_document(
    instance: Instance, schedule: Schedule, details: Mapping[str, Any]
) -> dict[str, Any]:
    makespan = to_user(schedule.makespan, instance.decimals)
    document = {**schedule_header(), "instance": instance.name, "makespan": makespan}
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
        columns = [*Entry._fields, *["plan"] * any("plan" in row for row in rows)]
        table: list[Any] = [columns, *([row.get(c) for c in columns] for row in rows)]
        with located(path):
            is_csv = path.suffix.lower() == ".csv"
            content = format_csv(table) if is_csv else format_workbook({"schedule": table})
        write_file(path, content)
        return
    write_file(path, json.dumps(document, ensure_ascii=False, indent=1) + "\n")
