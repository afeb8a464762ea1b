"""A method that opts in to due-date objectives and release dates. It takes every first branch."""

import math

import ippsbench


@ippsbench.supports(objectives=["tardiness", "tardy-jobs", "max-tardiness"], rules=["release"])
def solve(task):
    free = dict.fromkeys(task.instance.machines, 0)
    for job in sorted(task.instance.jobs, key=lambda job: math.inf if job.due is None else job.due):
        skipped = {name for choice in job.choices for branch in choice[1:] for name in branch}
        clock = job.release
        for operation in (op for op in job.in_order if op.options and op.name not in skipped):
            ends = {m: max(clock, free[m]) + time for m, time in operation.options.items()}
            machine = min(ends, key=ends.get)
            clock = free[machine] = ends[machine]
            yield job.name, operation.name, machine, clock - operation.options[machine], clock
