"""Judges a schedule from a file."""

from dataclasses import replace

from ippsbench.checker import Violation, check
from ippsbench.formats.schedules import StatedSchedule
from ippsbench.problem.instance import Instance
from ippsbench.problem.units import to_text, to_user


def judge(instance: Instance, stated: StatedSchedule) -> tuple[float, list[Violation]]:
    """The makespan in the user's unit, and every violation, a false claim included."""
    instance = _with_decimals(instance, max(instance.decimals, stated.decimals()))
    schedule = stated.in_ticks(instance.decimals)
    violations = check(instance, schedule)
    claim = stated.makespan
    if claim is not None and claim * 10**instance.decimals != schedule.makespan:
        last_end = to_text(schedule.makespan, instance.decimals)
        message = f"the file states {claim}, but the last operation ends at {last_end}"
        violations.append(Violation("makespan", message))
    return to_user(schedule.makespan, instance.decimals), violations


def _with_decimals(instance: Instance, decimals: int) -> Instance:
    """The same instance in finer ticks, for a schedule that starts between its own."""
    if decimals == instance.decimals:
        return instance
    scale = 10 ** (decimals - instance.decimals)
    jobs = []
    for job in instance.jobs:
        operations = [
            replace(op, options={machine: time * scale for machine, time in op.options.items()})
            for op in job.operations
        ]
        jobs.append(replace(job, operations=operations))
    return replace(instance, jobs=jobs, decimals=decimals)
