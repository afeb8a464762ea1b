"""Published values: how far ours improve on them, and whether they can be right."""

import math
from collections import defaultdict
from collections.abc import Sequence

from ippsbench.reporting.analysis.data import StudyData
from ippsbench.reporting.analysis.published import Audit, Verdict, audits, improvement, medians
from ippsbench.reporting.document import Block, Page, Paragraph, Table, exact, fixed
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


def published_page(data: StudyData) -> Page | None:
    if not (found := audits(data)):
        return None
    by_source = defaultdict(list)
    for audit in found:
        by_source[audit.figure.source].append(audit)
    blocks: list[Block] = [
        Paragraph(
            "Our value is the median over seeds, with a run that has no schedule counted as the "
            "worst. Budgets and hardware differ from those behind the published values."
        ),
        *(_improvement_table(data, source, own) for source, own in by_source.items()),
        _audit_table(found),
    ]
    return Page("published", "Published results", blocks)


def _improvement_table(data: StudyData, source: str, own: Sequence[Audit]) -> Table:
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
    meaning = f"(prior - value) / prior x 100, for the value to its left; the prior is {prior}."
    return Table(source, [*header, "remark"], rows, {"improvement %": meaning}).pruned()


def _audit_table(found: Sequence[Audit]) -> Table:
    columns = dict.fromkeys(("instance", "method", "published"), "") | {
        "proven bound": "The best lower bound, from any run or a recorded one.",
        "best found": "The least value of a checked schedule in this study.",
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
    return Table.of("Audit of each published value", columns, rows)
