"""The due dates and weights with which job shops are benchmarked for weighted tardiness."""

import math
from dataclasses import replace
from fractions import Fraction

from ippsbench.problem.instance import Instance


def with_due_dates(instance: Instance, factor: Fraction) -> Instance:
    """A job is due at the factor times its total time, rounded down.

    The first fifth of the jobs weigh 4, the last fifth 1, and those between them 2.
    """
    count, jobs = len(instance.jobs), []
    for index, job in enumerate(instance.jobs):
        work = sum(min(operation.options.values()) for operation in job.operations)
        weight = 4 if 5 * index < count else 2 if 5 * index < 4 * count else 1
        jobs.append(replace(job, due=math.floor(factor * work), weight=weight))
    return replace(instance, jobs=jobs)
