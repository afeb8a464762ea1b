"""The project's own JSON format for instances, which holds everything."""

import json
from typing import Any

from ippsbench.errors import InputError, located, quoted
from ippsbench.formats.draft import DraftJob, DraftOperation, assemble
from ippsbench.formats.json_values import (
    expect,
    expect_fields,
    expect_name,
    expect_time,
    require_version,
)
from ippsbench.problem.instance import Instance, Job, Operation
from ippsbench.problem.units import to_user

FORMAT, VERSION = "ippsbench-instance", 1
_INSTANCE_KEYS = ("format", "version", "name", "note", "assembly", "machines", "jobs")
_OPERATION_KEYS = ("name", "options", "after", "dummy", "plan", "label")


def parse_native(document: Any, name: str) -> Instance:
    if expect(document, dict, "the instance").get("format", FORMAT) != FORMAT:
        raise InputError(f"the format is {quoted(document['format'])}, not {FORMAT!r}")
    require_version(document, VERSION)
    fields = expect_fields(document, _INSTANCE_KEYS, "the instance")
    jobs = expect(fields.get("jobs"), list, "'jobs'")
    return assemble(
        expect_name(fields.get("name", name), "'name'"),
        [_parse_job(job, number) for number, job in enumerate(jobs, start=1)],
        _names(fields.get("machines", []), "'machines'"),
        assembly=expect(fields.get("assembly", False), bool, "'assembly'"),
        note=expect(fields.get("note", ""), str, "'note'"),
    )


def _names(value: Any, what: str) -> list[str]:
    return [expect_name(item, f"a name in {what}") for item in expect(value, list, what)]


def _parse_job(value: Any, number: int) -> DraftJob:
    with located(f"job {number} in the list"):
        fields = expect_fields(value, ("name", "operations", "choices"), "it")
        job = DraftJob(expect_name(fields.get("name", number), "'name'"))
        operations = expect(fields.get("operations"), list, "'operations'")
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
        operation.add_option(machine, expect_time(time, f"the time on machine {quoted(machine)}"))
    operation.dummy = expect(fields.get("dummy", False), bool, "'dummy'")
    if fields.get("after") is not None:
        operation.after = _names(fields["after"], "'after'")
    for key in ("plan", "label"):
        if fields.get(key) is not None:
            setattr(operation, key, expect_name(fields[key], repr(key)))
    return operation


def format_native(instance: Instance) -> str:
    """One operation a line, as a person would write it."""
    head: dict[str, Any] = {"format": FORMAT, "version": VERSION, "name": instance.name}
    head |= {key: getattr(instance, key) for key in ("note", "assembly") if getattr(instance, key)}
    head["machines"] = instance.machines
    lines = [f"  {_json(key)}: {_json(value)}," for key, value in head.items()]
    jobs = ",\n".join(_format_job(job, instance.decimals) for job in instance.jobs)
    return "\n".join(["{", *lines, '  "jobs": [', jobs, "  ]", "}", ""])


def _json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)


def _format_job(job: Job, decimals: int) -> str:
    rows = ",\n".join(f"      {_json(_operation_fields(op, decimals))}" for op in job.operations)
    choices = f', "choices": {_json(job.choices)}' if job.choices else ""
    return f'    {{"name": {_json(job.name)}, "operations": [\n{rows}\n    ]{choices}}}'


def _operation_fields(operation: Operation, decimals: int) -> dict[str, Any]:
    options = {machine: to_user(time, decimals) for machine, time in operation.options.items()}
    fields = {"name": operation.name} | (
        {"dummy": True} if operation.dummy else {"options": options}
    )
    optional = {key: getattr(operation, key) for key in ("after", "plan", "label")}
    return fields | {key: value for key, value in optional.items() if value is not None}
