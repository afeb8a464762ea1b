"""What the columns of the routings were taken to hold."""

from ippsbench.formats.mapping import AS_NAMED, ONLY_TABLE, ColumnRole, record
from ippsbench.formats.options import IGNORE
from ippsbench.formats.tables.planner.finding import Found
from ippsbench.formats.tables.planner.header import Header
from ippsbench.formats.tables.planner.measures import is_total_time
from ippsbench.formats.tables.planner.table import PlannerTable
from ippsbench.formats.tables.planner.vocabulary import period_of_rate
from ippsbench.formats.tables.plant.layouts import kind_of
from ippsbench.formats.tables.sheet import Sheet, clean
from ippsbench.formats.text.durations import unit_in
from ippsbench.formats.text.numbers import looks_numeric


def with_family(found: Found, sheets: dict[str, Sheet], is_known: bool) -> Header:
    """A spare column, such as a colour, is the family if the set-ups are stated for its values."""
    header = found.header
    tables = [sheet for title, sheet in sheets.items() if (kind_of(title) or [""])[0] == "setups"]
    if is_known or "family" in header.roles or header.shape is None or not tables:
        return header
    named = {clean(cell) for sheet in tables for _, cells in sheet.rows for cell in cells}

    def is_named(index: int) -> bool:
        below = (cells for line, cells in found.sheet.rows if line > header.line)
        values = {clean(cells[index]) for cells in below if index < len(cells)} - {""}
        return len(values) > 1 and values <= named and not any(map(looks_numeric, values))

    fitting = list(filter(is_named, header.spare))
    if len(fitting) != 1 or is_named(header.roles["job"]):
        return header
    spare = [index for index in header.spare if index != fitting[0]]
    return header._replace(roles=header.roles | {"family": fitting[0]}, spare=spare)


def record_routings(table: PlannerTable, found: Found) -> None:
    header = found.header
    role_of = {index: role for role, index in header.roles.items() if role in table.headers}
    role_of |= dict.fromkeys(
        [*header.machines, *(i for own in header.pairs for i in own)], AS_NAMED
    )
    # The header's own cells have been joined with any row of units.
    cells = next((cells for line, cells in found.sheet.rows if line == header.line), [])
    columns = {
        name: ColumnRole(
            role := role_of.get(index, IGNORE), _unit(role, header.cells[index], table)
        )
        for index, name in enumerate(map(clean, cells[: len(header.cells)]))
        if name
    }
    record(table.settings, found.title or ONLY_TABLE, "routings", columns)


def _unit(role: str, header: str, table: PlannerTable) -> str | None:
    unit = unit_in(header)
    if role != "time":
        return unit if role in ("setup", "release", "due") else None
    if period := period_of_rate(header):
        return f"pieces per {period.removesuffix('s')}"
    if not is_total_time(header) and "quantity" not in table.headers:
        return unit
    return f"{unit or ''} per {'order' if is_total_time(header) else 'piece'}".strip()
