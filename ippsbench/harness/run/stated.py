"""Judges a schedule from a file."""

from decimal import Decimal

from ippsbench.checker import Violation, check
from ippsbench.formats.schedules.stated import StatedSchedule
from ippsbench.problem.instance import Instance, in_finer_ticks
from ippsbench.problem.objectives import evaluate
from ippsbench.problem.units import to_text


def judge(instance: Instance, stated: StatedSchedule) -> tuple[dict[str, float], list[Violation]]:
    """A valid schedule's values in the user's unit, and every violation, a false claim included."""
    # A schedule may start between the instance's own ticks.
    instance = in_finer_ticks(instance, stated.decimals())
    schedule = stated.in_ticks(instance.decimals)
    violations = check(instance, schedule)
    values = {} if violations else evaluate(instance, schedule)
    claim = stated.makespan
    if claim is not None and claim * 10**instance.decimals != schedule.makespan:
        last_end = to_text(schedule.makespan, instance.decimals)
        message = f"the file states {claim}, but the last operation ends at {last_end}"
        violations.append(Violation("makespan", message))
    for name, claim in stated.values.items():
        if name in values and Decimal(repr(values[name])) != claim:
            message = f"the file states {claim}, but the schedule's is {values[name]}"
            violations.append(Violation(name, message))
    return values, violations
