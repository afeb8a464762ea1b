"""The job shop format: a (machine, time) pair for each job and machine."""

from ippsbench import limits
from ippsbench.formats.benchmarks.tokens import MachineNumbers, Parsed, Tokens
from ippsbench.formats.draft import DraftJob, DraftOperation


def parse_jobshop(tokens: Tokens) -> Parsed:
    job_count, machine_count = tokens.header(("jobs", "machines"))
    limits.require_within(job_count * max(machine_count, 1), limits.OPERATIONS, "operations")
    machines = MachineNumbers(machine_count, usual_first=0)
    jobs = []
    for number in range(1, job_count + 1):
        jobs.append(DraftJob(str(number)))
        for step in range(1, machine_count + 1):
            machine = machines.name(tokens.word(f"a machine of job {number}"))
            jobs[-1].operations.append(DraftOperation(str(step), tokens.place))
            jobs[-1].operations[-1].add_option(machine, tokens.time())
        tokens.end_record()
    tokens.end_file(f"the {job_count} jobs that the header declares")
    return Parsed(jobs, machines.names())


def visits_each_machine(parsed: Parsed) -> bool:
    visited = ({m for op in job.operations for m in op.options} for job in parsed.jobs)
    return all(len(machines) == len(parsed.machines) for machines in visited)
