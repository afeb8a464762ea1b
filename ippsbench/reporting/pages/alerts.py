"""What nobody should miss. These also go to standard error."""

from collections.abc import Iterator

from ippsbench.records.knowledge import Standing
from ippsbench.records.result import FAILED
from ippsbench.reporting.analysis.data import Ranked, StudyData
from ippsbench.reporting.analysis.published import Verdict, audits
from ippsbench.reporting.document import counted, exact
from ippsbench.reporting.pages.caveats import marked
from ippsbench.reporting.pages.published import verdict_text

_SOLVERS = ("cpsat", "hybrid", "pyjobshop", "mip", "mip-tight")


def alerts(data: StudyData) -> list[str]:
    runs = data.runs
    found: list[str] = []
    for i in data.instances.itertuples():
        found += _doubtful_records(marked(data, i.Index), i.standing, i.best_found, i.own_bound)
    for audit in audits(data):
        if audit.verdict is Verdict.BELOW_BOUND:
            figure, name = audit.figure, marked(data, str(audit.instance))
            found.append(
                f"{verdict_text(audit)}: {figure.method}'s {exact(figure.value)} on {name}."
            )
    is_first_release = (
        runs["versions"].str.contains("ippsbench 0.1.0", regex=False) & runs["kind"].isna()
    )
    if doubtful := int(
        (is_first_release & runs["solver"].isin(_SOLVERS) & runs["method_bound"].notna()).sum()
    ):
        found.append(
            f"The bounds of {counted(doubtful, 'run')} come from ippsbench 0.1.0, whose solvers "
            "could prove a false optimum with large times or OR branches; give the command again "
            "to redo them."
        )
    return found + run_alerts(data)


def run_alerts(data: Ranked) -> list[str]:
    runs, found = data.runs, []
    if failed := int(runs["status"].isin(FAILED).sum()):
        found.append(f"{failed} of {len(runs)} runs ended in an error or an invalid answer.")
    if data.unfinished:
        found.append(f"{data.unfinished} runs are not finished; the same command resumes them.")
    if len(hardware := distinct(data, "hardware")) > 1:
        found.append(f"These tables mix hardware, so times do not compare: {'; '.join(hardware)}.")
    return found


def distinct(data: Ranked, column: str) -> list[str]:
    return [value for value in data.runs[column].unique() if value]


def _doubtful_records(name: str, records: Standing, found: float, proven: float) -> Iterator[str]:
    for row in records.beaten:
        yield (
            f"BELOW A RECORDED LOWER BOUND: a checked schedule of {name} has the value "
            f"{exact(found)}, but the bound {exact(row.lower_bound)} is recorded ({row.source}). "
            "Either that record or the instance is wrong; gaps here do not use it."
        )
    for row in records.impossible:
        yield (
            f"The best known value {exact(row.best_known)} of {name} ({row.source}) is below the "
            f"bound {exact(proven)} proven here; deviations here do not use it."
        )
    for lower, best in records.disputed:
        yield (
            f"Two records of {name} contradict each other: the lower bound "
            f"{exact(lower.lower_bound)} ({lower.source}) exceeds the best known value "
            f"{exact(best.best_known)} ({best.source}). Gaps here do not use that bound."
        )
