"""Tells the format of one instance from its content, and parses it."""

import re
from dataclasses import replace
from typing import Any

from ippsbench.errors import InputError, located, unknown
from ippsbench.formats.benchmarks.collections import Part, split_collection
from ippsbench.formats.benchmarks.json_shops import parse_json_shop
from ippsbench.formats.benchmarks.registry import PARSERS, UnknownShapeError, parse_benchmark
from ippsbench.formats.benchmarks.scheduleopt import parse_scheduleopt
from ippsbench.formats.benchmarks.tokens import content_lines
from ippsbench.formats.draft import Reading
from ippsbench.formats.mapping import ONLY_TABLE, mapped_sheets, record
from ippsbench.formats.native import parse_native
from ippsbench.formats.options import ReadOptions
from ippsbench.formats.tables.planner.finding import header_in_text, in_text, with_header
from ippsbench.formats.tables.planner.header import MATRIX_FORMATS
from ippsbench.formats.tables.planner.reading import parse_table, parse_workbook
from ippsbench.formats.tables.planner.vocabulary import REQUIRED
from ippsbench.formats.tables.plant.companions import with_sheets
from ippsbench.formats.tables.plant.fleet import FLEET_SHEET, stated_fleet
from ippsbench.formats.tables.plant.grids import text_sheet
from ippsbench.formats.tables.sheet import Sheet, without_comments
from ippsbench.formats.tables.workbooks import is_workbook, read_workbook
from ippsbench.formats.text.decoding import decode
from ippsbench.formats.text.json_values import looks_like_json, parse_json
from ippsbench.formats.text.numbers import looks_numeric
from ippsbench.problem.instance import Instance

WRITTEN_FORMATS = (
    "json",
    "fjs",
    "jobshop",
    "assembly",
    "scheduleopt",
    "ipps",
    "csv",
    "xlsx",
    "workers",
)
FORMATS = tuple(dict.fromkeys((*WRITTEN_FORMATS, *PARSERS)))
_TABLES = ("csv", "xlsx")


def parse_instance(data: bytes, name: str, options: ReadOptions, source: object) -> Instance:
    """For content that holds one instance and is not packed."""
    if is_workbook(data):
        return from_workbook(data, name, options, source).instance
    return from_text(Part(decode(data, options.encoding, source)), name, options, source).instance


def require_known_options(options: ReadOptions) -> None:
    options.validate()
    if options.format is not None and options.format not in FORMATS:
        raise unknown("format", options.format, FORMATS)


def from_workbook(data: bytes, name: str, options: ReadOptions, source: object) -> Reading:
    if options.format not in (None, *_TABLES, *MATRIX_FORMATS):
        raise InputError(f"this is a workbook, not a text in the format {options.format}")
    return from_sheets(read_workbook(data), name, options, source)


def from_sheets(
    sheets: dict[str, Sheet], name: str, options: ReadOptions, source: object
) -> Reading:
    sheets = without_comments(sheets, options.sheet)
    if options.mapping is not None:
        sheets = mapped_sheets(sheets, options.mapping)
    vehicles, others = stated_fleet(sheets)
    for title in sheets.keys() - others.keys():
        record(options, title, FLEET_SHEET, {})
    sheets = others
    reading = with_sheets(parse_workbook(sheets, name, options, source), sheets, options, source)
    if vehicles is None or options.vehicles is not None:
        return reading
    with located(f"sheet {FLEET_SHEET!r}"):
        return reading._replace(instance=replace(reading.instance, vehicles=vehicles))


def text_parts(text: str, options: ReadOptions) -> dict[str, Part]:
    if options.format in _TABLES or looks_like_json(text) or _has_documented_header(text):
        return {"": Part(text)}
    return split_collection(text)


def from_text(part: Part, name: str, options: ReadOptions, source: object) -> Reading:
    kind, text = options.format, part.text
    if options.mapping is not None:
        return from_sheets({ONLY_TABLE: text_sheet(text)}, name, options, source)
    if kind in ("json", "scheduleopt") or (kind is None and looks_like_json(text)):
        return Reading(_from_json(parse_json(text), name, kind, source))
    failure: InputError = UnknownShapeError()
    may_be_table = kind in (None, *_TABLES, *MATRIX_FORMATS)
    if not may_be_table or (kind not in _TABLES and not looks_like_table(text)):
        try:
            return Reading(parse_benchmark(part, name, options, source))
        except InputError as error:
            if not may_be_table:
                raise
            failure = error
    if found := header_in_text(text, options):
        header, delimiter = found
        known = len(header.roles.keys() & set(REQUIRED))
        is_only_guess = isinstance(failure, UnknownShapeError) and delimiter != " "
        if header.shape is not None or known > 1 or (is_only_guess and len(header.cells) > 2):
            return parse_table(in_text(text, header, delimiter), name, options, source)
    if kind in MATRIX_FORMATS and (bare := with_header(text, options)):
        return parse_table(bare, name, options, source)
    if kind in _TABLES:
        raise InputError(f"line 1: found no header with the columns {', '.join(REQUIRED)}")
    raise failure


def _from_json(document: Any, name: str, kind: str | None, source: object) -> Instance:
    fields = document if isinstance(document, dict) else {}
    if kind == "json" or (kind is None and fields.get("format") == "ippsbench-instance"):
        return parse_native(document, name)
    if "precedences" not in fields and (instance := parse_json_shop(document, name, source)):
        return instance
    if kind == "scheduleopt" or (
        "operations" in fields and not isinstance(fields.get("jobs"), list)
    ):
        return parse_scheduleopt(document, name)
    jobs = fields.get("jobs")
    if "version" in fields or (
        isinstance(jobs, list) and all(isinstance(j, dict) for j in jobs[:1])
    ):
        return parse_native(document, name)
    raise InputError(
        "this JSON's shape is not known. What is read: ippsbench's own, with 'jobs' and their "
        "'operations'; ScheduleOpt's; rows or nested lists of objects with a 'machine' and a "
        "'duration'; and a 'machines' matrix with a 'durations' matrix"
    )


def looks_like_table(text: str) -> bool:
    """A table has a header of column names, or at any rate no line of bare numbers at its top."""
    first = next(content_lines(text[:200_000]), None)
    is_numeric = first is not None and all(map(looks_numeric, first[1].split(None, 2)[:2]))
    return not is_numeric or _has_documented_header(text)


def _has_documented_header(text: str) -> bool:
    first = next(content_lines(text[:200_000]), None)
    for line in text[:200_000].split("\n")[: first[0] if first else None]:
        cells = {cell.strip(' "\xa0').lower() for cell in re.split("[,;\t|]", line)}
        if len(cells & {"job", "operation", "machine"}) >= 2:
            return True
    return False
