"""Finds the jobs in formats that list only operations and arcs."""

import itertools
from typing import NamedTuple

from ippsbench.errors import InputError
from ippsbench.formats.draft import DraftJob, DraftOperation


class Arc(NamedTuple):
    before: str
    after: str
    job: str | None
    place: str


def group_into_jobs(operations: list[DraftOperation], arcs: list[Arc]) -> list[DraftJob]:
    """Connected operations form a job, named as its arcs name it or else counted from 1."""
    by_name = {operation.name: operation for operation in operations}
    touching: dict[str, list[Arc]] = {name: [] for name in by_name}
    incoming: dict[str, list[str]] = {name: [] for name in by_name}
    for arc in arcs:
        for name in arc[:2]:
            if name not in by_name:
                raise InputError(
                    f"{arc.place}: the arc names operation {name}, which does not exist"
                )
            touching[name].append(arc)
        incoming[arc.after].append(arc.before)

    labels = {arc.job for arc in arcs}
    free_names = (name for name in map(str, itertools.count(1)) if name not in labels)
    job_of: dict[str, str] = {}
    jobs: dict[str, DraftJob] = {}
    for operation in operations:
        if operation.name not in job_of:
            members, label = _component(operation.name, touching)
            job_of |= dict.fromkeys(members, label or next(free_names))
        operation.after = incoming[operation.name]
        job = job_of[operation.name]
        jobs.setdefault(job, DraftJob(job)).operations.append(operation)
    return list(jobs.values())


def _component(root: str, touching: dict[str, list[Arc]]) -> tuple[set[str], str | None]:
    members, pending, label = {root}, [root], None
    while pending:
        for arc in touching[pending.pop()]:
            if label and arc.job and arc.job != label:
                raise InputError(
                    f"{arc.place}: the arc is of job {arc.job} but is connected to job {label}"
                )
            label = label or arc.job
            pending += {arc.before, arc.after} - members
            members.update(arc[:2])
    return members, label
