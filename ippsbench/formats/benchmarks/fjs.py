"""The flexible job shop format, with or without set-up or travel times."""

from collections.abc import Callable
from functools import partial

from ippsbench import limits
from ippsbench.errors import InputError
from ippsbench.formats.benchmarks.shop_matrices import parse_matrices
from ippsbench.formats.benchmarks.tokens import MachineNumbers, Parsed, Tokens
from ippsbench.formats.draft import DraftJob, DraftOperation

OptionReader = Callable[[DraftOperation], None]


def parse_fjs(tokens: Tokens, kind: str = "fjs") -> Parsed:
    job_count, machine_count = tokens.header(("jobs", "machines"), spare=1)
    machines = MachineNumbers(machine_count, usual_first=1)
    jobs = read_jobs(tokens, job_count, partial(tokens.options, machine=machines.name))
    return Parsed(jobs, machines.names(), parse_matrices(tokens, jobs, machines.names(), kind))


def read_jobs(tokens: Tokens, count: int, read_options: OptionReader) -> list[DraftJob]:
    limits.require_within(count, limits.OPERATIONS, "jobs")
    jobs, total = [], 0
    for number in range(1, count + 1):
        jobs.append(DraftJob(str(number), read_route(tokens, number, read_options, total)))
        total += len(jobs[-1].operations)
        tokens.end_record()
    return jobs


def read_route(
    tokens: Tokens, job: int, read_options: OptionReader, so_far: int
) -> list[DraftOperation]:
    """A count of operations, and then the options of each."""
    count = tokens.whole(f"the number of operations of job {job}")
    if count == 0:
        raise InputError(f"job {job} has no operations")
    limits.require_within(so_far + count, limits.OPERATIONS, "operations")
    operations = []
    for step in range(1, count + 1):
        operations.append(DraftOperation(str(step), tokens.place))
        read_options(operations[-1])
    return operations
