"""What a new plan changes."""

from typing import Any

from ippsbench.problem.instance import Instance, clock_of
from ippsbench.problem.objectives import deliveries
from ippsbench.problem.schedule import Entry, Schedule
from ippsbench.problem.units import to_user


def changes(instance: Instance, earlier: Schedule, later: Schedule, now: int) -> dict[str, Any]:
    """As docs/planning.md lists them, with times in the user's unit."""
    before, after = ({entry[:2]: entry for entry in own} for own in (earlier, later))
    labels = {(job.name, op.name): op.shown_name for job in instance.jobs for op in job.operations}
    old_jobs, jobs = (
        dict.fromkeys(job for job, _ in before),
        {job.name: None for job in instance.jobs},
    )

    def place(entry: Entry | None) -> dict[str, Any] | None:
        if entry is None:
            return None
        start, clock = to_user(entry.start, instance.decimals), clock_of(instance)
        worker = {"worker": entry.worker} if "workers" in instance.rules else {}
        dated = {"starts_at": clock.iso(start)} if clock else {}
        return {"machine": entry.machine, **worker, "start": start, **dated}

    moved = [
        {"job": key[0], "operation": labels.get(key, key[1]), "from": old, "to": new}
        | {"again": key in before and before[key].start < now}
        for key in after | before
        if key[0] in old_jobs and key[0] in jobs
        if (old := place(before.get(key))) != (new := place(after.get(key)))
    ]
    was_late, is_late = (
        {own.job: own.lateness for own in deliveries(instance, plan) if own.lateness > 0}
        for plan in (earlier, later)
    )
    return {
        "now": to_user(now, instance.decimals),
        "kept": sum(entry.start < now for entry in later),
        "moved": moved,
        "new_jobs": [job for job in jobs if job not in old_jobs],
        "cancelled_jobs": [job for job in old_jobs if job not in jobs],
        "became_late": {
            job: to_user(by, instance.decimals)
            for job, by in is_late.items()
            if job not in was_late
        },
    }
