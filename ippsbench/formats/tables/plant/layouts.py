"""Recognises a table of set-ups, transport, downtime or rates, and turns it into long rows."""

import re
from collections.abc import Collection, Iterator

from ippsbench.errors import InputError, quoted, unknown
from ippsbench.formats.tables.columns import column_name
from ippsbench.formats.tables.plant.grids import Grid
from ippsbench.formats.text.numbers import looks_numeric

_TITLES = {
    "setups": r"set[-_ ]?ups?|changeovers?",
    "transport": r"transport(?:ation|s)?|travel",
    "downtime": r"down[-_ ]?times?",
    "rates": r"rates?",
}
_FILLER = re.compile(r"[(\[].*|(?<![^\W_])(times?|matrix|table|machines?|on|for)(?![^\W_])", re.I)
_MACHINE = dict.fromkeys(("machine", "machine_id", "machine_name", "resource"), "machine")
_PAIR = {"from": "from", "to": "to", "time": "time", "origin": "from", "destination": "to"}
_PAIR |= {f"{end}_{kind}": end for end in ("from", "to") for kind in ("family", "machine")}
_SETUP_TIMES = dict.fromkeys(("setup", "setup_time", "set_up", "set_up_time"), "time")
_COLUMNS = {
    "setups": _PAIR | _MACHINE | _SETUP_TIMES,
    "transport": _PAIR | dict.fromkeys(("transport", "transport_time", "travel_time"), "time"),
    "downtime": _MACHINE | {"start": "start", "end": "end", "from": "start", "to": "end"},
    "rates": _MACHINE | {"rate": "rate", "cost": "rate"},
}
_CORNER = re.compile(rf"$|\*|all$|from|famil|job|machine|{_TITLES['setups']}", re.I)
_NO_TIME = ("", "-", "\u2013", "\u2014")

Row = tuple[str, dict[str, str]]
Lines = list[tuple[int, list[str]]]


class LayoutError(InputError):
    """The table is not of this kind at all."""


def kind_of(title: str, machines: Collection[str] = ()) -> tuple[str, str] | None:
    """What a sheet or file of this name holds, and the rest of the name, as in "setups M1"."""
    for kind, pattern in _TITLES.items():
        if match := re.search(rf"(?<![^\W_])({pattern})(?![^\W_])", title, re.IGNORECASE):
            rest = f"{title[: match.start()]} {title[match.end() :]}".strip(" -_.")
            return kind, rest if rest in machines else _FILLER.sub("", rest).strip(" -_.")
    return None


def table_rows(
    kind: str, grid: Grid, machines: Collection[str], families: Collection[str]
) -> list[Row]:
    columns, names = _COLUMNS[kind], families if kind == "setups" else machines
    required = set(columns.values()) - ({"machine"} if kind == "setups" else set())
    for index, (line, cells) in enumerate(grid.rows):
        header, below = (
            [columns.get(column_name(cell), "") for cell in cells],
            grid.rows[index + 1 :],
        )
        if required <= set(header):
            if kind == "setups" and "machine" not in header and not all(header):
                stranger = quoted(cells[header.index("")])
                raise InputError(f"line {line}: call the column {stranger} 'machine', or remove it")
            tops = {f"{name} header": cell for name, cell in zip(header, cells, strict=True)}
            rows = [(place, row | tops) for place, row in _long_rows(header, below, line)]
        elif "time" in required and any(cell in names for cell in cells[1:]):
            if looks_numeric(cells[0]) and (kind != "setups" or cells[0] not in machines):
                break
            rows = list(
                _matrix_rows(grid.rows[index:], machines if kind == "setups" else None, names)
            )
        elif kind == "setups" and len(cells) == 1 and cells[0] in machines:
            raise InputError(
                f"line {line}: name the machine in the matrix's corner, or in a column"
            )
        else:
            continue
        _refuse_merged_machines(rows)
        return rows
    matrix = ", or a matrix with their names across the top" if "time" in required else ""
    raise LayoutError(f"found no header with the columns {', '.join(sorted(required))}{matrix}")


def _refuse_merged_machines(rows: list[Row]) -> None:
    blanks = [place for place, row in rows if row.get("machine") == ""]
    if 0 < len(blanks) < len(rows):
        raise InputError(f"{blanks[0]}: the machine is missing; repeat it, or write * for all")


def _long_rows(header: list[str], rows: Lines, line: int) -> Iterator[Row]:
    if repeated := [name for name in header if name and header.count(name) > 1]:
        raise InputError(f"line {line}: the column {repeated[0]!r} appears twice")
    for line, cells in rows:
        if len(cells) > len(header) and not cells[len(header)].startswith("#"):
            raise InputError(f"line {line}: {quoted(cells[-1])} lies past the last column")
        padded = cells + [""] * (len(header) - len(cells))
        yield f"line {line}", dict(zip(header, padded, strict=False))


def _matrix_rows(
    lines: Lines, owners: Collection[str] | None, names: Collection[str]
) -> Iterator[Row]:
    """Row before column. Set-ups name one of `owners` in a first column, or in the corner."""
    header = lines[0][1]
    has_column = (
        owners is not None and column_name(header[0]) in _MACHINE and header[1] not in names
    )
    owner = "" if has_column else _corner(lines[0][0], header[0], owners)
    seen: set[str] = set()
    for line, cells in lines[1:]:
        # With numbers for names a row of times can equal the header, but its own name is new.
        is_row = cells[0] in names and cells[0] not in seen
        if not has_column and cells[1:] == header[1:] and not is_row:
            owner, seen = _corner(line, cells[0], owners), set()
            continue
        if len(cells) > len(header):
            raise InputError(f"line {line}: {quoted(cells[-1])} lies past the last column")
        machine, origin, *times = [*cells, ""] if has_column else [owner, *cells]
        seen.add(origin)
        for target, time in zip(header[1 + has_column :], times, strict=False):
            if time not in _NO_TIME:
                yield (
                    f"line {line}",
                    {"machine": machine, "from": origin, "to": target, "time": time},
                )


def _corner(line: int, cell: str, owners: Collection[str] | None) -> str:
    if owners is not None and cell in owners:
        return cell
    if re.match(r"to\W+from", cell, re.IGNORECASE):
        raise InputError(
            f"line {line}: a matrix is read from its rows to its columns; transpose it"
        )
    if owners is not None and not _CORNER.match(cell):
        raise InputError(f"line {line}: in the corner, {unknown('machine', cell, owners)}")
    return ""
