"""Every benchmark format in plain text, and how to tell them apart."""

import itertools
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ippsbench.errors import InputError, warn
from ippsbench.formats.benchmarks.afjsp import parse_afjsp
from ippsbench.formats.benchmarks.app import parse_app
from ippsbench.formats.benchmarks.assembly import parse_assembly
from ippsbench.formats.benchmarks.collections import Part
from ippsbench.formats.benchmarks.fjs import parse_fjs
from ippsbench.formats.benchmarks.ipps import parse_ipps
from ippsbench.formats.benchmarks.jobshop import parse_jobshop, visits_each_machine
from ippsbench.formats.benchmarks.matrices import is_one_matrix, parse_matrix_shop, parse_taillard
from ippsbench.formats.benchmarks.ragged import parse_ragged
from ippsbench.formats.benchmarks.tokens import Parsed, Tokens, content_lines
from ippsbench.formats.benchmarks.workers import parse_workers
from ippsbench.formats.draft import assemble, with_plant
from ippsbench.formats.options import ReadOptions
from ippsbench.problem.fingerprint import fingerprint
from ippsbench.problem.instance import Instance

Parser = Callable[[Tokens], Parsed]

PARSERS: dict[str, Parser] = {
    "fjs": parse_fjs,
    "setups": partial(parse_fjs, kind="setups"),
    "transport": partial(parse_fjs, kind="transport"),
    "workers": parse_workers,
    "jobshop": parse_jobshop,
    "ragged": partial(parse_ragged, is_stated=True),
    "taillard": partial(parse_taillard, is_stated=True),
    "flowshop": partial(parse_matrix_shop, is_open=False),
    "openshop": partial(parse_matrix_shop, is_open=True),
    "assembly": parse_assembly,
    "ipps": parse_ipps,
    "app": parse_app,
    "afjsp": parse_afjsp,
}
_COMMON = ("fjs", "jobshop", "assembly")
_RARER: dict[str, Parser] = {
    "taillard": parse_taillard,
    "app": parse_app,
    "workers": parse_workers,
    "ragged": parse_ragged,
}
"""Where one of these fits as well as a common format does, the common one is read."""


class UnknownShapeError(InputError):
    def __init__(self) -> None:
        super().__init__(
            "its shape is not known. What is read: a table with the columns job, operation, "
            f"machine and time; JSON; and the formats {', '.join(PARSERS)}. --format NAME says "
            "why it is not that one"
        )


class _Attempt(NamedTuple):
    kind: str
    instance: Instance | None
    progress: tuple[int, int]
    """The records that ended with their lines, and the words that were read."""
    remark: str
    """Why it failed, or what is doubtful."""
    is_aligned: bool = False
    is_classic: bool = True
    """False for a job shop in which some job misses a machine."""

    @property
    def ran_out(self) -> bool:
        """Whether it was sound until the file ended."""
        return "the file ends where" in self.remark


def _attempt(kind: str, parser: Parser, tokens: Tokens, name: str, has_fleet: bool) -> _Attempt:
    try:
        try:
            parsed = parser(tokens)
        except InputError as error:
            if str(error).startswith("line "):
                raise
            raise InputError(f"{tokens.place}: {error}") from None
        instance = _built(parsed, name, has_fleet)
    except InputError as error:
        return _Attempt(kind, None, (tokens.aligned, tokens.consumed), f"{error} (read as {kind})")
    is_classic = kind != "jobshop" or visits_each_machine(parsed)
    is_aligned = tokens.aligned >= len(parsed.jobs)
    return _Attempt(kind, instance, (0, 0), parsed.doubt, is_aligned, is_classic)


def _built(parsed: Parsed, name: str, has_fleet: bool) -> Instance:
    """Only a fleet needs return times, and without them older releases can read the instance."""
    instance = assemble(
        name, parsed.jobs, parsed.machines, parsed.is_assembly, workers=parsed.workers
    )
    plant = dict(parsed.plant)
    if not has_fleet and any(plant.pop("return_transport", {}).values()):
        why = "the file's return times were left out; give the vehicles to load, as vehicles=N"
        instance = replace(instance, unread={"return_transport": why})
    return with_plant(instance, plant)


def parse_benchmark(part: Part, name: str, options: ReadOptions, source: object) -> Instance:
    tokens = Tokens(part.text, options.decimal_mark, part.first_line)
    kind = options.format or _format_by_keyword(part.text)
    has_fleet = options.vehicles is not None
    if kind is None:
        return _guess(tokens, name, has_fleet, source)
    attempt = _attempt(kind, PARSERS[kind], tokens, name, has_fleet)
    if kind == "jobshop" and not attempt.is_aligned:
        ragged = _attempt("ragged", parse_ragged, tokens.restarted(), name, has_fleet)
        attempt = ragged if ragged.instance else attempt
    if attempt.instance is None:
        raise InputError(attempt.remark)
    return attempt.instance


def _format_by_keyword(text: str) -> str | None:
    opening = [line.lower().split() for _, line in itertools.islice(content_lines(text), 3)]
    if opening[1:] and opening[1][0] == "job":
        return "afjsp" if opening[2:] and opening[2][0] == "or" else None
    return next(("ipps" for words in opening[:2] if words in (["out"], ["in"], ["info"])), None)


def _guess(tokens: Tokens, name: str, has_fleet: bool, source: object) -> Instance:
    """A reading whose records end with their lines is preferred."""
    parsers = {kind: PARSERS[kind] for kind in _COMMON} | _RARER
    attempts: list[_Attempt] = []
    for kind, parser in parsers.items():
        # A sound job shop is a ragged one too, and need not be read twice.
        if kind != "ragged" or not any(a.is_aligned and a.is_classic for a in attempts):
            attempts.append(_attempt(kind, parser, tokens.restarted(), name, has_fleet))
    fits = [a for a in attempts if a.instance and (a.is_aligned or a.is_classic)]
    if attempts[0].ran_out and all(attempt.kind == "ragged" for attempt in fits):
        fits = []  # it is likelier a flexible shop that was cut short
    if not fits:
        raise _best_failure(attempts, tokens)
    best = max(map(_strength, fits))
    chosen, *equals = _distinct([attempt for attempt in fits if _strength(attempt) == best])
    if equals:
        kinds = " and as ".join(attempt.kind for attempt in (chosen, *equals))
        raise InputError(
            f"line {tokens.line}: the numbers make sense as {kinds}; choose with --format"
        )
    others = [
        a.kind for a in _distinct([chosen, *fits])[1:] if _RARER.keys() & {a.kind, chosen.kind}
    ]
    if others:
        warn(
            source,
            f"read as {chosen.kind}, though it also fits {others[0]}; settle it with --format",
        )
    elif chosen.remark:
        warn(source, f"{chosen.remark}; --format {chosen.kind} confirms this reading")
    assert chosen.instance is not None
    return chosen.instance


def _strength(attempt: _Attempt) -> tuple[bool, ...]:
    """Two matrices can pass for pairs, but then the jobs do not visit each machine."""
    is_plain = attempt.is_classic and attempt.kind != "ragged"
    return attempt.is_aligned, is_plain, attempt.kind in _COMMON


def _distinct(attempts: list[_Attempt]) -> list[_Attempt]:
    if len(attempts) == 1:
        return attempts
    firsts: dict[str, _Attempt] = {}
    for attempt in attempts:
        firsts.setdefault(fingerprint(attempt.instance) if attempt.instance else "", attempt)
    return list(firsts.values())


def _best_failure(attempts: list[_Attempt], tokens: Tokens) -> InputError:
    if is_one_matrix(tokens.restarted()):
        return InputError(
            "it holds one matrix of times, which could be a flow shop or an open shop; "
            "say which with --format flowshop or --format openshop"
        )
    failures = [attempt for attempt in attempts if attempt.instance is None]
    furthest = max(failures, key=lambda attempt: attempt.progress)
    too_large = [attempt for attempt in failures if "exceed the limit" in attempt.remark]
    if furthest.progress[0] or too_large:
        return InputError((furthest if furthest.progress[0] else too_large[0]).remark)
    if furthest.progress[1] > 2:
        return InputError(f"{furthest.remark}. If it is not that, {UnknownShapeError()}")
    return UnknownShapeError()
