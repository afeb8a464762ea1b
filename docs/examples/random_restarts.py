"""A method in a file. For brevity it takes the first branch of every choice."""

import random


def solve(task):
    rng = random.Random(task.seed)
    for _ in range(task.parameters.get("tries", 200)):
        if task.should_stop():
            break
        task.report(one_job_after_another(task.instance, rng))
        task.count_evaluations()


def one_job_after_another(instance, rng):
    free = dict.fromkeys(instance.machines, 0)
    for job in rng.sample(instance.jobs, len(instance.jobs)):
        skipped = {name for choice in job.choices for branch in choice[1:] for name in branch}
        clock = 0
        for operation in job.in_order:
            if not operation.dummy and operation.name not in skipped:
                machine, time = rng.choice(list(operation.options.items()))
                start = max(clock, free[machine])
                clock = free[machine] = start + time
                yield job.name, operation.name, machine, start, clock
