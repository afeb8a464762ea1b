"""Job shops with a line per job, of any length, whose machines may repeat."""

from ippsbench import limits
from ippsbench.errors import InputError
from ippsbench.formats.benchmarks.tokens import MachineNumbers, Parsed, Tokens, whole_number
from ippsbench.formats.draft import DraftJob, DraftOperation

Lines = list[tuple[int, list[str]]]


def parse_ragged(tokens: Tokens, is_stated: bool = False) -> Parsed:
    """Unless the format `is_stated`, what looks like a damaged file of another is refused."""
    lines = list(tokens.remaining_lines())
    if len(lines) > 1 and _numbers_jobs(lines) and all(len(words) > 2 for _, words in lines):
        names = {str(whole_number(w, "a machine")) for _, words in lines for w in words[1::2]}
        machines = MachineNumbers(max(map(int, names)) + ("0" in names), usual_first=1)
        return _with_leading_number(tokens, lines, machines)
    tokens.line, header = lines[0] if lines else (tokens.line, [])
    if len(header) != 2:
        raise InputError("expected the header 'jobs machines'")
    job_count, machine_count = (whole_number(word, "a count") for word in header)
    machines, lines = MachineNumbers(machine_count, usual_first=0), lines[1:]
    if len(lines) != job_count:
        raise InputError(f"the header declares {job_count} jobs, but {len(lines)} lines follow")
    has_counts = all(len(words) % 2 and words[0] == str(len(words) // 2) for _, words in lines)
    if lines and (has_counts or _numbers_jobs(lines)):
        return _with_leading_number(tokens, lines, machines)
    jobs = _jobs(tokens, lines, machines)
    doubt = "" if is_stated else _doubt(tokens, lines, machine_count)
    return Parsed(jobs, machines.names(), doubt=doubt)


def _numbers_jobs(lines: Lines) -> bool:
    firsts = [words[0] if len(words) % 2 else "" for _, words in lines]
    return any(firsts == list(map(str, range(start, start + len(lines)))) for start in (0, 1))


def _with_leading_number(tokens: Tokens, lines: Lines, machines: MachineNumbers) -> Parsed:
    jobs = _jobs(tokens, [(line, words[1:]) for line, words in lines], machines)
    meaning = "its count of operations"
    if _numbers_jobs(lines):
        meaning = "its job's name"
        for job, (_, words) in zip(jobs, lines, strict=True):
            job.name = words[0]
    doubt = f"each line is read as {meaning}, and then (machine, time) pairs"
    return Parsed(jobs, machines.names(), doubt=doubt)


def _jobs(tokens: Tokens, lines: Lines, machines: MachineNumbers) -> list[DraftJob]:
    jobs, total = [], 0
    for number, (tokens.line, words) in enumerate(lines, start=1):
        while words and words[-1] == "-1":
            words = words[:-1]
        if len(words) % 2 or not words:
            raise InputError(f"job {number} is not a row of (machine, time) pairs")
        limits.require_within(total := total + len(words) // 2, limits.OPERATIONS, "operations")
        jobs.append(DraftJob(str(number)))
        for step, (machine, time) in enumerate(zip(words[::2], words[1::2], strict=True), start=1):
            jobs[-1].operations.append(DraftOperation(str(step), tokens.place))
            jobs[-1].operations[-1].add_option(machines.name(machine), tokens.time_of(time))
        tokens.end_record()
    return jobs


def _doubt(tokens: Tokens, lines: Lines, machine_count: int) -> str:
    ended = [words[-1] == "-1" for _, words in lines]
    if all(ended):
        return ""
    odd = [line for line, words in lines if len(words) != 2 * machine_count]
    is_last_short = odd == [lines[-1][0]] and len(lines[-1][1]) < 2 * machine_count
    if is_last_short or (len(lines) > 1 and all(ended[:-1])):
        raise InputError("the last job is cut short; if it is whole, pass --format ragged")
    if all(len(words) == machine_count for _, words in lines):
        raise InputError(
            "these may be pairs or a matrix; pass --format ragged, flowshop or openshop"
        )
    if 0 < 4 * len(odd) <= len(lines):
        return f"line {odd[0]} has no pair for each machine, unlike most, and may be damaged"
    return ""
