"""Matrices of times: Taillard's job shops, and flow shops and open shops."""

import re
from dataclasses import dataclass, field

from ippsbench import limits
from ippsbench.errors import InputError, quoted
from ippsbench.formats.benchmarks.jobshop import parse_jobshop
from ippsbench.formats.benchmarks.tokens import MachineNumbers, Parsed, Tokens, whole_number
from ippsbench.formats.draft import DraftJob, DraftOperation

_LABEL = re.compile(r"(processing ?)?(?P<times>times?|durations?)|(?P<machines>machines?)", re.I)
_SEEDS_AND_BOUNDS = 4

Cell = tuple[int, str]
"""A word with its line."""


@dataclass
class _Body:
    jobs: int
    machines: int
    has_seeds: bool
    cells: list[Cell] = field(default_factory=list)
    widths: set[int] = field(default_factory=set)
    labels: dict[str, int] = field(default_factory=dict)
    """Where the matrices that have a label start."""

    def rows(self, half: int) -> list[list[Cell]]:
        starts = range(half * self.size, (half + 1) * self.size, self.machines)
        return [self.cells[start : start + self.machines] for start in starts]

    @property
    def size(self) -> int:
        return self.jobs * self.machines


def _read_body(tokens: Tokens) -> _Body:
    """The seeds and bounds in Taillard's header are passed over."""
    words = tokens.rest_of_line("the header")
    words += tokens.rest_of_line("the number of machines") if len(words) == 1 else []
    if len(words) > 2 + _SEEDS_AND_BOUNDS:
        raise InputError(
            f"expected the header 'jobs machines' but found {quoted(' '.join(words[:20]))}"
        )
    jobs, machines, *seeds = (whole_number(word, "part of the header") for word in words)
    limits.require_within(jobs * machines, limits.OPERATIONS, "operations")
    if not jobs * machines:
        raise InputError("the header declares no operations")
    body = _Body(jobs, machines, bool(seeds))
    for line, words in tokens.remaining_lines():
        tokens.line = line
        if label := _LABEL.fullmatch(" ".join(words[:4]).strip(" :")):
            body.labels["times" if label["times"] else "machines"] = len(body.cells)
        else:
            body.cells += [(tokens.line, word) for word in words]
            body.widths.add(len(words))
    return body


def _operation(tokens: Tokens, step: int, machine: str, time: Cell) -> DraftOperation:
    tokens.line = time[0]
    operation = DraftOperation(str(step), tokens.place)
    operation.add_option(machine, tokens.time_of(time[1]))
    return operation


def parse_taillard(tokens: Tokens, is_stated: bool = False) -> Parsed:
    body = _read_body(tokens)
    if len(body.cells) != 2 * body.size or not set(body.labels.values()) <= {0, body.size}:
        tokens.aligned = body.jobs * ("machines" in body.labels)
        raise InputError(
            f"expected a matrix of times and one of machines, each {body.jobs} by "
            f"{body.machines}, but found {len(body.cells):,} values"
        )
    if not is_stated and not body.labels and body.widths != {body.machines}:
        raise InputError(f"expected lines of {body.machines} values")
    return _from_two_matrices(tokens, body, is_stated)


def _from_two_matrices(tokens: Tokens, body: _Body, is_stated: bool) -> Parsed:
    halves = [half for half in (1, 0) if all(_is_a_route(row) for row in body.rows(half))]
    doubt = ""
    if body.labels:
        halves = [int(body.labels.get("machines", body.size - body.labels.get("times", 0)) > 0)]
        tokens.aligned = body.jobs
    elif not halves and not is_stated:
        raise InputError("neither matrix lists each machine once for every job")
    elif len(halves) == 2:
        doubt = "either matrix could be the machines, and the second is read so"
    if re.search(r"machine seed.*\n.*\n\s*processing times", tokens.text[:2000]):
        doubt = "these labels are those of Taillard's open shops, which need --format openshop"
    half = next(iter(halves), 1)
    machines, jobs = MachineNumbers(body.machines, usual_first=1), []
    for number, rows in enumerate(zip(body.rows(half), body.rows(1 - half), strict=True), start=1):
        jobs.append(DraftJob(str(number)))
        for step, ((tokens.line, machine), time) in enumerate(zip(*rows, strict=True), start=1):
            jobs[-1].operations.append(_operation(tokens, step, machines.name(machine), time))
    tokens.aligned = body.jobs
    return Parsed(jobs, machines.names(), doubt=doubt)


def _is_a_route(row: list[Cell]) -> bool:
    numbers = {word.lstrip("0") or "0" for _, word in row}
    return any(numbers == set(map(str, range(first, first + len(row)))) for first in (0, 1))


def is_one_matrix(tokens: Tokens) -> bool:
    try:
        body = _read_body(tokens)
    except InputError:
        return False
    is_cut_short = "machines" in body.labels
    is_lined = body.widths in ({body.jobs}, {body.machines})
    return len(body.cells) == body.size and is_lined and not is_cut_short


def parse_matrix_shop(tokens: Tokens, is_open: bool) -> Parsed:
    """A row per job, or a row per machine where the lines show it. Routes may be given too."""
    pairs = tokens.restarted()
    body = _read_body(tokens)
    if len(body.cells) == body.size:
        parsed = _from_one_matrix(tokens, body, is_open)
    elif len(body.cells) != 2 * body.size:
        raise InputError(f"expected {body.jobs} by {body.machines} times, not {len(body.cells):,}")
    elif body.widths == {2 * body.machines} and not body.labels:
        parsed = parse_jobshop(pairs)
    else:
        parsed = _from_two_matrices(tokens, body, is_stated=True)
    routes = {tuple(m for op in job.operations for m in op.options) for job in parsed.jobs}
    if len(routes) > 1 and not is_open:
        raise InputError("the jobs' routes differ, so this is not a flow shop")
    for job in parsed.jobs if is_open else ():
        for operation in job.operations:
            operation.after = []
    return parsed


def _from_one_matrix(tokens: Tokens, body: _Body, is_open: bool) -> Parsed:
    rows = body.rows(0)
    is_square = body.jobs == body.machines
    # Taillard's flow shops have a row per machine, and only their header shows it if square.
    if (body.has_seeds and not is_open) if is_square else body.widths == {body.jobs}:
        rows = [body.cells[job :: body.jobs] for job in range(body.jobs)]
    jobs = [
        DraftJob(
            str(number), [_operation(tokens, m, str(m), c) for m, c in enumerate(row, start=1)]
        )
        for number, row in enumerate(rows, start=1)
    ]
    return Parsed(jobs, [str(machine) for machine in range(1, body.machines + 1)])
