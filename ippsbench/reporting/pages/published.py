"""Published makespans: how far ours improve on them, and whether they can be right."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from ippsbench.records.knowledge import Published
from ippsbench.reporting.analysis.data import StudyData
from ippsbench.reporting.document import Block, Page, Paragraph, Table, exact, fixed

UNAVAILABLE = "published only, data unavailable"
BELOW_BOUND = "BELOW A PROVEN BOUND"
_PAPER_METHODS = ("ipplega", "cpsat", "mip")


def improvement(prior: float, value: float) -> float:
    """The paper's percentage improvement."""
    return (prior - value) / prior * 100 if prior else math.nan


def instance_of(data: StudyData, figure: Published) -> Any:
    """The study's instance with that content, preferring the one of that name."""
    same = data.instances[data.instances["fingerprint"] == figure.fingerprint]
    if same.empty:
        return None
    return same.loc[figure.instance] if figure.instance in same.index else same.iloc[0]


def verdict(figure: Published, instance: Any) -> str:
    if instance is None:
        return UNAVAILABLE
    bound = instance["bound"]
    if figure.makespan < bound:
        return f"{BELOW_BOUND} of {exact(bound)}"
    if figure.makespan == bound:
        return "proven optimal" if instance["is_solved"] else "equals a proven bound"
    above = fixed(-improvement(bound, figure.makespan))
    if instance["is_solved"]:
        return f"{above}% above the optimum"
    beaten = "not optimal, " if instance["best_found"] < figure.makespan else ""
    return f"{beaten}at most {above}% above the optimum"


def _remark(instance: Any) -> str:
    if instance is None:
        return UNAVAILABLE
    return "reconstructed" if instance["note"].startswith("Reconstructed") else ""


def published_page(data: StudyData) -> Page | None:
    if not data.published:
        return None
    by_source = defaultdict(list)
    for figure in data.published:
        by_source[figure.source].append(figure)
    blocks: list[Block] = [
        Paragraph(
            "Improvement is (prior - value) / prior x 100, where the prior is the first method "
            "that the source lists. Our value is the median over seeds, with a run that has no "
            "schedule counted as the worst. A reconstructed instance may differ from the authors'."
        ),
        *(_improvement_table(data, source, figures) for source, figures in by_source.items()),
        _audit_table(data),
    ]
    return Page("published", "Published results", blocks)


def _improvement_table(data: StudyData, source: str, figures: Sequence[Published]) -> Table:
    runs = data.ranked
    medians = runs["makespan"].fillna(math.inf).groupby([runs["instance"], runs["method"]]).median()
    ours = _PAPER_METHODS if data.facts.get("paper") else runs["method"].unique()
    prior, *others = dict.fromkeys(figure.method for figure in figures)
    printed = {(figure.instance, figure.method): figure.makespan for figure in figures}
    header = ["instance", f"{prior}, published"]
    for name in [*(f"{method}, published" for method in others), *(f"{m}, ours" for m in ours)]:
        header += [name, "improvement %"]
    rows = []
    for name, figure in {figure.instance: figure for figure in figures}.items():
        instance, base = instance_of(data, figure), printed.get((name, prior), math.nan)
        values = [printed.get((name, method), math.nan) for method in others]
        values += [medians.get((getattr(instance, "name", ""), m), math.nan) for m in ours]
        cells = [cell for v in values for cell in (exact(v), fixed(improvement(base, v)))]
        rows.append([name, exact(base), *cells, _remark(instance)])
    return Table(source, [*header, "remark"], rows)


def _audit_table(data: StudyData) -> Table:
    rows = []
    for figure in data.published:
        instance = instance_of(data, figure)
        known = (None, None) if instance is None else (instance["bound"], instance["best_found"])
        cells = [figure.instance, figure.method, *map(exact, (figure.makespan, *known))]
        rows.append(
            [*cells, verdict(figure, instance), "" if instance is None else _remark(instance)]
        )
    header = ["instance", "method", "published", "proven bound", "best found", "verdict", "remark"]
    return Table("Audit of each published makespan", header, rows)
