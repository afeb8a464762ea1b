"""Picks out the rows that hold data, and fills in what was written once for several of them."""

from collections import Counter
from collections.abc import Iterable
from decimal import Decimal
from itertools import pairwise

from ippsbench.errors import InputError, listed, located, quoted
from ippsbench.formats.tables.columns import require_within_columns
from ippsbench.formats.tables.planner.eligibility import is_mark
from ippsbench.formats.tables.planner.header import Header, is_time
from ippsbench.formats.tables.planner.measures import is_mass
from ippsbench.formats.tables.planner.table import PlannerTable
from ippsbench.formats.tables.planner.vocabulary import REQUIRED, is_total
from ippsbench.formats.tables.sheet import (
    Row,
    Sheet,
    clean_rows,
    is_comment,
    is_faulty,
    require_sound,
)
from ippsbench.formats.text.durations import unit_in
from ippsbench.formats.text.numbers import looks_numeric

# The objectives that need these report their faults.
_CHECKED_LATER = ("due", "weight")
_RULE = "-:=+ "


def data_rows(table: PlannerTable, header: Header, sheet: Sheet) -> list[Row]:
    """Clean cells, padded to the header's width."""
    width = max(index for index, cell in enumerate(header.cells) if cell) + 1
    last_used = max([*header.roles.values(), *header.machines])
    body = visible_rows(table, sheet, (row for row in sheet.rows if row[0] > header.line))
    body, distinct = clean_rows(body)
    body = _without_footer(table, [row for row in body if any(row[1])])
    notable = {cell for cell in distinct if _is_notable(header, cell)}
    ruled = {cell for cell in distinct if not cell.strip(_RULE)}
    rows: list[Row] = []
    inspected: list[Row] = []
    hashed, is_short = 0, False
    for row in body:
        line, cells = row
        size = len(cells)
        if size < width:
            row = line, (cells := cells + [""] * (width - size))
        # Most rows are plainly data. The first may hold units, and the last a sum.
        is_plain = size <= width and notable.isdisjoint(cells) and not ruled.issuperset(cells)
        if not (is_plain and rows and line != body[-1][0]):
            if not _is_data(table, header, row, rows, is_last=line == body[-1][0]):
                continue
            with located(f"line {line}"):
                if sheet.delimiter:
                    require_within_columns(cells, width)
                _require_sound_cells(table, header, cells)
            hashed = hashed or line * cells[0].startswith("#")
            inspected.append(row)
        is_short = size <= last_used
        rows.append(row)
    if not rows:
        raise InputError(f"line {header.line}: the table has no rows")
    if hashed:
        table.warn(f"line {hashed} starts with '#' but is read as data; '# ' starts a comment")
    if is_short and sheet.delimiter:
        table.warn(f"line {rows[-1][0]} lacks its last cells; the file may be cut short")
    for line, cells in [row for row in inspected if any(row[1][width:]) and not sheet.delimiter][
        :1
    ]:
        table.warn(f"line {line}: ignoring {quoted(max(cells[width:]))}, which is under no header")
    for line, _ in [row for row in inspected if _names_a_total(header, row[1])][:1]:
        table.warn(
            f"line {line} may be a total, but names a machine and is read as work; if so, delete it"
        )
    _fill_names(table, header, rows)
    return rows


def _is_notable(header: Header, cell: str) -> bool:
    """Whether it may make its row a comment, a fault, the header again or a total."""
    return not cell.isdigit() and (
        cell.startswith(("#", "Err", "```"))
        or cell.casefold() == header.name("job").casefold()
        or is_total(cell)
    )


def _is_data(
    table: PlannerTable, header: Header, row: Row, above: list[Row], is_last: bool
) -> bool:
    line, cells = row
    if _is_layout(header, cells):
        return False
    if not above and _holds_units(header, cells):
        _add_units(table, header, cells)
        return False
    if _is_total(header, cells) or (is_last and _is_bare_sum(header, cells, above)):
        if not table.summary[-1].startswith("totals"):
            table.summary.append(f"totals left out, first on line {line}")
        return False
    return True


def _without_footer(table: PlannerTable, rows: list[Row]) -> list[Row]:
    """Such as "Printed 3 May", set off by a blank line."""
    start = len(rows)
    while (
        start
        and len(filled := list(filter(None, rows[start - 1][1]))) == 1
        and not is_time(filled[0])
    ):
        start -= 1
    if 0 < start < len(rows) and rows[start][0] > rows[start - 1][0] + 1:
        table.summary.append(f"a footer left out, on line {rows[start][0]}")
        return rows[:start]
    return rows


def visible_rows(table: PlannerTable, sheet: Sheet, rows: Iterable[Row]) -> list[Row]:
    rows = list(rows)
    hidden = [line for line, _ in rows if line in sheet.hidden_rows]
    if hidden and table.settings.hidden == "skip":
        table.summary.append(f"{len(hidden)} hidden rows left out")
        return [row for row in rows if row[0] not in sheet.hidden_rows]
    if hidden and not table.settings.hidden:
        table.warn(
            f"hidden or filtered rows are read, on lines {listed(hidden, 5)}; "
            "settle it with --hidden skip or --hidden read"
        )
    return rows


def _time_columns(header: Header) -> list[int]:
    if "time" in header.roles:
        return [header.roles["time"]]
    return [*header.machines, *(time for _, time in header.pairs)]


def _is_layout(header: Header, cells: list[str]) -> bool:
    """A comment, the header again, or a ruled line."""
    if cells[0].startswith("#"):
        named = [cells[header.roles[role]] for role in REQUIRED if role in header.roles]
        is_whole = all(named) and any(is_time(cells[index]) for index in _time_columns(header))
        if is_comment(cells, is_whole):
            return True
    job = cells[header.roles["job"]]
    if job.startswith("```") and not any(cells[1:]):
        return True
    if job.casefold() == header.name("job").casefold():
        used = [*header.roles.values(), *header.machines]
        if all(cells[index].casefold() == header.cells[index].casefold() for index in used):
            return True
    return not job.strip("-:=+") and not "".join(cells).strip(_RULE)


def _holds_units(header: Header, cells: list[str]) -> bool:
    times = [cells[index] for index in _time_columns(header)]
    is_named = any(unit_in(cell) or cell.startswith(("[", "(")) for cell in times)
    return is_named and not any(character.isdigit() for cell in times for character in cell)


def _add_units(table: PlannerTable, header: Header, cells: list[str]) -> None:
    """They become part of the headers."""
    for index, cell in enumerate(cells[: len(header.cells)]):
        if unit_in(cell) or is_mass(cell):
            header.cells[index] += f" ({cell.strip('()[]')})"
    table.headers = {role: header.name(role) for role in header.roles}


def _names(header: Header, cells: list[str]) -> list[str]:
    return [cells[header.roles[r]] for r in ("job", "operation", "machine") if r in header.roles]


def _names_a_total(header: Header, cells: list[str]) -> bool:
    """A job may be called "Total pump", so only the bare word counts."""
    return any(is_total(name) and " " not in name for name in _names(header, cells))


def _is_total(header: Header, cells: list[str]) -> bool:
    names = _names(header, cells)
    if "machine" not in header.roles and _names_a_total(header, cells):
        return True
    if all(name and not is_mark(name) and name.lower() != "all" for name in names):
        return False
    others = [name for name in names[1:] if not is_mark(name) and name.lower() != "all"]
    is_work = "machine" in header.roles and names[-1] in others
    return any(map(is_total, cells)) and all(
        is_total(n) or (is_time(n) and not is_work) for n in others
    )


def _is_bare_sum(header: Header, cells: list[str], above: list[Row]) -> bool:
    columns = [index for index in _time_columns(header) if cells[index]]
    is_bare = not any(_names(header, cells)) and len(above) > 1
    return is_bare and bool(columns) and all(_is_sum(cells[i], i, above) for i in columns)


def _is_sum(cell: str, column: int, above: list[Row]) -> bool:
    texts = [cell, *(cells[column] for _, cells in above if not is_mark(cells[column]))]
    if not all(text.isascii() and looks_numeric(text) for text in texts):
        return False
    total, *parts = (Decimal(text.replace(",", ".")) for text in texts)
    return total == sum(parts)


def _require_sound_cells(table: PlannerTable, header: Header, cells: list[str]) -> None:
    if any(map(is_faulty, cells)):
        used = [index for role, index in header.roles.items() if role not in _CHECKED_LATER]
        for index in sorted([*used, *header.machines, *(i for pair in header.pairs for i in pair)]):
            if cells[index] not in table.settings.not_eligible:
                require_sound(cells[index], f"the column {quoted(header.cells[index])}")


def _fill_names(table: PlannerTable, header: Header, rows: list[Row]) -> None:
    job, operation, plan = (header.roles.get(role) for role in ("job", "operation", "plan"))
    is_grouped = _fill_down(rows, header.roles["job"], "job", [])
    if is_grouped:
        table.summary.append("a blank job is the one above")
    if plan is not None and job is not None:
        _fill_plans(table, rows, plan, job, is_grouped)
    if operation is not None and job is not None:
        within = [job] if plan is None else [job, plan]
        if _fill_down(rows, operation, "operation", within):
            table.summary.append("a blank operation is the one above")
            _fill_steps(header, rows, [*within, operation])


def _fill_down(rows: list[Row], column: int, role: str, within: list[int]) -> bool:
    """Blanks continue the name above, unless that name is repeated elsewhere as if they did not."""
    blanks = [line for line, cells in rows if not cells[column]]
    if not blanks:
        return False
    keys = [[cells[index] for index in (*within, column)] for _, cells in rows]
    if any(above == own and own[-1] for above, own in pairwise(keys)):
        raise InputError(f"line {blanks[0]}: the {role} is missing")
    for position, (line, cells) in enumerate(rows):
        if not cells[column]:
            if not position or keys[position - 1][:-1] != keys[position][:-1]:
                raise InputError(f"line {line}: the {role} is missing")
            cells[column] = rows[position - 1][1][column]
    return True


def _fill_steps(header: Header, rows: list[Row], key: list[int]) -> None:
    """The further options of an operation have the number and set-up of its first row."""
    columns = [header.roles[role] for role in ("sequence", "setup") if role in header.roles]
    for (_, above), (_, cells) in pairwise(rows):
        if all(above[index] == cells[index] for index in key):
            for index in columns:
                cells[index] = cells[index] or above[index]


def _fill_plans(
    table: PlannerTable, rows: list[Row], plan: int, job: int, is_grouped: bool
) -> None:
    uses = Counter((cells[job], cells[plan]) for _, cells in rows if cells[plan])
    pairs = list(pairwise(rows))
    followers = [
        line
        for (_, above), (line, cells) in pairs
        if above[plan] and not cells[plan] and above[job] == cells[job]
    ]
    is_doubtful = bool(followers) and max(uses.values()) == 1 and not table.settings.blank_plan
    is_filled = table.settings.blank_plan == "above" or (is_doubtful and is_grouped)
    if is_doubtful:
        table.warn(
            f"line {followers[0]}: a blank plan is read as "
            f"{'the one above' if is_filled else 'every plan'}, and each plan is named only once; "
            "settle it with --blank-plan above or --blank-plan every"
        )
    for (_, above), (_, cells) in pairs if is_filled else ():
        if above[job] == cells[job]:
            cells[plan] = cells[plan] or above[plan]
