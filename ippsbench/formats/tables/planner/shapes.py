"""Turns the rows of each shape of table into a row per option."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import chain, compress, groupby, repeat
from operator import iadd
from typing import NamedTuple, TypeVar

from ippsbench import limits
from ippsbench.errors import InputError, listed, quoted
from ippsbench.formats.tables.planner.eligibility import is_mark, is_tick
from ippsbench.formats.tables.planner.header import MATRIX_FORMATS, Header, Shape
from ippsbench.formats.tables.planner.table import PlannerTable
from ippsbench.formats.tables.planner.vocabulary import numbered
from ippsbench.formats.tables.sheet import Row
from ippsbench.formats.text.durations import bracket_of, unit_in

SHAPES = {
    Shape.STANDARD: "a row per option",
    Shape.LONG: "a row per option",
    Shape.PAIRS: "pairs of a machine's and a time's column",
    Shape.TICKS: "a column of ticks per machine",
    Shape.WIDE: "a column of times per machine",
    Shape.MATRIX: "a matrix of times",
}
_CODES = (r"(\D*\d+)\D+(\d+)\D?", r"(\D+\d+|\d\d)(\d\d)", r"(\D+\d+)(\d)", r"(.*\w)[\W_]+\D*(\d+)")
T = TypeVar("T")


class _Choices(NamedTuple):
    """The machines that the rows of a file name across their columns."""

    counts: list[int]
    """How many each row has."""
    columns: dict[str, list[str]]
    """By role, with the choices of one row after those of the row above."""


def fill_options(table: PlannerTable, header: Header, rows: list[Row]) -> None:
    table.lines = [line for line, _ in rows]
    table.columns = {role: [c[index] for _, c in rows] for role, index in header.roles.items()}
    if "machine" in header.roles:
        if "operation" not in header.roles:
            _number_the_rows(table)
        return
    table.is_wide = header.shape in (Shape.WIDE, Shape.MATRIX)
    choices = (_pairs if header.pairs else _machine_columns)(table, header, rows)
    if table.is_wide:
        _doubt_machine_columns(table, header, choices)
    is_routes = "operation" not in header.roles and not _name_operations(table, header)
    if 0 in choices.counts:
        raise InputError(f"{table.place(choices.counts.index(0))}: no machine is eligible")
    if is_routes:
        limits.require_within(sum(choices.counts), limits.OPERATIONS, "operations")
    table.lines = _repeated(table.lines, choices.counts)
    for role, cells in table.columns.items():
        table.columns[role] = _repeated(cells, choices.counts)
    if "unit" in table.columns and (own := choices.columns.get("unit")):
        choices.columns["unit"] = [a or b for a, b in zip(own, table.columns["unit"], strict=True)]
    table.columns |= choices.columns
    if is_routes:
        _as_routes(table, header, choices.counts)


def _joined(parts: Iterable[Iterable[T]]) -> list[T]:
    return reduce(iadd, parts, [])


def _repeated(values: list[T], counts: list[int]) -> list[T]:
    return _joined([value] * count for value, count in zip(values, counts, strict=True))


def _pairs(table: PlannerTable, header: Header, rows: list[Row]) -> _Choices:
    machines = [[cells[index] for index, _ in header.pairs] for _, cells in rows]
    times = [[cells[index] for _, index in header.pairs] for _, cells in rows]
    filled = [
        [not (is_mark(machine) and is_mark(time)) for machine, time in zip(*own, strict=True)]
        for own in zip(machines, times, strict=True)
    ]
    units = [_unit(header.cells[index]) for _, index in header.pairs]
    return _choices(filled, units, machine=machines, time=times)


def _machine_columns(table: PlannerTable, header: Header, rows: list[Row]) -> _Choices:
    names = [header.cells[index] for index in header.machines]
    chosen = set(header.machines)
    are_machines = [index in chosen for index in range(len(header.cells))]
    cells = [list(compress(own, are_machines)) for _, own in rows]
    distinct = set(chain.from_iterable(cells))
    if header.shape == Shape.TICKS:
        ticks = {cell: is_tick(cell) for cell in distinct}
        filled: list[list[bool | None]] = [list(map(ticks.__getitem__, own)) for own in cells]
        for row in (row for row, own in enumerate(filled) if None in own):
            at = filled[row].index(None)
            raise InputError(
                f"{table.place(row)}: {quoted(cells[row][at])} under {quoted(names[at])} is not a "
                "tick"
            )
        return _choices(filled, [], machine=repeat(names))
    times = {cell for cell in distinct if not is_mark(cell)}
    if len(times) == len(distinct):
        filled = [[True] * len(names)] * len(rows)
    else:
        filled = [list(map(times.__contains__, own)) for own in cells]
    units = [_unit(bracket_of(name)) for name in names]
    machines = [name.removesuffix(unit).strip() for name, unit in zip(names, units, strict=True)]
    return _choices(filled, units, machine=repeat(machines), time=cells)


def _choices(
    filled: Sequence[Sequence[bool | None]], units: list[str], **columns: Iterable[list[str]]
) -> _Choices:
    """Keep the cells that are `filled`. Each of `columns` has a list of cells for each row."""
    if any(units):
        columns["unit"] = repeat(units)
    return _Choices(
        [own.count(True) for own in filled],
        {role: _joined(map(_kept, cells, filled)) for role, cells in columns.items()},
    )


def _kept(cells: list[str], filled: Sequence[bool | None]) -> Iterable[str]:
    return cells if all(filled) else compress(cells, filled)


def _unit(header: str) -> str:
    return header if unit_in(header) else ""


def _doubt_machine_columns(table: PlannerTable, header: Header, choices: _Choices) -> None:
    """A column of numbers may be a cost or a machine's number, and not a machine."""
    names = [header.cells[index] for index in header.machines]
    if twice := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(f"line {header.line}: the column {quoted(twice[0])} appears twice")
    filled = dict.fromkeys(choices.columns["machine"])
    table.summary.append(f"machines {listed(filled, 6)}")
    unnumbered = [name for name in filled if not re.search(r"\d", name)]
    is_full = all(count == len(filled) for count in choices.counts)
    stems = Counter(re.sub(r"\d+", "", name) for name in filled)
    # In "M1 run" and "M1 wait", one machine has several columns.
    shared = Counter(word for name in filled for word in set(re.findall(r"[^\W\d_]+\d+", name)))
    odd = [name for word, n in shared.most_common(1) if n > 1 for name in filled if word in name]
    if unnumbered and (is_full or 2 * max(stems.values()) > len(filled) > len(unnumbered)):
        odd += unnumbered
    if odd:
        table.warn(
            f"line {header.line}: {listed(odd)} are read as machines, with their times below; "
            "if not, pass --column machine=HEADER --column time=HEADER, or --column ignore=HEADER"
        )


def _counted(keys: Iterable[object]) -> list[str]:
    """Number the occurrences of each key from 1."""
    counts: Counter[object] = Counter()
    numbers = []
    for key in keys:
        counts[key] += 1
        numbers.append(str(counts[key]))
    return numbers


def _number_the_rows(table: PlannerTable) -> None:
    table.columns["operation"] = _counted(table.names())
    if "2" in table.columns["operation"]:
        table.warn(
            "there is no column 'operation', so each row is a step of its job; "
            "if some rows are alternatives, add that column"
        )


def _name_operations(table: PlannerTable, header: Header) -> bool:
    """Name each row's operation, unless each row is a whole job."""
    labels = table.columns["job"]
    if header.shape == Shape.TICKS or len(set(labels)) < len(labels):
        _number_the_rows(table)
        return True
    if table.settings.format in MATRIX_FORMATS or not (codes := _job_and_step(labels)):
        return False
    table.columns.update(job=[job for job, _ in codes], operation=[step for _, step in codes])
    table.warn(
        f"{table.place(0)}: {quoted(labels[0])} is read as step {codes[0][1]} of job "
        f"{quoted(codes[0][0])}, and the columns as its choice of machines; "
        "if each row is a whole job, pass --format flowshop or --format openshop"
    )
    return True


def _job_and_step(labels: list[str]) -> list[tuple[str, str]] | None:
    """Labels such as j0102 or O1,2, if the steps of every job count up from one start."""
    for pattern in _CODES if max(map(len, labels)) < 60 else ():
        codes = [match.groups() for label in labels if (match := re.fullmatch(pattern, label))]
        jobs = [[int(step) for _, step in own] for _, own in groupby(codes, lambda code: code[0])]
        if len(codes) == len(labels) and 1 < len(jobs) < len(labels):
            first = min(jobs[0][0], 1)
            if all(steps == list(range(first, first + len(steps))) for steps in jobs):
                return [(job, str(int(step))) for job, step in codes]
    return None


def _as_routes(table: PlannerTable, header: Header, counts: list[int]) -> None:
    """Each row of the file is a job, and its cells are its steps."""
    table.columns["operation"] = [str(step + 1) for count in counts for step in range(count)]
    kind = table.settings.format
    table.order = table.order or ("free" if kind == "openshop" else "rows")
    if header.shape == Shape.PAIRS:
        table.summary.append("each pair is a step")
        return
    tops = [numbered(header.cells[index]) for index in header.machines]
    if all(top and top[0] == "job" for top in tops):
        machines, jobs = table.columns["job"], table.columns["machine"]
        table.columns.update(job=jobs, machine=machines, operation=_counted(jobs))
        table.summary.append("a row per machine")
    if kind not in MATRIX_FORMATS:
        table.warn(
            f"line {header.line}: the matrix is read as a flow shop, in which every job visits the "
            "machines in the order listed; settle it with --format flowshop or --format openshop"
        )
