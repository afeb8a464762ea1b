"""Job shops in other projects' JSON: a list of rows, two matrices, or lists within lists."""

import re
from collections import defaultdict
from functools import partial
from typing import Any

from ippsbench.errors import InputError, listed, located, warn
from ippsbench.formats.draft import DraftJob, DraftOperation, assemble
from ippsbench.formats.tables.planner.vocabulary import REQUIRED, roles_of
from ippsbench.formats.text.json_values import expect, expect_name, expect_time
from ippsbench.problem.instance import Instance

_NAME_KEYS = ("name", "instance")
_ROW_KEYS = ("data", "operations", "tasks")
_STEP_NUMBER = re.compile(r"(\d{1,18})(\.0)?")


def parse_json_shop(document: Any, name: str, source: object) -> Instance | None:
    """None if it has none of these shapes."""
    fields = document if isinstance(document, dict) else {"data": document}
    for find in (partial(_from_rows, source=source), _from_matrices, _from_nested_lists):
        if found := find(fields):
            jobs, used = found
            unread = [k for k, v in fields.items() if k not in used and _may_hold_rules(k, v)]
            if unread := unread + sorted(_inner_keys(fields[used[0]]) - {*used, "option"}):
                warn(source, f"ignoring the keys {listed(unread)}")
            if any(
                isinstance(v, str) and re.search("open.?shop", v, re.I) for v in fields.values()
            ):
                warn(source, "it speaks of an open shop, but each job's steps are read as a route")
            _require_declared_jobs(fields, jobs)
            stated = next(
                (fields[key] for key in _NAME_KEYS if isinstance(fields.get(key), str)), ""
            )
            return assemble(stated or name, jobs)
    return None


def _may_hold_rules(key: str, value: Any) -> bool:
    return isinstance(value, list | dict) and bool(value) and key != "metadata"


def _require_declared_jobs(fields: dict[str, Any], jobs: list[DraftJob]) -> None:
    if type(fields.get("jobs")) is int and fields["jobs"] != len(jobs):
        raise InputError(f"'jobs' declares {fields['jobs']} jobs, but there are {len(jobs)}")


def _keys_by_role(row: Any, roles: tuple[str, ...]) -> list[str] | None:
    if not isinstance(row, dict):
        return None
    claims = [
        [(roles_of(key)[role], key) for key in row if role in roles_of(key)] for role in roles
    ]
    keys = [min(own)[1] for own in claims if own]
    if len(set(keys)) < len(roles):
        return None
    return keys


def _inner_keys(value: Any) -> set[str]:
    """Of the objects in lists of any depth."""
    keys: set[str] = set()
    pending = [value]
    while pending:
        item = pending.pop()
        pending += item if isinstance(item, list) else []
        keys.update(item if isinstance(item, dict) else ())
    return keys


def _from_rows(fields: dict[str, Any], source: object) -> tuple[list[DraftJob], list[str]] | None:
    """As in ScheduleOpt's job shops. A job's operations run in the order of their numbers."""
    key = next((key for key in _ROW_KEYS if isinstance(fields.get(key), list) and fields[key]), "")
    if not key or not (keys := _keys_by_role(fields[key][0], REQUIRED)):
        return None
    jobs: dict[str, dict[str, DraftOperation]] = defaultdict(dict)
    for number, row in enumerate(fields[key], start=1):
        place = f"entry {number} of {key!r}"
        with located(place):
            expect(row, dict, "it")
            job, name = (expect_name(row.get(k), repr(k)) for k in keys[:2])
            step = str(int(digits[1])) if (digits := _STEP_NUMBER.fullmatch(name)) else name
            operation = jobs[job].setdefault(step, DraftOperation(name, place))
            _add_options(operation, row.get(keys[2]), row.get(keys[3]), *map(repr, keys[2:]))
    if all(_STEP_NUMBER.fullmatch(step) for own in jobs.values() for step in own):
        jobs = {job: {s: own[s] for s in sorted(own, key=int)} for job, own in jobs.items()}
    else:
        warn(
            source,
            "the operations have names and no numbers, so each job's run in the order of the list, "
            "and entries with one name are one step; number them to settle it",
        )
    return [DraftJob(job, list(own.values())) for job, own in jobs.items()], [key, *keys]


def _add_options(
    operation: DraftOperation, machines: Any, times: Any, of_machine: str, of_time: str
) -> None:
    """`machines` may be a list, with one time or a list of as many."""
    machines = machines if isinstance(machines, list) else [machines]
    times = times if isinstance(times, list) else [times] * len(machines)
    for _, (machine, time) in _paired(machines, times, "its machines and times"):
        operation.add_option(expect_name(machine, of_machine), expect_time(time, of_time))


def _from_matrices(fields: dict[str, Any]) -> tuple[list[DraftJob], list[str]] | None:
    """A row per job. A cell of machines may be a list, with one time or a list of as many."""
    matrices = [
        key for key, v in fields.items() if v and isinstance(v, list) and isinstance(v[0], list)
    ]
    keys = [
        [key for key in matrices if role in roles_of(key.lower().removesuffix("matrix"))]
        for role in ("machine", "time")
    ]
    if any(len(own) != 1 for own in keys):
        return None
    (machine_key,), (time_key,) = keys
    jobs = []
    for job, rows in _paired(fields[machine_key], fields[time_key], "the matrices"):
        jobs.append(DraftJob(job))
        for step, (machines, times) in _paired(rows[0], rows[1], f"the rows of job {job}"):
            jobs[-1].operations.append(operation := DraftOperation(step, f"job {job}, step {step}"))
            with located(operation.place):
                _add_options(operation, machines, times, "a machine", "a time")
    return jobs, [machine_key, time_key]


def _paired(first: Any, second: Any, what: str) -> list[tuple[str, tuple[Any, Any]]]:
    if not isinstance(first, list) or not isinstance(second, list) or len(first) != len(second):
        raise InputError(f"{what} must be lists of one length")
    return [(str(n), pair) for n, pair in enumerate(zip(first, second, strict=True), start=1)]


def _from_nested_lists(fields: dict[str, Any]) -> tuple[list[DraftJob], list[str]] | None:
    """Jobs, their steps, and perhaps their options, down to objects with a machine and a time."""
    key = "jobs" if "jobs" in fields else "data"
    first, depth = fields.get(key), 0
    while isinstance(first, list) and first:
        first, depth = first[0], depth + 1
    if depth not in (2, 3) or not (keys := _keys_by_role(first, ("machine", "time"))):
        return None
    jobs = []
    for job, steps in enumerate(fields[key], start=1):
        jobs.append(DraftJob(str(job)))
        for step, options in enumerate(expect(steps, list, f"job {job}"), start=1):
            jobs[-1].operations.append(
                operation := DraftOperation(str(step), f"job {job}, step {step}")
            )
            with located(operation.place):
                for option in options if isinstance(options, list) else [options]:
                    machine, time = map(expect(option, dict, "an option").get, keys)
                    operation.add_option(
                        expect_name(machine, repr(keys[0])), expect_time(time, repr(keys[1]))
                    )
    return jobs, [key, *keys]
