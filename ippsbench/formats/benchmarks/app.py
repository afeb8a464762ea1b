"""Flexible job shops with alternative process plans, each a list of the job's operations."""

from collections import Counter
from dataclasses import replace
from functools import partial

from ippsbench import limits
from ippsbench.errors import InputError
from ippsbench.formats.benchmarks.fjs import read_route
from ippsbench.formats.benchmarks.tokens import MachineNumbers, Parsed, Tokens
from ippsbench.formats.draft import DraftJob, DraftOperation


def parse_app(tokens: Tokens) -> Parsed:
    job_count, machine_count = tokens.header(("jobs", "machines"), spare=1)
    limits.require_within(job_count, limits.OPERATIONS, "jobs")
    machines = MachineNumbers(machine_count, usual_first=1)
    jobs, total, options = [], 0, 0
    for number in range(1, job_count + 1):
        plan_count = tokens.whole(f"the number of plans of job {number}")
        if plan_count == 0:
            raise InputError(f"job {number} has no plan")
        operations = read_route(
            tokens, number, partial(tokens.options, machine=machines.name), total
        )
        tokens.end_line(f"the operations of job {number}")
        plans = []
        for plan in range(1, plan_count + 1):
            plans.append(_read_plan(tokens, f"plan {plan} of job {number}", operations))
            total += len(plans[-1])
            options += sum(len(operation.options) for operation in plans[-1])
            limits.require_within(total, limits.OPERATIONS, "operations")
            limits.require_within(options, limits.RULE_ENTRIES, "options")
        jobs.append(_job(str(number), plans))
    tokens.end_file(f"the {job_count} jobs that the header declares")
    return Parsed(jobs, machines.names())


def _read_plan(tokens: Tokens, what: str, operations: list[DraftOperation]) -> list[DraftOperation]:
    count = tokens.whole(f"the length of {what}")
    if not 0 < count <= len(operations):
        raise InputError(f"{what} has {count} operations, but the job has {len(operations)}")
    steps = [tokens.whole(f"an operation of {what}") for _ in range(count)]
    if max(steps) >= len(operations) or len(set(steps)) < count:
        raise InputError(f"{what} must list distinct operations from 0 to {len(operations) - 1}")
    tokens.end_line(what)
    return [operations[step] for step in steps]


def _job(name: str, plans: list[list[DraftOperation]]) -> DraftJob:
    """An operation that several plans share is one node in each, under one label."""
    if len(plans) == 1:
        return DraftJob(name, plans[0])
    uses = Counter(operation.name for plan in plans for operation in plan)
    job = DraftJob(name, choices=[[]])
    for number, plan in enumerate(plans, start=1):
        branch: list[str] = []
        for operation in plan:
            copy = replace(operation, plan=str(number), after=branch[-1:])
            if uses[operation.name] > 1:
                copy.name, copy.label = f"{number}/{operation.name}", operation.name
            job.operations.append(copy)
            branch.append(copy.name)
        job.choices[0].append(branch)
    return job
