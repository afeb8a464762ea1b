"""The flexible job shop, job shop and assembly text formats."""

from typing import Any

from ippsbench import limits
from ippsbench.errors import InputError, quoted
from ippsbench.formats.components import Arc, group_into_jobs
from ippsbench.formats.draft import DraftJob, DraftOperation
from ippsbench.formats.numbers import looks_numeric
from ippsbench.formats.shop_matrices import parse_matrices
from ippsbench.formats.tokens import MachineNumbers, Tokens, whole_number

Parsed = tuple[list[DraftJob], list[str], dict[str, Any]]
"""The jobs, the machines, and any set-ups or transport."""


def header(tokens: Tokens, names: tuple[str, ...], spare: int = 0) -> list[int]:
    words = tokens.rest_of_line("the header")
    extra = words[len(names) :]
    if len(words) < len(names) or len(extra) > spare or not all(map(looks_numeric, extra)):
        found = quoted(" ".join(words[:20]))
        raise InputError(f"expected the header '{' '.join(names)}' but found {found}")
    return [whole_number(w, f"the number of {name}") for w, name in zip(words, names, strict=False)]


def parse_fjs(tokens: Tokens, kind: str = "fjs") -> Parsed:
    job_count, machine_count = header(tokens, ("jobs", "machines"), spare=1)
    limits.require_within(job_count, limits.OPERATIONS, "jobs")
    machines = MachineNumbers(machine_count, usual_first=1)
    jobs, total = [], 0
    for number in range(1, job_count + 1):
        count = tokens.whole(f"the number of operations of job {number}")
        if count == 0:
            raise InputError(f"job {number} has no operations")
        total += count
        limits.require_within(total, limits.OPERATIONS, "operations")
        jobs.append(DraftJob(str(number)))
        for step in range(1, count + 1):
            jobs[-1].operations.append(DraftOperation(str(step), tokens.place))
            tokens.options(jobs[-1].operations[-1], machines.name)
        tokens.end_record()
    return jobs, machines.names(), parse_matrices(tokens, jobs, machines.names(), kind)


def parse_jobshop(tokens: Tokens) -> Parsed:
    job_count, machine_count = header(tokens, ("jobs", "machines"))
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
    return jobs, machines.names(), {}


def parse_assembly(tokens: Tokens) -> Parsed:
    count, arc_count, machine_count = header(tokens, ("operations", "arcs", "machines"))
    limits.require_within(count, limits.OPERATIONS, "operations")
    limits.require_within(arc_count, limits.ARCS, "arcs")
    machines = MachineNumbers(machine_count, usual_first=0)
    arcs = []
    for _ in range(arc_count):
        words = tokens.rest_of_line("an arc")
        if len(words) not in (2, 3):
            raise InputError(f"an arc has 2 or 3 numbers, not {len(words)}")
        before, after, *job = (str(whole_number(word, "part of an arc")) for word in words)
        arcs.append(Arc(before, after, job[0] if job else None, tokens.place))
        tokens.end_record()
    ends = {name for arc in arcs for name in arc[:2]}
    first = int(str(count) in ends and "0" not in ends)
    operations = []
    for number in range(first, first + count):
        operations.append(DraftOperation(str(number), ""))
        tokens.options(operations[-1], machines.name)
        operations[-1].place = tokens.place
        tokens.end_record()
    tokens.end_file(f"the {count} operations that the header declares")
    return group_into_jobs(operations, arcs), machines.names(), {}
