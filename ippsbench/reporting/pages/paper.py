"""The findings on the paper, and the page of its side studies."""

from collections.abc import Iterator

from ippsbench.records.record import FIXED_MACHINES, FIXED_PLANS
from ippsbench.reporting.analysis.data import StudyData
from ippsbench.reporting.analysis.paper import SETTING, reruns, savings
from ippsbench.reporting.analysis.published import Audit, Verdict, audits, medians
from ippsbench.reporting.document import Page, Table, counted, exact, fixed, listing
from ippsbench.reporting.pages.caveats import marked, remark, sample
from ippsbench.reporting.pages.published import verdict_text

_BASELINES = {
    FIXED_MACHINES: "plans, orders and fastest machines fixed first",
    FIXED_PLANS: "plans and orders fixed first, but machines left free",
}


def paper_page(data: StudyData) -> Page:
    tables = [_parameter_table(data), *(_integration_table(data, suffix) for suffix in _BASELINES)]
    return Page("studies", "Parameters and integration", [table for table in tables if table.rows])


def _parameter_table(data: StudyData) -> Table:
    columns = dict.fromkeys(("instance", *SETTING), "") | {
        "published": "The makespan in the paper's Table 3.",
        "seeds": "",
        "best": "Our least makespan over the seeds.",
        "median": "Our median makespan.",
        "seconds": "The mean time of a run.",
        "remark": "",
    }
    rows = []
    for printed, *ours, seconds in reruns(data):
        values = *(printed[key] for key in (*SETTING, "makespan")), *ours
        name = printed["instance"]
        rows.append([name, *map(exact, values), fixed(seconds), remark(data, name)])
    return Table.of("Table 3: IPPLEGA under the paper's settings", columns, rows)


def _integration_table(data: StudyData, suffix: str) -> Table:
    machines = (
        " and each operation its fastest machine (the first listed, on a tie), as the paper counts "
        "machines as planning. This is a naive planner, who ignores the machines' loads."
        if suffix == FIXED_MACHINES
        else ". CP-SAT still chooses the machines."
    )
    columns = {
        "instance": "",
        "planning first": (
            f"The makespan when each job is given its shortest plan in the order listed{machines}"
        ),
        "integrated": "The makespan when everything is chosen together.",
        "saving %": "(planning first - integrated) / planning first x 100.",
        "optima": "Whether both makespans are proven optimal.",
        "remark": "",
    }
    rows = (
        [
            s.instance,
            exact(s.staged),
            exact(s.integrated),
            fixed(s.percent),
            "both proven" if s.is_proven else "best found",
            remark(data, s.instance),
        ]
        for s in savings(data, suffix)
    )
    return Table.of(f"What integration is worth against {_BASELINES[suffix]}", columns, rows)


def paper_findings(data: StudyData) -> Iterator[str]:
    claims = [a for a in audits(data) if a.figure.method == "IPPLEGA" and a.instance is not None]
    yield from _reproduction(data, claims)
    yield from _optimality(claims)
    yield from _proofs(data)
    yield from _integration(data)


def _reproduction(data: StudyData, claims: list[Audit]) -> Iterator[str]:
    ours = data.ranked[data.ranked["method"] == "ipplega"]
    found = medians(ours).droplevel(1)
    printed = {str(a.instance): a.figure.value for a in claims if a.instance in found}
    missed = [name for name, makespan in printed.items() if found[name] > makespan]
    pairs = (
        f"{exact(found[n])} against {exact(m)} on {marked(data, n)}" for n, m in printed.items()
    )
    outcome = (
        f"falls short of the paper on {listing(missed)}" if missed else "matches or beats the paper"
    )
    if printed:
        yield (
            f"IPPLEGA's median of {counted(ours['seed'].nunique(), 'seed')} {outcome}: "
            f"{listing(pairs, 9)}."
        )


def _optimality(claims: list[Audit]) -> Iterator[str]:
    for is_reconstructed, kind in (
        (False, "whose data is given"),
        (True, "that are reconstructed"),
    ):
        if not (own := [audit for audit in claims if audit.is_reconstructed == is_reconstructed]):
            continue
        short = [audit for audit in own if audit.verdict is not Verdict.OPTIMAL]
        text = (
            f"On the {counted(len(own), 'problem')} {kind}, the paper's makespan is optimal on "
            f"{len(own) - len(short)}"
        )
        if is_reconstructed and len(short) < len(own):
            text += (
                ", which confirms nothing, as those matches are the evidence for the reconstruction"
            )
        others = (
            f"{exact(a.figure.value)} on {a.figure.instance} is {verdict_text(a)}" for a in short
        )
        yield text + (f"; its {listing(others)}." if short else ".")


def _proofs(data: StudyData) -> Iterator[str]:
    for method in ("mip", "mip-tight", "cpsat"):
        if (own := data.ranked[data.ranked["method"] == method]).empty:
            continue
        proved = own[own["status"] == "optimal"]
        limit = own.loc[own["status"] != "optimal", "time_limit"].max()
        text = (
            f"{method} proves the optimum of {len(proved)} of "
            f"{sample(data, own['instance'].unique())}"
        )
        text += f" within {limit:g} s each" if len(proved) < len(own) else ""
        yield text + (f", the slowest in {proved['seconds'].max():.2f} s." if len(proved) else ".")


def _integration(data: StudyData) -> Iterator[str]:
    for suffix, baseline in _BASELINES.items():
        if proven := [saving for saving in savings(data, suffix) if saving.is_proven]:
            percents = [saving.percent for saving in proven if saving.percent > 0]
            span = f", by {min(percents):.1f}% to {max(percents):.1f}%" if percents else ""
            yield (
                f"Against {baseline}, integration shortens the optimum of {len(percents)} of "
                f"{sample(data, (saving.instance for saving in proven))}{span}."
            )
