"""The sheet that states the size of the fleet: a number, perhaps under a header."""

import re

from ippsbench.errors import located
from ippsbench.formats.benchmarks.tokens import whole_number
from ippsbench.formats.tables.plant.grids import sheet_grid
from ippsbench.formats.tables.sheet import Sheet
from ippsbench.formats.text.numbers import looks_numeric

FLEET_SHEET = "vehicles"
_HEADER = re.compile("vehicles|count|number|size|fleet", re.IGNORECASE)


def stated_fleet(sheets: dict[str, Sheet]) -> tuple[int | None, dict[str, Sheet]]:
    """With the other sheets. A sheet of that name in any other form counts among those."""
    for title in (
        title for title in sheets if getattr(title, "holds", title.strip().lower()) == FLEET_SHEET
    ):
        rows = sheet_grid(sheets[title].rows).rows
        cells = [cell for _, row in rows for cell in row]
        is_bare = len(cells) == 1 and looks_numeric(cells[0])
        if is_bare or (len(cells) == 2 and _HEADER.search(cells[0])):
            with located(f"sheet {title!r}: line {rows[-1][0]}"):
                count = whole_number(cells[-1], "the number of vehicles")
            return count, {other: sheet for other, sheet in sheets.items() if other != title}
    return None, sheets
