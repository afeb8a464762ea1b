"""The page that `compare` prints."""

from ippsbench.reporting.analysis.comparison import Cell, Comparison
from ippsbench.reporting.document import Page, Paragraph, Table, fixed, listing

_MOST_ROWS = 200


def comparison_page(comparison: Comparison) -> Page:
    cells, regressions = comparison.cells, comparison.regressions
    notes = ["Values are judged only under an evaluation budget that the time limit did not cut."]
    if not comparison.one_machine:
        notes.append("Timings are not judged: the runs come from different machines.")
    if comparison.added:
        notes.append(f"{comparison.added} new runs have no counterpart.")
    if len(cells) > _MOST_ROWS:
        notes.append(f"Only the first {_MOST_ROWS} of {len(cells)} rows are shown.")
    header = ["instance", "method", "base value", "new value", "base s", "new s", "verdict"]
    rows = [
        [cell.instance, cell.method, *map(fixed, [*cell.values, *cell.seconds]), _verdict(cell)]
        for cell in cells[:_MOST_ROWS]
    ]
    headline = (
        f"regressions in {regressions} of {len(cells)} rows" if regressions else "no regression"
    )
    table = Table("Mean values of the objective and median times over seeds", header, rows)
    return Page(
        "comparison", f"Benchmark comparison: {headline}", [table, Paragraph(" ".join(notes))]
    )


def _verdict(cell: Cell) -> str:
    if cell.faults:
        return f"REGRESSION: {listing(cell.faults, 3)}"
    return ("better" if cell.is_better else "ok") + ", but over budget" * cell.is_overspent
