"""Warns of the sheets of a workbook that hold data but are not read."""

import re

from ippsbench.errors import listed, quoted, warn
from ippsbench.formats.mapping import record
from ippsbench.formats.options import IGNORE
from ippsbench.formats.tables.planner import finding
from ippsbench.formats.tables.planner.header import Shape
from ippsbench.formats.tables.planner.table import PlannerTable
from ippsbench.formats.tables.planner.vocabulary import OF_JOB, roles_of
from ippsbench.formats.tables.sheet import HOW_TO_SKIP, Sheet

_SENTENCE = 4
"""A cell of so many words is prose."""
_LIST_NUMBER = re.compile(r"^\d\d?[.)] ")


def warn_of_unread(table: PlannerTable, sheets: dict[str, Sheet], source: object) -> None:
    if sheets:
        table.summary.append(f"not read: sheet {listed(sheets, 5)}")
    others = []
    for title in sheets:
        record(table.settings, title, IGNORE, {})
    for title, sheet in sheets.items():
        header = finding.best_header(sheet.rows, table.settings)
        shape = None if header is None else header.shape
        if table.settings.sheet and shape is not None:
            continue  # the user has chosen another instance
        if shape in (Shape.STANDARD, Shape.LONG, Shape.PAIRS, Shape.WIDE):
            warn(
                source,
                f"the sheet {quoted(title)} holds a table too and is not read; choose with --sheet",
            )
        elif lost := _job_columns(sheet) - table.headers.keys():
            warn(
                source,
                f"the sheet {quoted(title)} is not read, though it gives jobs a {min(lost)}; "
                f"to use that, call it 'orders'; {HOW_TO_SKIP}",
            )
        elif not _is_note(sheet):
            others.append(title)
    if others:
        warn(
            source,
            f"the data on the sheet{'s' * (len(others) > 1)} {listed(others, 50)} is not read, so "
            "schedules take no account of it; besides the operations, only sheets called orders, "
            "machines, workers, shifts, holidays, setups, transport, downtime, rates or vehicles "
            f"are read, if they have the columns that 'ippsbench new' shows; {HOW_TO_SKIP}",
        )


def _job_columns(sheet: Sheet) -> set[str]:
    for _, cells in sheet.rows[:5]:
        roles = {role for cell in cells for role in roles_of(cell)}
        if "job" in roles and (found := roles & {"quantity", *OF_JOB}):
            return found
    return set()


def _is_note(sheet: Sheet) -> bool:
    """A lone cell, or lines that are mostly sentences. A cell with digits is data."""
    rows = [list(filter(None, cells)) for _, cells in sheet.rows]
    if any(len(cells) > 1 for cells in rows):
        return False
    if any(re.search(r"\d", _LIST_NUMBER.sub("", cell)) for cells in rows for cell in cells):
        return False
    sentences = sum(len(cell.split()) >= _SENTENCE for cells in rows for cell in cells)
    return len(rows) == 1 or 2 * sentences >= len(rows)
