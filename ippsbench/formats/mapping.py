"""A mapping says what every sheet and column of a user's file holds, so that nothing is guessed.

It is applied by giving the sheets the documented headers before they are read.
"""

import json
import re
import tomllib
from datetime import date, datetime, time
from pathlib import Path
from typing import Any, NamedTuple, Self

from ippsbench.errors import InputError, listed, located, quoted, unknown
from ippsbench.formats.options import IGNORE, ReadOptions
from ippsbench.formats.tables.planner.vocabulary import ROLES
from ippsbench.formats.tables.sheet import HEADER_WITHIN, Sheet, clean
from ippsbench.formats.text.decoding import decode
from ippsbench.formats.text.durations import unit_in
from ippsbench.formats.text.files import read_bytes
from ippsbench.formats.text.json_values import expect, expect_fields, require_version

FORMAT, VERSION = "ippsbench-mapping", 1
ONLY_TABLE, AS_NAMED = "table", "as named"
"""The title of a CSV file's one sheet, and the role of a column whose header is itself data."""
_SETTINGS = (
    "unit",
    "dates",
    "order",
    "repeats",
    "blank_plan",
    "hidden",
    "decimal_mark",
    "machine_separator",
    "encoding",
    "format",
)
_ROLES = {
    "routings": (*ROLES, "product", "setup unit", AS_NAMED),
    "orders": ("job", "order", "product", "quantity", "release", "due", "weight", "family"),
    "machines": ("machine", "work centre", "count", "shifts", "rate"),
    "workers": ("worker", "skills", "shifts"),
    "shifts": ("shift", "days", "date", "from", "to"),
    "holidays": ("date",),
    "begin": ("begin",),
    "setups": ("machine", "from", "to", "time"),
    "transport": ("from", "to", "time"),
    "downtime": ("machine", "worker", "start", "end"),
    "rates": ("machine", "rate"),
    "vehicles": (),
    IGNORE: (),
}
_PREFACE = """\
# How ippsbench reads this file. Correct what is wrong, and pass it with --mapping.
# A sheet or a column that is not wanted is "ignore". A time's unit is such as "minutes",
# "minutes per piece", "hours per order" or "pieces per hour".
"""


class ColumnRole(NamedTuple):
    role: str
    unit: str | None = None


class SheetMapping(NamedTuple):
    holds: str
    columns: dict[str, ColumnRole]
    """By header. A matrix has none."""
    unit: str | None = None


class StatedTitle(str):
    """A sheet's name, together with what a mapping says that the sheet holds."""

    holds: str
    unit: str | None

    @classmethod
    def of(cls, title: str, mapping: SheetMapping) -> Self:
        stated = cls(title)
        stated.holds, stated.unit = mapping.holds, mapping.unit
        return stated


def record(
    options: ReadOptions,
    title: str,
    holds: str,
    columns: dict[str, ColumnRole],
    unit: str | None = None,
) -> None:
    if options.understood is not None:
        options.understood.setdefault("sheets", {})[title] = SheetMapping(holds, columns, unit)


def format_mapping(options: ReadOptions) -> str:
    """What a read with these options has understood, as TOML."""
    understood = options.understood or {}
    if "sheets" not in understood:
        raise InputError("a mapping describes tables, and this instance was not read from any")
    lines = [f"format = {_text(FORMAT)}", f"version = {VERSION}", "", "[settings]"]
    lines += [f"begin = {options.begin.isoformat()}"] if options.begin else []
    for key in _SETTINGS:
        if value := understood.get(key) or getattr(options, key):
            lines.append(f"{key} = {_text(value)}")
    lines += [f"not_eligible = {_text(options.not_eligible)}"] * bool(options.not_eligible)
    for title, (holds, columns, unit) in understood["sheets"].items():
        lines += ["", f"[sheets.{_text(title)}]", f"holds = {_text(holds)}"]
        lines += [f"unit = {_text(unit)}"] * bool(unit)
        for header, (role, own) in columns.items():
            value = f"{{ role = {_text(role)}, unit = {_text(own)} }}" if own else _text(role)
            lines.append(f"columns.{_text(header)} = {value}")
    return _PREFACE + "\n".join(lines) + "\n"


def _text(value: object) -> str:
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def with_mapping_file(options: ReadOptions, path: Path | None) -> ReadOptions:
    if path is None:
        return options
    with located(path):
        return with_mapping(options, decode(read_bytes(path), None, path))


def with_mapping(options: ReadOptions, text: str) -> ReadOptions:
    """A flag overrides the mapping's setting."""
    try:
        document = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"this is not valid TOML: {error}") from None
    if document.get("format") != FORMAT:
        raise InputError(f"its format is not {FORMAT!r}; 'info --save-mapping' writes one")
    require_version(document, VERSION)
    expect_fields(document, ("format", "version", "settings", "sheets"), "the mapping")
    if options.columns or options.sheet:
        raise InputError(
            "a mapping names every sheet and column, so leave out --sheet and --column"
        )
    keys = (*_SETTINGS, "begin", "not_eligible")
    stated = dict(expect_fields(document.get("settings", {}), keys, "[settings]"))
    for key, value in stated.items():
        stated[key] = _setting(key, value)
    sheets = {}
    for title, fields in expect(document.get("sheets"), dict, "[sheets]").items():
        with located(f"sheet {quoted(title)}"):
            sheets[title] = _sheet_mapping(fields)
    unset = {key: value for key, value in stated.items() if not getattr(options, key)}
    (options := options._replace(mapping=sheets, **unset)).validate()
    return options


def _setting(key: str, value: Any) -> Any:
    if key == "not_eligible":
        return tuple(map(str, expect(value, list, repr(key))))
    if key != "begin":
        return expect(value, str, repr(key))
    if not isinstance(value, date) or getattr(value, "tzinfo", None):
        raise InputError("write 'begin' like 2027-01-04T06:00:00, with no quotes and no zone")
    return value if isinstance(value, datetime) else datetime.combine(value, time())


def _sheet_mapping(value: Any) -> SheetMapping:
    fields = expect_fields(value, ("holds", "columns", "unit"), "it")
    if (holds := expect(fields.get("holds"), str, "'holds'")) not in _ROLES:
        raise unknown("kind of sheet", holds, _ROLES)
    if "unit" in fields and holds not in ("setups", "transport", "downtime"):
        raise InputError("give the unit with each column of times, and not for the whole sheet")
    columns = {}
    for header, own in expect(fields.get("columns", {}), dict, "'columns'").items():
        with located(f"column {quoted(header)}"):
            own = expect_fields(
                {"role": own} if isinstance(own, str) else own, ColumnRole._fields, "it"
            )
            if holds != IGNORE and own.get("role") not in (*_ROLES[holds], IGNORE):
                raise unknown("role", own.get("role"), (*_ROLES[holds], IGNORE))
            columns[header] = ColumnRole(own.get("role", IGNORE), _unit(own.get("unit")))
    return SheetMapping(holds, columns, _unit(fields.get("unit")))


def _unit(value: Any) -> str | None:
    if value is None:
        return None
    unit = re.sub("^pieces per | ?per (piece|order)$", "", expect(value, str, "'unit'"))
    if unit and (" " in unit or not unit_in(unit)):
        raise InputError(
            f"{quoted(value)} is no unit like 'minutes per piece' or 'pieces per hour'"
        )
    return str(value)


def mapped_sheets(sheets: dict[str, Sheet], mapping: dict[str, SheetMapping]) -> dict[str, Sheet]:
    for title in (title for title in mapping if title not in sheets):
        if mapping[title].holds != IGNORE:
            raise InputError(f"in the mapping, {unknown('sheet', title, sheets)}")
    mapped: dict[str, Sheet] = {}
    for title, sheet in sheets.items():
        if title not in mapping:
            if any(any(cells) for _, cells in sheet.rows):
                raise InputError(f"the mapping does not say what the sheet {quoted(title)} holds")
        elif (own := mapping[title]).holds != IGNORE:
            with located(f"sheet {quoted(title)}"):
                mapped[StatedTitle.of(title, own)] = (
                    _relabelled(sheet, own) if own.columns else sheet
                )
    return mapped


def _relabelled(sheet: Sheet, mapping: SheetMapping) -> Sheet:
    """Without what stands above the header, and without the columns that are ignored."""
    columns, rows = mapping.columns, sheet.rows or [(1, [])]
    found = [len(columns.keys() & set(map(clean, cells))) for _, cells in rows[:HEADER_WITHIN]]
    (line, cells), *below = rows[found.index(max(found)) :]
    header = list(map(clean, cells))
    if lost := [name for name, own in columns.items() if name not in header and own.role != IGNORE]:
        raise InputError(
            f"line {line}: the mapping names the columns {listed(lost)}, which it lacks"
        )
    if new := [name for name in header if name and name not in columns]:
        raise InputError(
            f"line {line}: the mapping does not say what the columns {listed(new)} hold"
        )
    dropped = {at for at, name in enumerate(header) if name and columns[name].role == IGNORE}
    labels = [name and _label(name, columns[name], mapping.holds) for name in header]
    kept = [
        (number, [cell for at, cell in enumerate(own) if at not in dropped] or [""])
        for number, own in [(line, labels), *below]
        if not (own and own[0].startswith("# "))
    ]
    return sheet._replace(rows=kept, hidden_columns=frozenset())


def _label(header: str, column: ColumnRole, holds: str) -> str:
    if column.role == AS_NAMED:
        return header
    role = {"order": "job", "setup unit": "time unit", "unit": "time unit"}.get(
        column.role, column.role
    )
    role = "job" if (holds, role) == ("routings", "product") else role
    return f"{role} ({column.unit})" if column.unit else role
