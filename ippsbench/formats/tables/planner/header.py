"""Gives the cells of a header their roles, and tells the shape of the table from them."""

from collections import defaultdict
from collections.abc import Sequence
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from ippsbench.errors import InputError, listed, quoted, unknown
from ippsbench.formats.options import IGNORE, ReadOptions
from ippsbench.formats.tables.planner import vocabulary
from ippsbench.formats.tables.planner.eligibility import is_mark, is_tick
from ippsbench.formats.tables.planner.measures import is_total_time
from ippsbench.formats.tables.planner.vocabulary import OWN_NAME, REQUIRED, ROLES, numbered
from ippsbench.formats.tables.sheet import Row, clean, clean_rows, is_faulty
from ippsbench.formats.text.durations import looks_like_duration
from ippsbench.formats.text.numbers import looks_numeric

_CHOSEN = -100
_SAMPLE = 50
SETUP_UNIT = "setup unit"
MATRIX_FORMATS = ("flowshop", "openshop")


class Shape(IntEnum):
    """The surest comes first."""

    STANDARD = 0
    """A row per option, under the documented headers."""
    LONG = 1
    PAIRS = 2
    """Numbered pairs of a machine's and a time's column."""
    TICKS = 3
    """A time, and a column per machine that says whether it is eligible."""
    WIDE = 4
    """A row per operation, and a column of times per machine."""
    MATRIX = 5
    """As WIDE, with one column of labels."""


class Header(NamedTuple):
    line: int
    """Its last line, if it has two."""
    cells: list[str]
    roles: dict[str, int]
    rivals: dict[str, list[int]]
    """Columns that are as likely to have a role as the one that was given it."""
    ranks: dict[str, int]
    spare: list[int]
    """Columns with a header but no use."""
    shape: Shape | None = None
    machines: Sequence[int] = ()
    pairs: Sequence[tuple[int, int]] = ()

    def name(self, role: str) -> str:
        return self.cells[self.roles[role]]

    def missing_column(self) -> InputError:
        role = next(
            role for role in ("job", "machine", "time", "operation") if role not in self.roles
        )
        if role == "time" and (rate := next(filter(vocabulary.is_rate, self.cells), None)):
            return InputError(
                f"line {self.line}: {rate_as_time(rate)}; if another column holds the times, "
                "name it with --column time=HEADER"
            )
        return InputError(
            f"line {self.line}: the header has no column {role!r} among "
            f"{listed(filter(None, self.cells), 20)}; name it with --column {role}=HEADER"
        )


def rate_as_time(header: str) -> str:
    return (
        f"{quoted(header)} is a rate, but not one of pieces in a unit of time; call it "
        "'pieces per hour' or the like, or add a column with the time of one piece"
    )


def read_header(rows: Sequence[Row], at: int, options: ReadOptions) -> Header:
    """The row at that position taken as a header. Its shape is None if it is not one."""
    line, cells = rows[at][0], [clean(cell) for cell in rows[at][1]]
    header = _with_roles(line, cells, options)
    if set(REQUIRED) <= header.roles.keys():
        is_standard = all(header.ranks[role] <= OWN_NAME for role in REQUIRED)
        return header._replace(shape=Shape.STANDARD if is_standard else Shape.LONG)
    sample, _ = clean_rows([row for row in rows[at + 1 : at + _SAMPLE] if any(row[1])])
    below = [row for _, row in sample]
    if below and (joined := _with_second_line(header, below[0])):
        line = next(number for number, row in rows[at + 1 :] if any(row))
        header, below = _with_roles(line, joined, options), below[1:]
    return _with_shape(header, below, options)


def names_a_job(cells: list[str], options: ReadOptions) -> bool:
    """Whether any cell, taken as a header, could be that of the jobs."""
    chosen = [name for role, name in options.columns if role == "job"]
    return any(
        "job" in vocabulary.roles_of(cell) or any(_same(name, cell) for name in chosen)
        for cell in map(clean, set(cells))
    )


def require_chosen_columns(header: Header, options: ReadOptions) -> None:
    for role, name in options.columns:
        if not any(_same(name, cell) for cell in header.cells):
            raise InputError(
                f"line {header.line}: --column {role} names {quoted(name)}, but the headers are "
                f"{listed(filter(None, header.cells), 20)}"
            )


def _same(name: str, cell: str) -> bool:
    return clean(name).casefold() == cell.casefold()


def _with_roles(line: int, cells: list[str], options: ReadOptions) -> Header:
    for role, _ in options.columns:
        if role not in (*ROLES, IGNORE):
            raise unknown("role of a column", role, (*ROLES, IGNORE))
    claims, usable = [], []
    for index, cell in enumerate(cells):
        chosen = {role: _CHOSEN for role, name in options.columns if _same(name, cell)}
        if cell and IGNORE not in chosen:
            usable.append(index)
            claims += [
                (r, index, role) for role, r in (chosen or vocabulary.roles_of(cell)).items()
            ]
    roles: dict[str, int] = {}
    ranks: dict[str, int] = {}
    rivals = defaultdict(list)
    # A column of steps is the operation unless another is, so it becomes the sequence last.
    for rank, index, role in sorted(claims, key=lambda c: (c[2] == "sequence", *c[:2])):
        if index in roles.values() and rank != _CHOSEN:
            continue
        if role not in roles:
            roles[role], ranks[role] = index, rank
        elif rank == ranks[role]:
            rivals[role].append(index)
    _place_units(roles, rivals.pop("unit", []))
    taken = set(roles.values())
    spare = [index for index in usable if index not in taken]
    others = {role: [i for i in own if i not in taken] for role, own in rivals.items()}
    return Header(line, cells, roles, others, ranks, spare)


def _place_units(roles: dict[str, int], others: list[int]) -> None:
    """A column of units right after the set-up or the quantity is that column's alone."""
    for index in [roles.pop("unit"), *others] if "unit" in roles else ():
        if index - 1 == roles.get("setup") and others:
            roles[SETUP_UNIT] = index
        elif index - 1 != roles.get("quantity"):
            roles.setdefault("unit", index)


def _with_second_line(header: Header, second: list[str]) -> list[str] | None:
    """A heading such as "Machines" may stand over the machines' own names."""
    if "job" not in header.roles:
        return None
    first = header.cells + [""] * (len(second) - len(header.cells))
    second = second + [""] * (len(first) - len(second))
    labels = [header.roles[role] for role in ("job", "operation") if role in header.roles]
    fills_gaps = any(low and not high for high, low in zip(first, second, strict=True))
    if fills_gaps and all(second[index] in ("", first[index]) for index in labels):
        return [low or high for high, low in zip(first, second, strict=True)]
    return None


def _with_shape(header: Header, below: list[list[str]], options: ReadOptions) -> Header:
    has = header.roles.keys()
    if {"job", "machine", "time"} <= has:
        is_whole = "operation" in has or _has_a_row_per_step(header, below)
        return header._replace(shape=Shape.LONG if is_whole else None)
    if "machine" in has or not below:
        return header
    if header.ranks.get("worker", _CHOSEN) != _CHOSEN:
        at = header.roles["worker"]
        if _holds_times([row[at] for row in below if at < len(row)]):  # so it is like a machine
            roles = {role: index for role, index in header.roles.items() if role != "worker"}
            header = header._replace(roles=roles, spare=sorted([*header.spare, at]))
            has = roles.keys()
    if "time" in has and is_total_time(header.name("time")):
        roles = {role: index for role, index in header.roles.items() if role != "time"}
        header = header._replace(roles=roles, spare=[*header.spare, header.roles["time"]])
        has = roles.keys()
    if "job" in has and "time" not in has and (pairs := _pairs(header)):
        paired = {index for pair in pairs for index in pair}
        spare = [index for index in header.spare if index not in paired]
        return header._replace(shape=Shape.PAIRS, pairs=pairs, spare=spare)
    columns = {
        index: [row[index] if index < len(row) else "" for row in below]
        for index in header.spare
        if not vocabulary.is_no_machine(header.cells[index])
    }
    if "time" in has:
        machines = [i for i, cells in columns.items() if all(is_tick(c) is not None for c in cells)]
        is_shaped = "job" in has and len(machines) > 1
        return _by_machine(header, Shape.TICKS, machines) if is_shaped else header
    machines = [index for index, cells in columns.items() if _holds_times(cells)]
    if len(machines) == 1 and not numbered(header.cells[machines[0]]):
        return header
    if {"job", "operation"} <= has and machines:
        return _by_machine(header, Shape.WIDE, machines)
    return _as_matrix(header, machines, options)


def _has_a_row_per_step(header: Header, below: list[list[str]]) -> bool:
    """False if an unknown column could name the operations, so that some rows are alternatives."""
    job = header.roles["job"]
    for index in header.spare:
        rows = [(row[job], row[index]) for row in below if len(row) > max(job, index)]
        if len(set(rows)) not in (len({name for name, _ in rows}), len(rows)):
            return False
    return "after" not in header.roles


def _as_matrix(header: Header, machines: list[int], options: ReadOptions) -> Header:
    corner = next((index for index, cell in enumerate(header.cells) if cell), 0)
    names = header.cells[corner:]
    label = header.roles.get("job", header.roles.get("operation"))
    if label is None:
        label = corner - 1 if corner in machines else corner
        is_told = options.format in MATRIX_FORMATS
        if label < 0 or not (
            is_told or label < corner or all(map(numbered, filter(None, names[1:])))
        ):
            return header
    machines = [index for index in machines if index != label]
    if len(machines) < 2:
        return header
    roles = {role: index for role, index in header.roles.items() if role != "operation"}
    return _by_machine(header._replace(roles=roles | {"job": label}), Shape.MATRIX, machines)


def _by_machine(header: Header, shape: Shape, machines: list[int]) -> Header:
    used = {*machines, *header.roles.values()}
    spare = [index for index in header.spare if index not in used]
    return header._replace(shape=shape, machines=machines, spare=spare)


def _pairs(header: Header) -> list[tuple[int, int]]:
    places = {numbered(header.cells[index]): index for index in header.spare}
    machines, times = (
        {key[1]: index for key, index in places.items() if key and key[0] == role}
        for role in ("machine", "time")
    )
    return (
        [(machines[n], times[n]) for n in sorted(machines)]
        if machines.keys() == times.keys()
        else []
    )


@lru_cache(maxsize=4096)
def is_time(cell: str) -> bool:
    return looks_numeric(cell) or looks_like_duration(cell)


def _holds_times(cells: list[str]) -> bool:
    """A few cells that are not times are mistakes to report, not a reason to drop the column."""
    if all(map(is_time, cells)):
        return True
    filled = [cell for cell in cells if not is_mark(cell) and not is_faulty(cell)]
    return 2 * sum(map(is_time, filled)) >= len(filled)
