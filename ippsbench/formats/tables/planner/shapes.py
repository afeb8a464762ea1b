"""Turns the rows of each shape of table into a row per option."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import groupby

from ippsbench.errors import InputError, listed, quoted
from ippsbench.formats.tables.planner.eligibility import is_mark, is_tick
from ippsbench.formats.tables.planner.header import MATRIX_FORMATS, Header, Shape
from ippsbench.formats.tables.planner.table import Option, PlannerTable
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
Cells = dict[str, str]


def options_of(table: PlannerTable, header: Header, rows: list[Row]) -> list[Option]:
    named = [(line, {role: c[index] for role, index in header.roles.items()}) for line, c in rows]
    choices = [list(_choices(header, line, cells)) for line, cells in rows]
    if "machine" in header.roles:
        if "operation" not in header.roles:
            _number_the_rows(table, named)
        return [Option(line, cells) for line, cells in named]
    table.is_wide = header.shape in (Shape.WIDE, Shape.MATRIX)
    if table.is_wide:
        _doubt_machine_columns(table, header, choices)
    if "operation" not in header.roles and not _name_operations(table, header, named):
        return _as_routes(table, header, named, choices)
    return [
        Option(line, cells | choice)
        for (line, cells), own in zip(named, choices, strict=True)
        for choice in own or _no_machine(line)
    ]


def _no_machine(line: int) -> list[Cells]:
    raise InputError(f"line {line}: no machine is eligible")


def _choices(header: Header, line: int, cells: list[str]) -> Iterator[Cells]:
    for machine, time in header.pairs:
        if not (is_mark(cells[machine]) and is_mark(cells[time])):
            yield {"machine": cells[machine], "time": cells[time]} | _unit(header.cells[time])
    for index in header.machines:
        name, cell = header.cells[index], cells[index]
        if header.shape != Shape.TICKS:
            if not is_mark(cell):
                unit = _unit(bracket_of(name))
                yield {
                    "machine": name.removesuffix(bracket_of(name)).strip() if unit else name,
                    "time": cell,
                } | unit
        elif is_tick(cell) is None:
            raise InputError(f"line {line}: {quoted(cell)} under {quoted(name)} is not a tick")
        elif is_tick(cell):
            yield {"machine": name}


def _unit(header: str) -> Cells:
    return {"unit": header} if unit_in(header) else {}


def _doubt_machine_columns(table: PlannerTable, header: Header, choices: list[list[Cells]]) -> None:
    """A column of numbers may be a cost or a machine's number, and not a machine."""
    names = [header.cells[index] for index in header.machines]
    if twice := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(f"line {header.line}: the column {quoted(twice[0])} appears twice")
    filled = Counter(choice["machine"] for own in choices for choice in own)
    table.summary.append(f"machines {listed(filled, 6)}")
    unnumbered = [name for name in filled if not re.search(r"\d", name)]
    is_full = all(count == len(choices) for count in filled.values())
    stems = Counter(re.sub(r"\d+", "", name) for name in filled)
    # In "M1 run" and "M1 wait", one machine has several columns.
    shared = Counter(word for name in filled for word in set(re.findall(r"[^\W\d_]+\d+", name)))
    odd = [
        name for name in filled if any(word in name for word, n in shared.most_common(1) if n > 1)
    ]
    if unnumbered and (is_full or 2 * max(stems.values()) > len(filled) > len(unnumbered)):
        odd += unnumbered
    if odd:
        table.warn(
            f"line {header.line}: {listed(odd)} are read as machines, with their times below; "
            "if not, pass --column machine=HEADER --column time=HEADER, or --column ignore=HEADER"
        )


def _number_the_rows(table: PlannerTable, named: list[tuple[int, Cells]]) -> None:
    steps: Counter[tuple[str, str]] = Counter()
    for _, cells in named:
        steps[key := (cells["job"], cells.get("plan", ""))] += 1
        cells["operation"] = str(steps[key])
    if max(steps.values()) > 1:
        table.warn(
            "there is no column 'operation', so each row is a step of its job; "
            "if some rows are alternatives, add that column"
        )


def _name_operations(table: PlannerTable, header: Header, named: list[tuple[int, Cells]]) -> bool:
    """Name each row's operation, unless each row is a whole job."""
    labels = [cells["job"] for _, cells in named]
    if header.shape == Shape.TICKS or len(set(labels)) < len(labels):
        _number_the_rows(table, named)
        return True
    if table.settings.format in MATRIX_FORMATS or not (codes := _job_and_step(labels)):
        return False
    for (_, cells), (job, step) in zip(named, codes, strict=True):
        cells.update(job=job, operation=step)
    table.warn(
        f"line {named[0][0]}: {quoted(labels[0])} is read as step {codes[0][1]} of job "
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


def _as_routes(
    table: PlannerTable, header: Header, named: list[tuple[int, Cells]], choices: list[list[Cells]]
) -> list[Option]:
    """Each row is a job, and its cells are its steps."""
    options = [
        Option(line, cells | choice | {"operation": str(step)})
        for (line, cells), own in zip(named, choices, strict=True)
        for step, choice in enumerate(own or _no_machine(line), start=1)
    ]
    kind = table.settings.format
    table.order = table.order or ("free" if kind == "openshop" else "rows")
    if header.shape == Shape.PAIRS:
        table.summary.append("each pair is a step")
        return options
    tops = [numbered(header.cells[index]) for index in header.machines]
    if all(top and top[0] == "job" for top in tops):
        _transpose(options)
        table.summary.append("a row per machine")
    if kind not in MATRIX_FORMATS:
        table.warn(
            f"line {header.line}: the matrix is read as a flow shop, in which every job visits the "
            "machines in the order listed; settle it with --format flowshop or --format openshop"
        )
    return options


def _transpose(options: list[Option]) -> None:
    steps: Counter[str] = Counter()
    for option in options:
        machine, job = option.cells["job"], option.cells["machine"]
        steps[job] += 1
        option.cells.update(job=job, machine=machine, operation=str(steps[job]))
