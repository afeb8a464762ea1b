"""The sheet that states the size of the fleet: the header "vehicles", and a number below it."""

from ippsbench.errors import located
from ippsbench.formats.benchmarks.tokens import whole_number
from ippsbench.formats.tables.plant.grids import sheet_grid
from ippsbench.formats.tables.sheet import Sheet

FLEET_SHEET = "vehicles"


def stated_fleet(sheets: dict[str, Sheet]) -> tuple[int | None, dict[str, Sheet]]:
    """With the other sheets. A sheet of that name in any other form counts among those."""
    for title in (title for title in sheets if title.strip().lower() == FLEET_SHEET):
        rows = sheet_grid(sheets[title].rows).rows
        cells = [cell for _, row in rows for cell in row]
        if len(cells) == 2 and cells[0].lower() in (FLEET_SHEET, "count"):
            with located(f"sheet {title!r}: line {rows[-1][0]}"):
                count = whole_number(cells[1], "the number of vehicles")
            return count, {other: sheet for other, sheet in sheets.items() if other != title}
    return None, sheets
