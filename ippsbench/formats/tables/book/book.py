"""Sorts a workbook's sheets into those that say more of the routings, and all others."""

from collections.abc import Container, Iterable
from typing import NamedTuple

from ippsbench.errors import InputError, located, quoted
from ippsbench.formats.options import ReadOptions
from ippsbench.formats.tables.book.orders import Orders
from ippsbench.formats.tables.book.resources import ShopResources
from ippsbench.formats.tables.book.sheets import SIDE_ONLY, SideTable, read_side_table, side_kind
from ippsbench.formats.tables.book.shifts import ShiftPlan
from ippsbench.formats.tables.sheet import HEADER_WITHIN, Sheet, clean
from ippsbench.formats.text.dates import parse_date


class Book(NamedTuple):
    sides: dict[str, SideTable]
    """By kind."""
    others: dict[str, Sheet]
    options: ReadOptions
    """Those for the routings."""
    orders: Orders | None
    resources: ShopResources

    def shift_plan(self) -> ShiftPlan:
        sheets = self.sides.get("shifts"), self.sides.get("holidays")
        return ShiftPlan(*sheets, self.resources.shifts, self.options.begin)


def open_book(
    sheets: dict[str, Sheet], options: ReadOptions, source: object, keep: Container[str] = ()
) -> Book:
    """The sheets in `keep` hold operations, whatever their names."""
    sides: dict[str, SideTable] = {}
    # The beginning comes first, since the others' dates depend on it.
    for title in sorted(sheets, key=lambda title: side_kind(title) != "begin"):
        kind = side_kind(title) if title not in keep and title != options.sheet else None
        if kind and (side := read_side_table(kind, title, sheets[title], options, source)):
            if (first := sides.setdefault(kind, side)) is not side:
                raise InputError(
                    f"the sheets {quoted(first.title)} and {quoted(title)} both hold the {kind}; "
                    "join them, or start one's name with '# '"
                )
            for place, row in side.rows()[:1] if kind == "begin" and not options.begin else ():
                with located(place):
                    options = options._replace(begin=parse_date(row["begin"], options.dates).start)
    for own in sides.values() if "shifts" not in sides else ():
        if any(own.table.columns.get("shifts", ())):
            own.table.warn("its shifts are not read, as no sheet 'shifts' gives their times")
    taken = {side.title for side in sides.values()}
    others = {title: sheet for title, sheet in sheets.items() if title not in taken}
    theirs = _headers(sheets[title] for title in taken) - _headers(others.values())
    columns = tuple(pair for pair in routing_columns(options) if pair[1].casefold() not in theirs)
    return Book(
        sides,
        others,
        options._replace(columns=columns) if sides else options,
        Orders(sides["orders"]) if "orders" in sides else None,
        ShopResources(sides.get("machines"), sides.get("workers")),
    )


def routing_columns(options: ReadOptions) -> tuple[tuple[str, str], ...]:
    """In the routings a product stands for the job, and a work centre for the machine."""
    meant = {"product": "job", "work centre": "machine"}
    pairs = ((meant.get(role, role), name) for role, name in options.columns)
    return tuple(pair for pair in pairs if pair[0] not in SIDE_ONLY)


def _headers(sheets: Iterable[Sheet]) -> set[str]:
    rows = (row for sheet in sheets for _, row in sheet.rows[:HEADER_WITHIN])
    return {clean(cell).casefold() for row in rows for cell in row}
