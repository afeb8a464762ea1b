"""The project's own JSON format for instances, which holds everything."""

import json
from dataclasses import replace
from datetime import datetime
from functools import partial
from typing import Any

from ippsbench.errors import InputError, located, quoted
from ippsbench.formats.draft import DraftJob, DraftOperation, assemble, with_plant
from ippsbench.formats.text.json_values import (
    expect,
    expect_fields,
    expect_name,
    expect_time,
    require_version,
)
from ippsbench.problem.instance import Instance, Job, Operation
from ippsbench.problem.operation import stated_options
from ippsbench.problem.rules.fields import RuleField, mapped_times
from ippsbench.problem.rules.registry import FIELDS, RULES, TIME_FIELDS
from ippsbench.problem.units import to_user
from ippsbench.problem.values import Factor

FORMAT, VERSION = "ippsbench-instance", 3
_INSTANCE_KEYS = (
    "format",
    "version",
    "name",
    "note",
    "assembly",
    "machines",
    "workers",
    "begin",
    "unit",
    "jobs",
    *FIELDS,
)
_JOB_KEYS = ("name", "operations", "choices", "release", "due", "weight", "product", "quantity")
_OPERATION_KEYS = ("name", "options", "after", "dummy", "plan", "label", "family", "pauses")


def parse_native(document: Any, name: str) -> Instance:
    if expect(document, dict, "the instance").get("format", FORMAT) != FORMAT:
        raise InputError(f"the format is {quoted(document['format'])}, not {FORMAT!r}")
    require_version(document, VERSION)
    fields = expect_fields(document, _INSTANCE_KEYS, "the instance")
    jobs = expect(fields.get("jobs"), list, "'jobs'")
    instance = assemble(
        expect_name(fields.get("name", name), "'name'"),
        [_parse_job(job, number) for number, job in enumerate(jobs, start=1)],
        _names(fields.get("machines", []), "'machines'"),
        assembly=expect(fields.get("assembly", False), bool, "'assembly'"),
        note=expect(fields.get("note", ""), str, "'note'"),
        workers=_names([] if fields.get("workers") is None else fields["workers"], "'workers'"),
    )
    if fields.get("begin") is not None or fields.get("unit") is not None:
        instance = replace(instance, begin=_date(fields.get("begin")), unit=fields.get("unit"))
    given = (field for key, field in FIELDS.items() if fields.get(key) is not None)
    return with_plant(
        instance,
        {own.key: _parse_nest(fields[own.key], own.key, own, len(own.levels)) for own in given},
    )


def _parse_nest(value: Any, place: str, field: RuleField, depth: int) -> Any:
    """Objects within objects, down to numbers or lists of windows."""
    if depth:
        return {
            name: _parse_nest(item, f"{place}, {quoted(name)}", field, depth - 1)
            for name, item in expect(value, dict, place).items()
        }
    with located(place):
        if field.holds == "count":
            return int(count) if (count := expect_time(value, "it")) % 1 == 0 else count
        if field.holds != "windows":
            return expect_time(value, "it")
        windows = (expect(window, list, "a window") for window in expect(value, list, "it"))
        return [[expect_time(time, "a start or end") for time in window] for window in windows]


def _date(value: Any) -> datetime:
    try:
        return datetime.fromisoformat(expect(value, str, "'begin'"))
    except ValueError:
        raise InputError(f"'begin' is {quoted(value)}, not a date like 2027-01-04T06:00") from None


def _names(value: Any, what: str) -> list[str]:
    return [expect_name(item, f"a name in {what}") for item in expect(value, list, what)]


def _parse_job(value: Any, number: int) -> DraftJob:
    with located(f"job {number} in the list"):
        fields = expect_fields(value, _JOB_KEYS, "it")
        job = DraftJob(expect_name(fields.get("name", number), "'name'"))
        operations = expect(fields.get("operations"), list, "'operations'")
        if fields.get("product") is not None:
            job.product = expect_name(fields["product"], "'product'")
        for key in ("release", "due", "weight", "quantity"):
            if fields.get(key) is not None:
                setattr(job, key, expect_time(fields[key], repr(key)))
        for choice in expect(fields.get("choices", []), list, "'choices'"):
            job.choices.append([_names(b, "a branch") for b in expect(choice, list, "a choice")])
    for step, operation in enumerate(operations, start=1):
        place = f"job {quoted(job.name)}"
        with located(f"{place}, operation {step} in the list"):
            job.operations.append(_parse_operation(operation, step, place))
    return job


def _parse_operation(value: Any, step: int, place: str) -> DraftOperation:
    fields = expect_fields(value, _OPERATION_KEYS, "it")
    operation = DraftOperation(expect_name(fields.get("name", step), "'name'"), place)
    for machine, time in expect(fields.get("options", {}), dict, "'options'").items():
        if not isinstance(time, dict):
            operation.add_option(
                machine, expect_time(time, f"the time on machine {quoted(machine)}")
            )
            continue
        if not time:
            raise InputError(f"it names no worker on machine {quoted(machine)}")
        for worker, own in time.items():
            if type(own) is not int:
                own = expect_time(own, f"the time of {quoted(worker)} on {quoted(machine)}")
            operation.add_option(machine, own, worker)
    operation.dummy = expect(fields.get("dummy", False), bool, "'dummy'")
    operation.pauses = expect(fields.get("pauses", True), bool, "'pauses'")
    if fields.get("after") is not None:
        operation.after = _names(fields["after"], "'after'")
    for key in ("plan", "label", "family"):
        if fields.get(key) is not None:
            setattr(operation, key, expect_name(fields[key], repr(key)))
    return operation


def version_needed(instance: Instance, apart_from: str = "") -> int:
    """`apart_from` may name a rule that is not to count."""
    has_families = any(op.family for job in instance.jobs for op in job.operations)
    has_dates = any(_dates(job, instance.decimals) for job in instance.jobs)
    versions = (
        rule.json_version for rule in RULES if rule.name != apart_from and rule.is_stated(instance)
    )
    if instance.begin or any(_order_details(job) for job in instance.jobs):
        return 3
    return max([2 if has_families or has_dates else 1, *versions])


def format_native(instance: Instance) -> str:
    """One operation a line, as a person would write it."""
    head: dict[str, Any] = {
        "format": FORMAT,
        "version": version_needed(instance),
        "name": instance.name,
    }
    head |= {key: getattr(instance, key) for key in ("note", "assembly") if getattr(instance, key)}
    head["machines"] = instance.machines
    head |= {"workers": instance.workers} if instance.workers else {}
    head |= {"begin": instance.begin.isoformat(), "unit": instance.unit} if instance.begin else {}
    lines = [f"  {_json(key)}: {_json(value)}," for key, value in head.items()]
    lines += [_format_nest(instance, key) for key in FIELDS if getattr(instance, key)]
    jobs = ",\n".join(_format_job(job, instance.decimals) for job in instance.jobs)
    return "\n".join(["{", *lines, '  "jobs": [', jobs, "  ]", "}", ""])


def _json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)


def _factor(factor: Factor) -> float:
    return factor if isinstance(factor, int) else float(factor)


def _format_nest(instance: Instance, key: str) -> str:
    """A machine a line."""
    field = FIELDS[key]
    change = partial(to_user, decimals=instance.decimals) if key in TIME_FIELDS else _factor
    nest = mapped_times(getattr(instance, key), change)
    if len(field.levels) <= 1 and field.holds != "windows":
        return f"  {_json(key)}: {_json(nest)},"
    rows = ",\n".join(f"    {_json(name)}: {_json(item)}" for name, item in nest.items())
    return f"  {_json(key)}: {{\n{rows}\n  }},"


def _dates(job: Job, decimals: int) -> dict[str, float]:
    dates = {"release": to_user(job.release, decimals)} if job.release else {}
    dates |= {} if job.due is None else {"due": to_user(job.due, decimals)}
    return dates | ({} if job.weight == 1 else {"weight": _factor(job.weight)})


def _order_details(job: Job) -> dict[str, Any]:
    details: dict[str, Any] = {} if job.product is None else {"product": job.product}
    return details | ({} if job.quantity is None else {"quantity": _factor(job.quantity)})


def _format_job(job: Job, decimals: int) -> str:
    rows = ",\n".join(f"      {_json(_operation_fields(op, decimals))}" for op in job.operations)
    choices = f', "choices": {_json(job.choices)}' if job.choices else ""
    head = _json({"name": job.name, **_order_details(job), **_dates(job, decimals)})[:-1]
    return f'    {head}, "operations": [\n{rows}\n    ]{choices}}}'


def _operation_fields(operation: Operation, decimals: int) -> dict[str, Any]:
    options = stated_options(operation)
    if decimals:
        options = mapped_times(options, partial(to_user, decimals=decimals))
    fields: dict[str, Any] = {"name": operation.name} | (
        {"dummy": True} if operation.dummy else {"options": options}
    )
    fields |= {} if operation.pauses else {"pauses": False}
    optional = {key: getattr(operation, key) for key in ("after", "plan", "label", "family")}
    return fields | {key: value for key, value in optional.items() if value is not None}
