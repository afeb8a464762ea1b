"""Recognises the sheets beside the routings by their names, and their columns by their headers."""

import re
from collections import defaultdict
from collections.abc import Container
from typing import NamedTuple

from ippsbench.errors import InputError, listed, located, quoted
from ippsbench.formats.mapping import ColumnRole, StatedTitle, record
from ippsbench.formats.options import IGNORE, ReadOptions
from ippsbench.formats.tables.columns import require_within_columns
from ippsbench.formats.tables.planner.body import visible_rows
from ippsbench.formats.tables.planner.header import Shape, read_header
from ippsbench.formats.tables.planner.measures import is_mass
from ippsbench.formats.tables.planner.table import PlannerTable
from ippsbench.formats.tables.planner.vocabulary import OF_JOB, ROLES, is_total, roles_of, words_of
from ippsbench.formats.tables.sheet import Row, Sheet, clean_rows, is_comment, require_sound
from ippsbench.formats.text.durations import bracket_of, unit_in

CENTRE = "work centre"
_HEADER_WITHIN, _CHOSEN = 30, -100
_TIMED = "release", "due", "rate"
_REMARK = re.compile("name|holiday|feiertag|reason|comment|remark|note|descr", re.IGNORECASE)
_ID = "( (id|no|nr|number|code|name))?"
_PRODUCT = "(product|item|part|article|sku|material|artikel|produkt|teil|produit|producto)"
_CENTRE = "(work ?cent(re|er)|wc|(machine|resource) (group|type)|group|arbeitsplatz)"
_SHIFTS = "(shifts?|calendar|schicht(en)?)"


class SheetKind(NamedTuple):
    title: str
    headers: dict[str, str]
    """A pattern for each role. Where it is blank, the header is read as in the routings."""
    needs: tuple[tuple[str, ...], ...]
    """It has one role of each group."""


SHEET_KINDS = {
    "orders": SheetKind(
        "((work|sales|production|customer|open) )?orders?( book| list)?|jobs|demand|auftrage",
        {"product": _PRODUCT + _ID, "job": ""} | dict.fromkeys(("quantity", *OF_JOB, "family"), ""),
        (("job", "product"),),
    ),
    "machines": SheetKind(
        "machines?|work ?cent(re|er)s?|resources|equipment|maschinen|arbeitsplatze",
        {
            CENTRE: _CENTRE + _ID,
            "count": "(machine )?count|(number|no|num) (of )?machines|quantity|qty|anzahl",
            "shifts": _SHIFTS + _ID,
            "rate": "rate",
            "machine": "",
        },
        (("machine", CENTRE), (CENTRE, "count", "shifts", "rate")),
    ),
    "workers": SheetKind(
        "workers?|operators?|employees|staff|people|personnel|mitarbeiter",
        {
            "worker": f"(worker|operator|employee|person|mitarbeiter){_ID}|name",
            "skills": f"skills?|qualifications?|machines?|{_CENTRE}s?",
            "shifts": _SHIFTS + _ID,
        },
        (("worker",), ("skills", "shifts")),
    ),
    "shifts": SheetKind(
        f"{_SHIFTS}|shift (plan|patterns?|calendar|times)|working (hours|time)",
        {
            "shift": f"(shift|schicht){_ID}|name",
            "days": "(week ?)?days?|tage",
            "date": "date|datum",
            "from": "from|(shift )?(start|begin)s?( time)?|von|beginn",
            "to": "to|until|(shift )?(end|finish)s?( time)?|bis|ende",
        },
        (("from",), ("to",), ("days", "date")),
    ),
    "holidays": SheetKind(
        "((public|bank) )?holidays?|feiertage", {"date": "(holiday )?date|datum"}, (("date",),)
    ),
    "begin": SheetKind("begin", {"begin": "begin"}, (("begin",),)),
}
SIDE_ROLES = tuple(dict.fromkeys(role for kind in SHEET_KINDS.values() for role in kind.headers))
SIDE_ONLY = tuple(role for role in SIDE_ROLES if role not in ROLES)


class SideTable(NamedTuple):
    title: str
    table: PlannerTable

    def rows(self) -> list[tuple[str, dict[str, str]]]:
        """Each row's place, and its cells by role. A column that is missing is blank."""
        own, place = self.table, f"sheet {quoted(self.title)}"
        return [
            (f"{place}: line {line}", defaultdict(str, {r: c[row] for r, c in own.columns.items()}))
            for row, line in enumerate(own.lines)
        ]


def side_kind(title: str) -> str | None:
    if isinstance(title, StatedTitle):
        return title.holds if title.holds in SHEET_KINDS else None
    words = " ".join(words_of(title))
    return next(
        (name for name, kind in SHEET_KINDS.items() if re.fullmatch(kind.title, words)), None
    )


def names_listed(cell: str, known: Container[str]) -> list[str]:
    """The names that a cell lists. One that is `known` is not split, whatever it holds."""
    names = [cell]
    for separator in (r"[;|\n]", "[,/+]"):
        parts = ([name] if name in known else re.split(separator, name) for name in names)
        names = [part.strip() for own in parts for part in own if part.strip()]
    return names


def read_side_table(
    kind: str, title: str, sheet: Sheet, options: ReadOptions, source: object
) -> SideTable | None:
    """None if the sheet has the name of that kind, but not its columns."""
    rows = [row for row in clean_rows(sheet.rows)[0] if any(row[1])]
    hidden = sheet.hidden_columns if options.hidden == "skip" else ()
    for at, (line, cells) in enumerate(rows[:_HEADER_WITHIN]):
        header = ["" if index in hidden else cell for index, cell in enumerate(cells)]
        ranked = _ranked_columns(SHEET_KINDS[kind], header, options)
        is_title = sum(map(bool, cells)) == 1 < max(sum(map(bool, c)) for _, c in rows[at : at + 2])
        if is_title or not all(ranked.keys() & set(own) for own in SHEET_KINDS[kind].needs):
            continue
        if kind == "orders" and _holds_operations(rows, at, options):
            return None
        with located(place := f"sheet {quoted(title)}"):
            roles = {role: _best(role, own, header, line) for role, own in ranked.items()}
            headers = {role: header[index] for role, index in roles.items()}
            table = PlannerTable(f"{source}: {place}", options, headers)
            table.is_workbook, table.mark = not sheet.delimiter, options.decimal_mark
            table.usual_mark = "," if sheet.delimiter == ";" else "."
            _fill(table, roles, header, visible_rows(table, sheet, rows[at + 1 :]))
        _account_for_columns(kind, title, table, header)
        return SideTable(title, table)
    return None


def _holds_operations(rows: list[Row], at: int, options: ReadOptions) -> bool:
    own = tuple(pair for pair in options.columns if pair[0] not in SIDE_ONLY)
    header = read_header(rows, at, options._replace(columns=own))
    return header.shape in (Shape.STANDARD, Shape.LONG) or "operation" in header.roles


def _ranked_columns(
    kind: SheetKind, header: list[str], options: ReadOptions
) -> dict[str, list[tuple[int, int]]]:
    """For each role, the rank and the position of every column that may have it."""
    ranked = defaultdict(list)
    for index, cell in enumerate(header):
        chosen = [role for role, name in options.columns if name.casefold() == cell.casefold()]
        words = " ".join(words_of(cell))
        for role, pattern in kind.headers.items():
            rank = roles_of(cell).get(role)
            if pattern:
                is_named = words.endswith(" name") or words == "name"
                rank = int(is_named) if re.fullmatch(pattern, words) else None
            if (role == "weight" and is_mass(cell)) or (
                role == "rate" and "pc" in bracket_of(cell)
            ):
                rank = None
            if IGNORE in chosen or kind.headers.keys() & set(chosen):
                rank = _CHOSEN if role in chosen else None
            if rank is not None:
                ranked[role].append((rank, index))
                break
    return ranked


def _best(role: str, ranked: list[tuple[int, int]], header: list[str], line: int) -> int:
    (rank, index), *others = sorted(ranked)
    if others and others[0][0] == rank:
        raise InputError(
            f"line {line}: {quoted(header[index])} and {quoted(header[others[0][1]])} could each "
            f"be the {role}; choose with --column {quoted(f'{role}=HEADER')}"
        )
    return index


def _fill(table: PlannerTable, roles: dict[str, int], header: list[str], rows: list[Row]) -> None:
    table.columns = {role: [] for role in roles}
    for line, cells in rows:
        own = {role: cells[index] if index < len(cells) else "" for role, index in roles.items()}
        is_sum = is_total(cells[0]) and " " not in cells[0] and not all(own.values())
        if is_comment(cells, is_whole=True) or cells == header or is_sum:
            continue
        with located(f"line {line}"):
            if not table.is_workbook:
                require_within_columns(cells, len(header))
            for role, cell in own.items():
                require_sound(cell, f"the {role}")
                table.columns[role].append(cell)
        table.lines.append(line)


def _account_for_columns(kind: str, title: str, table: PlannerTable, header: list[str]) -> None:
    role_of = {name: role for role, name in table.headers.items()}
    ignored = {name.casefold() for role, name in table.settings.columns if role == IGNORE}
    spare = [c for c in header if c and c not in role_of and c.casefold() not in ignored]
    spare = [cell for cell in spare if kind != "holidays" or not _REMARK.search(cell)]
    if spare:
        priority = "; a priority is no weight, since a lower number is often more urgent"
        table.warn(
            f"ignoring the columns {listed(spare, 20)}; settle it with --column ROLE=HEADER or "
            f"--column ignore=HEADER{priority * any('prio' in cell.lower() for cell in spare)}"
        )
    columns = {
        cell: ColumnRole(
            role := role_of.get(cell, IGNORE), unit_in(cell) if role in _TIMED else None
        )
        for cell in filter(None, header)
    }
    record(table.settings, title, kind, columns)
