"""Recognises a table of set-ups, transport, downtime or rates, and finds its rows."""

import re
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from ippsbench.errors import InputError, listed, quoted, unknown
from ippsbench.formats.mapping import StatedTitle
from ippsbench.formats.tables.columns import column_name
from ippsbench.formats.tables.planner.header import is_time
from ippsbench.formats.tables.planner.vocabulary import is_label, is_rate, roles_of, words_of
from ippsbench.formats.tables.plant.grids import Grid
from ippsbench.formats.text.durations import bracket_of, is_unit, unit_in
from ippsbench.formats.text.numbers import looks_numeric

_TITLES = {
    "setups": r"set[-_ ]?ups?|change[-_ ]?overs?|r(?:ü|ue)st(?:zeiten|matrix)",
    "transport": r"transport(?:ation|s)?|travel",
    "downtime": r"down[-_ ]?times?|maintenance|outages?|shutdowns?|unavailability|wartung",
    "rates": r"rates?",
}
OFTEN_ANOTHER_TABLE = re.compile("maintenance|outage|shut|unavailab|wartung|r(?:ü|ue)st", re.I)
"""A sheet of such a name may be a log or a price list, so a fault in it is only a warning."""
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
_FROM = "from previous prev preceding predecessor before current source origin old von"
_TO = "to next following successor after target destination new nach"
_ENDS = dict.fromkeys(_FROM.split(), "from") | dict.fromkeys(_TO.split(), "to")
_LIMITS = dict.fromkeys(("start", "starts", "begin", "from", "von", "beginn"), "start")
_LIMITS |= dict.fromkeys(("end", "ends", "finish", "to", "until", "bis", "ende"), "end")
_TIME_WORDS = re.compile(rf"{_TITLES['setups']}|{_TITLES['transport']}|transfer|cleaning", re.I)
_CORNER = re.compile(
    rf"$|\*|all$|from|von|prev|old\b|famil|job|product|colou?r$|machine|{_TITLES['setups']}", re.I
)
_OTHER_MEASURE = re.compile(r"[$€£¥%]|\b(costs?|price|distance)\b", re.I)
_NO_MEASURE = re.compile(r"\b([hm]+:[ms]+|times?|rows?|columns?|from)\b", re.I)
"""What else the brackets over times may hold: their form, or which way a matrix is read."""
NO_TIME = frozenset(("", "-", "\u2013", "\u2014"))
"""What a matrix holds where it states no time."""

Lines = list[tuple[int, list[str]]]


class RuleEntry(NamedTuple):
    """A row of a table: of a matrix with a cell for each target, or of a long one with one."""

    line: int
    machine: str | None
    """None if the table has no place for one."""
    origin: str
    targets: list[str]
    """For downtime and rates, the names of the columns."""
    cells: list[str]
    worker: str = ""
    """For downtime that has a column of workers beside that of machines."""


class Layout(NamedTuple):
    entries: list[RuleEntry]
    headers: dict[str, str]
    """By the column's role. They may name a unit."""
    is_matrix: bool = False
    spare: Sequence[str] = ()
    """The headers of the columns that are not read."""


class LayoutError(InputError):
    """The table is not of this kind at all."""


def kind_of(title: str, machines: Collection[str] = ()) -> tuple[str, str] | None:
    """What a sheet or file of this name holds, and the rest of the name, as in "setups M1"."""
    if isinstance(title, StatedTitle):
        named = kind_of("".join(title), machines)
        rest = named[1] if named and named[1] in machines else ""
        return (title.holds, rest) if title.holds in _TITLES else None
    for kind, pattern in _TITLES.items():
        if match := re.search(rf"(?<![^\W_])({pattern})(?![^\W_])", title, re.IGNORECASE):
            rest = f"{title[: match.start()]} {title[match.end() :]}".strip(" -_.")
            return kind, rest if rest in machines else _FILLER.sub("", rest).strip(" -_.")
    return None


def find_layout(
    kind: str, grid: Grid, machines: Collection[str], families: Collection[str]
) -> Layout:
    names = families if kind == "setups" else machines
    required = set(_COLUMNS[kind].values()) - ({"machine"} if kind == "setups" else set())
    for index, (line, cells) in enumerate(grid.rows):
        header = _roles(kind, cells)
        if required <= set(header):
            if kind == "setups" and "machine" not in header and not all(header):
                unrecognised = quoted(cells[header.index("")])
                raise InputError(
                    f"line {line}: call the column {unrecognised} 'machine', or remove it"
                )
            for at, cell in enumerate(cells if kind == "downtime" else ()):
                header[at] = header[at] or "worker" * ("worker" in roles_of(cell))
            entries = list(_long_rows(header, grid.rows[index + 1 :], line))
            spare = [cell for role, cell in zip(header, cells, strict=True) if not role]
            layout = Layout(entries, dict(zip(header, cells, strict=True)), spare=spare)
        elif "time" in required and any(cell in names for cell in cells[1:]):
            if index:
                _refuse_unknown_headers(kind, grid.rows[index - 1], cells, names)
            if looks_numeric(cells[0]) and (kind != "setups" or cells[0] not in machines):
                break
            owners = machines if kind == "setups" else None
            entries = list(_matrix_rows(grid.rows[index:], owners, names))
            unit = "" if cells[0] in machines else bracket_of(cells[0])
            layout = Layout(entries, {"time": unit}, is_matrix=True)
        elif kind == "setups" and len(cells) == 1 and cells[0] in machines:
            raise InputError(
                f"line {line}: name the machine in the matrix's corner, or in a column"
            )
        else:
            continue
        _refuse_merged_machines(layout)
        return layout
    matrix = ", or a matrix with their names across the top" if "time" in required else ""
    raise LayoutError(f"found no header with the columns {', '.join(sorted(required))}{matrix}")


def _refuse_unknown_headers(
    kind: str, above: tuple[int, list[str]], cells: list[str], names: Collection[str]
) -> None:
    """The first row of a long table must not pass for the top of a matrix."""
    line, headers = above
    roles = _roles(kind, headers)
    is_header = all(headers) and len(set(headers)) == len(headers) >= max(len(cells), 3)
    if is_header and is_time(cells[-1]) and (cells[-1] not in names or {"from", "to"} <= {*roles}):
        missing = [role for role in ("from", "to", "time") if role not in roles]
        raise InputError(
            f"line {line}: none of the headers {listed(headers, 20)} is recognised as "
            f"{' or '.join(map(quoted, missing))}; call the columns 'from', 'to' and 'time', "
            "with any unit of time in brackets, as in 'time (min)'"
        )


def names_other_measure(kind: str, header: str) -> bool:
    """Whether a header that might be of times has a unit such as (EUR), (km) or (km/h)."""
    bracket = bracket_of(header)
    if _OTHER_MEASURE.search(header) or is_rate(bracket):
        return True
    if kind == "transport" and bracket.strip("()[] ") == "m":  # metres, unless it says otherwise
        return not any("time" in roles_of(word) for word in words_of(header))
    return bool(bracket) and not unit_in(bracket) and not _NO_MEASURE.search(bracket)


def _roles(kind: str, cells: list[str]) -> list[str]:
    """The documented headers come first. Others fill the roles that are left."""
    named = [_COLUMNS[kind].get(column_name(cell), "") for cell in cells]
    left = set(_COLUMNS[kind].values()).difference(named)
    guessed = (role or _usual_role(kind, cell) for role, cell in zip(named, cells, strict=True))
    return [own or (role if role in left else "") for own, role in zip(named, guessed, strict=True)]


def _usual_role(kind: str, header: str) -> str:
    """For headers such as "Previous colour", "Work centre" or "changeover_minutes"."""
    words, marks = words_of(header), _LIMITS if kind == "downtime" else _ENDS
    if ends := {marks[word] for word in words if word in marks}:
        return ends.pop() if len(ends) == 1 else ""
    if "machine" in roles_of(header) or words[:1] == ["line"]:
        return "machine"
    if kind == "downtime" and "worker" in roles_of(header):
        return "machine"
    rest = _TIME_WORDS.sub("time ", " ".join(words)).split()
    is_timed = rest and all(is_unit(w) or w == "in" or "time" in roles_of(w) for w in rest)
    if not is_timed and not roles_of(header).keys() & {"time", "setup"}:
        return ""
    return "" if names_other_measure(kind, header) or is_label(header) else "time"


def _refuse_merged_machines(layout: Layout) -> None:
    filled = [e for e in layout.entries if not layout.is_matrix or not NO_TIME.issuperset(e.cells)]
    blanks = [entry.line for entry in filled if entry.machine == "" and not entry.worker]
    if 0 < len(blanks) < len(filled):
        raise InputError(f"line {blanks[0]}: the machine is missing; repeat it, or write * for all")


def _long_rows(header: list[str], rows: Lines, line: int) -> Iterator[RuleEntry]:
    if repeated := [name for name in header if name and header.count(name) > 1]:
        raise InputError(f"line {line}: the column {repeated[0]!r} appears twice")
    values: list[str] = [name for name in ("time", "start", "end", "rate") if name in header]
    for line, cells in rows:
        if len(cells) > len(header) and not cells[len(header)].startswith("#"):
            raise InputError(f"line {line}: {quoted(cells[-1])} lies past the last column")
        row = dict(zip(header, cells + [""] * (len(header) - len(cells)), strict=False))
        targets = [row["to"]] if "to" in row else values
        origin, own = row.get("from", ""), [row[name] for name in values]
        yield RuleEntry(line, row.get("machine"), origin, targets, own, row.get("worker", ""))


def _matrix_rows(
    lines: Lines, owners: Collection[str] | None, names: Collection[str]
) -> Iterator[RuleEntry]:
    """Row before column. Set-ups name one of `owners` in a first column, or in the corner."""
    header = lines[0][1]
    has_column = (
        owners is not None
        and _usual_role("setups", header[0]) == "machine"
        and header[1] not in names
        # In a standing table the first family may be one that nobody ordered.
        and header[1] not in (cells[0] for _, cells in lines[1:])
    )
    owner = "" if has_column else _corner(lines[0][0], header[0], owners)
    targets = header[1 + has_column :]
    seen: set[str] = set()
    for line, cells in lines[1:]:
        # With numbers for names a row of times can equal the header, but its own name is new.
        is_row = (cells[0] in names or cells[0] in targets) and cells[0] not in seen
        if not has_column and not is_row and cells[1:] == targets:
            owner, seen = _corner(line, cells[0], owners), set()
            continue
        if len(cells) > len(header):
            raise InputError(f"line {line}: {quoted(cells[-1])} lies past the last column")
        machine, origin, *times = [*cells, ""] if has_column else [owner, *cells]
        seen.add(origin)
        times = times[: len(targets)] + [""] * (len(targets) - len(times))
        yield RuleEntry(line, machine, origin, targets, times)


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
