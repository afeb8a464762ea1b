"""The set-up or travel times that may follow a flexible job shop."""

from itertools import islice
from typing import Any

from ippsbench import limits
from ippsbench.errors import InputError, quoted
from ippsbench.formats.benchmarks.tokens import Tokens
from ippsbench.formats.draft import DraftJob
from ippsbench.problem.units import Time


def parse_matrices(
    tokens: Tokens, jobs: list[DraftJob], machines: list[str], kind: str
) -> dict[str, Any]:
    """`kind` is "setups" or "transport" if the user said so; otherwise the shape tells."""
    rows = list(tokens.remaining_lines())
    if not rows and kind == "fjs":
        return {}
    operations = [(job, operation) for job in jobs for operation in job.operations]
    count = sum(len(words) for _, words in rows)
    shapes = [
        ("transport", len(machines) + 1, 1),
        *(("setups", len(own), len(machines)) for own in (jobs, operations)),
    ]
    fits = {
        (name, side)
        for name, side, matrices in shapes
        if count == matrices * side**2 and kind in ("fjs", name)
    }
    if kind == "fjs":
        # A file that is cut short can have the count of another shape, but not its lines as well.
        fits = {
            (name, side) for name, side in fits if all(len(words) % side == 0 for _, words in rows)
        }
    if len(fits) != 1:
        tokens.line, first = (rows[0][0], rows[0][1][0]) if rows else (tokens.line, "end of file")
        raise InputError(_misfit(first, len(jobs), count, kind, bool(fits)))
    ((name, side),) = fits
    limits.require_within(count, limits.RULE_ENTRIES, "set-up times")
    times = iter([_time(tokens, line, word) for line, words in rows for word in words])
    if name == "transport":
        matrix_rows = [list(islice(times, side)) for _ in range(side)]
        station, *others = (dict(zip(machines, row[1:], strict=True)) for row in matrix_rows)
        return {
            "initial_transport": station,
            "transport": dict(zip(machines, others, strict=True)),
            "return_transport": {
                m: row[0] for m, row in zip(machines, matrix_rows[1:], strict=True)
            },
        }
    if side != len(jobs):
        for job, operation in operations:
            operation.family = f"{job.name}.{operation.name}"
    families = list(dict.fromkeys(operation.family or job.name for job, operation in operations))
    setups = {}
    for machine in machines:
        visitors = {op.family or job.name for job, op in operations if machine in op.options}
        matrix = {
            family: dict(zip(families, islice(times, side), strict=True)) for family in families
        }
        setups[machine] = {
            a: {b: t for b, t in row.items() if b in visitors}
            for a, row in matrix.items()
            if a in visitors
        }
    return {"setups": setups}


def _time(tokens: Tokens, line: int, word: str) -> Time:
    tokens.line = line
    if (time := tokens.time_of(word)) < 0:
        raise InputError(f"the time {time} is negative")
    return time


def _misfit(first: str, jobs: int, count: int, kind: str, is_ambiguous: bool) -> str:
    if is_ambiguous:
        return "the matrix could be set-ups or travel times; say which with --format"
    wanted = {
        "fjs": "rows of set-ups or travel times",
        "setups": "set-ups",
        "transport": "travel times",
    }
    return (
        f"unexpected {quoted(first)} after the {jobs} jobs that the header declares; "
        f"the {count:,} values from there on do not make whole {wanted[kind]}"
    )
