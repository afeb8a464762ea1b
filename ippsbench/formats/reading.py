"""Reads an instance in any format, which it tells from the content."""

import itertools
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from ippsbench.errors import InputError, located, unknown
from ippsbench.formats.companions import files_beside, with_files, with_sheets
from ippsbench.formats.components import ArcError
from ippsbench.formats.draft import assemble, with_plant
from ippsbench.formats.ipps import parse_ipps
from ippsbench.formats.json_values import looks_like_json, parse_json
from ippsbench.formats.native import parse_native
from ippsbench.formats.numbers import looks_numeric
from ippsbench.formats.planner_table import COLUMNS, parse_table
from ippsbench.formats.scheduleopt import parse_scheduleopt
from ippsbench.formats.sheets import read_table
from ippsbench.formats.shop_text import Parsed, parse_assembly, parse_fjs, parse_jobshop
from ippsbench.formats.text import ReadOptions, decode, read_bytes
from ippsbench.formats.tokens import Tokens, content_lines
from ippsbench.formats.workbook import is_workbook, workbook_cells
from ippsbench.problem.fingerprint import fingerprint
from ippsbench.problem.instance import Instance

WRITTEN_FORMATS = ("json", "fjs", "jobshop", "assembly", "scheduleopt", "ipps", "csv", "xlsx")
FORMATS = (*WRITTEN_FORMATS, "setups", "transport")
_GUESSED = ("fjs", "jobshop", "assembly")
_NUMERIC: dict[str, Callable[[Tokens], Parsed]] = {
    "jobshop": parse_jobshop,
    "assembly": parse_assembly,
    **{kind: partial(parse_fjs, kind=kind) for kind in ("fjs", "setups", "transport")},
}


def read_instance(path: Path, options: ReadOptions) -> Instance:
    with located(path):
        name = path.stem.encode(errors="replace").decode()
        instance = parse_instance(read_bytes(path), name, options, path)
    beside = [pair for pair in files_beside(path) if pair[0] not in dict(options.tables)]
    return with_files(instance, [*beside, *options.tables], options)


def parse_instance(data: bytes, name: str, options: ReadOptions, source: object) -> Instance:
    kind = options.format
    if kind is not None and kind not in FORMATS:
        raise unknown("format", kind, FORMATS)
    if kind in ("csv", "xlsx") or (kind is None and is_workbook(data)):
        instance = parse_table(read_table(data, COLUMNS, options, source), name, source)
        return (
            with_sheets(instance, workbook_cells(data), source) if is_workbook(data) else instance
        )
    text = decode(data, options.encoding, source)
    if kind in ("json", "scheduleopt") or (kind is None and looks_like_json(text)):
        document = parse_json(text)
        theirs = isinstance(document, dict) and "operations" in document and "jobs" not in document
        use_theirs = kind == "scheduleopt" or (kind is None and theirs)
        return (parse_scheduleopt if use_theirs else parse_native)(document, name)
    if kind is None and looks_like_table(text):
        table = read_table(text.encode(), COLUMNS, options._replace(encoding="utf-8"), source)
        return parse_table(table, name, source)
    if kind == "ipps" or (kind is None and _has_sections(text)):
        return parse_ipps(Tokens(text, options.decimal_mark), name)
    return _parse_numeric(text, name, options)


def looks_like_table(text: str) -> bool:
    """A table has a header of column names, or at any rate no line of bare numbers at its top."""
    first = next(content_lines(text[:200_000]), None)
    opening = text[:200_000].split("\n")[: first[0] if first else None]
    for line in opening:
        cells = {cell.strip(' "\xa0').lower() for cell in re.split("[,;\t|]", line)}
        if len(cells & {"job", "operation", "machine"}) >= 2:
            return True
    return first is None or not all(map(looks_numeric, first[1].split(None, 2)[:2]))


def _has_sections(text: str) -> bool:
    opening = itertools.islice(content_lines(text), 2)
    return any(line.lower() in ("out", "in", "info") for _, line in opening)


def _parse_numeric(text: str, name: str, options: ReadOptions) -> Instance:
    """Try each format that could fit. The one whose records end with their lines is preferred."""
    readings: list[tuple[bool, str, Instance]] = []
    failures = []
    for kind in [options.format] if options.format else _GUESSED:
        tokens, place = Tokens(text, options.decimal_mark), ""
        try:
            try:
                jobs, machines, plant = _NUMERIC[kind](tokens)
            except InputError as error:
                place = "" if isinstance(error, ArcError) else f"{tokens.place}: "
                raise
            instance = with_plant(
                assemble(name, jobs, machines, assembly=kind == "assembly"), plant
            )
            aligned = tokens.aligned >= len(jobs)
            if kind != "jobshop" or options.format or aligned or _visits_each_machine(instance):
                readings.append((aligned, kind, instance))
        except InputError as error:
            failures.append(((tokens.aligned, tokens.consumed), f"{place}{error} (read as {kind})"))
    if not readings:
        raise InputError(max(failures, key=lambda failure: failure[0])[1])
    readings = [reading for reading in readings if reading[0]] or readings
    if len(readings) > 1 and len({fingerprint(instance) for _, _, instance in readings}) > 1:
        kinds = " and as ".join(kind for _, kind, _ in readings)
        raise InputError(f"line 1: the numbers make sense as {kinds}; choose with --format")
    return readings[0][2]


def _visits_each_machine(instance: Instance) -> bool:
    visited = ({m for op in job.operations for m in op.options} for job in instance.jobs)
    return all(len(machines) == len(instance.machines) for machines in visited)
