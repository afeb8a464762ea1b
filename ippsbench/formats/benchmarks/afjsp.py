"""AND/OR shops: a job is a row of blocks, and one branch of each block is performed."""

from collections.abc import Iterator
from itertools import count

from ippsbench import limits
from ippsbench.errors import InputError
from ippsbench.formats.benchmarks.tokens import MachineNumbers, Parsed, Tokens
from ippsbench.formats.draft import DraftJob, DraftOperation

Chain = list[DraftOperation]


def parse_afjsp(tokens: Tokens) -> Parsed:
    job_count, machine_count = tokens.header(("jobs", "machines"), spare=1)
    limits.require_within(job_count, limits.OPERATIONS, "jobs")
    machines = MachineNumbers(machine_count, usual_first=1)
    jobs, total = [], 0
    for _ in range(job_count):
        jobs.append(_read_job(tokens, machines))
        limits.require_within(total := total + len(jobs[-1].operations), limits.NODES, "nodes")
    tokens.end_file(f"the {job_count} jobs that the header declares")
    return Parsed(jobs, machines.names())


def _positive(tokens: Tokens, what: str) -> int:
    if (number := tokens.whole(what)) == 0:
        raise InputError(f"{what} is 0")
    return number


def _read_job(tokens: Tokens, machines: MachineNumbers) -> DraftJob:
    tokens.keyword("JOB")
    job, names = DraftJob(tokens.word("the job's name")), map(str, count(1))
    ends: list[str] = []
    for block in range(_positive(tokens, "the number of blocks")):
        tokens.keyword("OR")
        if len(ends) > 1:
            job.operations.append(DraftOperation(f"join {block}", tokens.place, {}, ends, True))
            ends = [job.operations[-1].name]
        branch_count = _positive(tokens, "the number of branches")
        branches = [_read_branch(tokens, machines, names) for _ in range(branch_count)]
        chains = [chain for branch in branches for chain in branch]
        for chain in chains:
            chain[0].after = ends
            job.operations += chain
        ends = [chain[-1].name for chain in chains]
        if branch_count > 1:
            job.choices.append([[op.name for chain in own for op in chain] for own in branches])
    return job


def _read_branch(tokens: Tokens, machines: MachineNumbers, names: Iterator[str]) -> list[Chain]:
    if tokens.keyword("SINGLE", "SPLIT") == "SINGLE":
        return [_read_chain(tokens, machines, names)]
    chains = []
    for keyword in ("SUB1", "SUB2"):
        tokens.keyword(keyword)
        length = _positive(tokens, f"the length of {keyword}")
        chains.append(_read_chain(tokens, machines, names))
        if len(chains[-1]) != length:
            raise InputError(f"{keyword} declares {length} operations but has {len(chains[-1])}")
    return chains


def _read_chain(tokens: Tokens, machines: MachineNumbers, names: Iterator[str]) -> Chain:
    """It ends with its line."""
    chain: Chain = []
    while not chain or not tokens.at_end_of_line():
        after = [operation.name for operation in chain[-1:]]
        chain.append(DraftOperation(next(names), tokens.place, after=after))
        limits.require_within(int(chain[-1].name), limits.OPERATIONS, "operations")
        tokens.options(chain[-1], machines.name)
    return chain
