"""The page that `compare` prints."""

from ippsbench.reporting.analysis.comparison import Cell, Comparison
from ippsbench.reporting.document import Page, Paragraph, Table, fixed, listing

_MOST_ROWS = 200


def comparison_page(comparison: Comparison) -> Page:
    cells, notes = comparison.cells, []
    if comparison.unjudged:
        notes.append(
            "A value is not judged where the base run and the new run both used their whole time "
            "limit, because it then depends on the machine's load. Give such a method a budget of "
            "evaluations to have it judged."
        )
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
    table = Table("Mean values of the objective and median times over seeds", header, rows)
    title = f"Benchmark comparison: {_headline(comparison)}"
    return Page("comparison", title, [table, Paragraph(" ".join(notes))] if notes else [table])


def _headline(comparison: Comparison) -> str:
    cells = comparison.cells
    if comparison.regressions:
        return f"regressions in {comparison.regressions} of {len(cells)} rows"
    if all(cell.unjudged == cell.seeds for cell in cells):
        return "not judged, because every run used its whole time limit"
    if comparison.unjudged:
        share = f"{comparison.unjudged} of {len(cells)} rows"
        return f"no regression, but {share} have runs that are not judged"
    return "no regression"


def _verdict(cell: Cell) -> str:
    if cell.faults:
        return f"REGRESSION: {listing(cell.faults, 3)}"
    verdict = "better" if cell.is_better else "ok"
    if cell.unjudged == cell.seeds:
        verdict = "not judged"
    elif cell.unjudged:
        verdict += f"; {cell.unjudged} of {cell.seeds} seeds not judged"
    return verdict + ", but over budget" * cell.is_overspent
