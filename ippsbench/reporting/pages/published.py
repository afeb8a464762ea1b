"""Published values: how far ours improve on them, and whether they can be right."""

import math
from collections import defaultdict
from collections.abc import Sequence

from ippsbench.reporting.analysis.data import StudyData
from ippsbench.reporting.analysis.published import Audit, Verdict, audits, improvement, medians
from ippsbench.reporting.document import Block, Bullets, Page, Table, exact, fixed
from ippsbench.reporting.pages.caveats import RECONSTRUCTED

_UNAVAILABLE = "published only, data unavailable"
_PAPER_METHODS = ("ipplega", "cpsat", "mip")
_VERDICTS = {
    Verdict.NO_DATA: _UNAVAILABLE,
    Verdict.BELOW_BOUND: "BELOW A PROVEN BOUND of {bound}",
    Verdict.OPTIMAL: "proven optimal",
    Verdict.AT_BOUND: "equal to a proven bound",
    Verdict.ABOVE_OPTIMUM: "{excess} above the optimum",
    Verdict.BEATEN: "not optimal, at most {excess} above the optimum",
    Verdict.OPEN: "at most {excess} above the optimum",
}


def verdict_text(audit: Audit) -> str:
    excess = f"{fixed(audit.excess)}%" if audit.bound else exact(audit.figure.value)
    return _VERDICTS[audit.verdict].format(bound=exact(audit.bound), excess=excess)


def _remark(audit: Audit) -> str:
    return RECONSTRUCTED if audit.is_reconstructed else ""


def published_page(data: StudyData, findings: Sequence[str]) -> Page | None:
    if not (found := audits(data)):
        return None
    blocks: list[Block] = [
        *([Bullets(findings)] if findings else []),
        *(improvement_table(data, source, own) for source, own in by_source(found).items()),
        _audit_table(found),
    ]
    return Page("published", "Comparison with published results", blocks)


def by_source(found: Sequence[Audit]) -> dict[str, list[Audit]]:
    sources = defaultdict(list)
    for audit in found:
        sources[audit.figure.source].append(audit)
    return sources


def improvement_table(data: StudyData, source: str, own: Sequence[Audit]) -> Table:
    """One source's values and ours, each against the first method that the source lists."""
    found = medians(data.ranked)
    ours = _PAPER_METHODS if data.facts.get("paper") else data.ranked["method"].unique()
    prior, *others = dict.fromkeys(audit.figure.method for audit in own)
    printed = {(a.figure.instance, a.figure.method): a.figure.value for a in own}
    header = ["instance", f"{prior}, published"]
    for name in [*(f"{method}, published" for method in others), *(f"{m}, ours" for m in ours)]:
        header += [name, "improvement %"]
    rows = []
    for name, audit in {audit.figure.instance: audit for audit in own}.items():
        base = printed.get((name, prior), math.nan)
        values = [printed.get((name, method), math.nan) for method in others]
        values += [found.get((audit.instance or "", method), math.nan) for method in ours]
        cells = [cell for v in values for cell in (exact(v), fixed(improvement(base, v)))]
        rows.append([name, exact(base), *cells, _remark(audit) if audit.instance else _UNAVAILABLE])
    meaning = (
        f"How much lower the value to its left is than that of {prior}, computed as "
        "(earlier - value) / earlier x 100. A negative number is worse."
    )
    note = (
        "Our value is the median over the seeds, in which a run without a schedule counts as the "
        "worst. The published values come from other budgets and other hardware."
    )
    caption = f"Percentage improvements: {source}"
    return Table(caption, [*header, "remark"], rows, {"improvement %": meaning}, note).pruned()


def _audit_table(found: Sequence[Audit]) -> Table:
    columns = dict.fromkeys(("instance", "method", "published"), "") | {
        "proven bound": "No schedule can be better than this, by a proof from a run or a record.",
        "best found": "The lowest value of a checked schedule in this study.",
        "verdict": "",
        "remark": "",
    }
    rows = (
        [
            a.figure.instance,
            a.figure.method,
            *map(exact, (a.figure.value, a.bound, a.best_found)),
            verdict_text(a),
            _remark(a),
        ]
        for a in found
    )
    return Table.of("Is each published value optimal?", columns, rows)
