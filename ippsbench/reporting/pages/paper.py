"""The findings on the paper, and the page of its side studies."""

import math
from collections.abc import Iterator
from statistics import fmean

from ippsbench.records.record import FIXED_MACHINES, FIXED_PLANS
from ippsbench.reporting.analysis.data import StudyData
from ippsbench.reporting.analysis.paper import SETTING, reruns, savings
from ippsbench.reporting.analysis.published import Audit, Verdict, audits, improvement, medians
from ippsbench.reporting.document import (
    Bullets,
    Page,
    Table,
    counted,
    exact,
    fixed,
    joined,
    listing,
)
from ippsbench.reporting.pages.caveats import marked, remark, sample
from ippsbench.reporting.pages.published import by_source, improvement_table, verdict_text

INTRODUCTION = (
    "Should a shop be scheduled by an exact method, which can prove that its schedule is the "
    "shortest, or by a heuristic, which only searches? This report tries both on the paper's "
    "problems, and measures the makespan, the time at which the last job ends. The exact methods "
    "are mip (the paper's integer program), mip-tight (a stronger one) and cpsat (a constraint "
    "solver). The heuristics are ipplega (the paper's genetic algorithm, IPPLEGA), ga (IPPLEGA "
    "without its learning and seeding) and the dispatching rules spt, lpt and fifo. A method's "
    "budget is the time or the number of generations that it may use."
)
_BASELINES = {
    FIXED_MACHINES: "choosing routes, operation orders and the fastest machines first",
    FIXED_PLANS: "choosing routes and operation orders first, but not machines",
}


def paper_page(data: StudyData) -> Page:
    tables = [_parameter_table(data), *(_integration_table(data, suffix) for suffix in _BASELINES)]
    findings = list(_integration(data))
    return Page(
        "studies",
        "IPPLEGA's settings, and what planning and scheduling together saves",
        [*([Bullets(findings)] if findings else []), *(table for table in tables if table.rows)],
    )


def _parameter_table(data: StudyData) -> Table:
    columns = dict.fromkeys(("instance", *SETTING), "") | {
        "published": "The makespan in the paper's Table 3.",
        "seeds": "",
        "best": "Our lowest makespan over the seeds.",
        "median": "Our median makespan over the seeds.",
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
        "integrated": "The makespan when the plans and the schedule are chosen together.",
        "saving %": "It is computed as (planning first - integrated) / planning first x 100.",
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
    return Table.of(f"The saving compared with {_BASELINES[suffix]}", columns, rows)


def _is_claim(audit: Audit) -> bool:
    """Whether this is the paper's own makespan, on a problem whose data we have."""
    return audit.figure.method == "IPPLEGA" and audit.instance is not None


def _rerun_tables(data: StudyData) -> dict[str, list[Audit]]:
    return {
        source: own for source, own in by_source(audits(data)).items() if any(map(_is_claim, own))
    }


def improvement_blocks(data: StudyData) -> list[Table]:
    """The paper's tables of percentage improvements, with our results beside its own."""
    return [improvement_table(data, source, own) for source, own in _rerun_tables(data).items()]


def improvement_finding(data: StudyData) -> Iterator[str]:
    pairs = [
        (earlier.figure, claim)
        for own in _rerun_tables(data).values()
        for earlier in own
        for claim in filter(_is_claim, own)
        if earlier.figure.method == own[0].figure.method != claim.figure.method
        and earlier.instance == claim.instance
    ]
    if not pairs:
        return
    ours = medians(data.ranked[data.ranked["method"] == "ipplega"]).droplevel(1)
    printed = fmean(improvement(earlier.value, claim.figure.value) for earlier, claim in pairs)
    rerun = fmean(improvement(e.value, ours.get(claim.instance, math.nan)) for e, claim in pairs)
    best = fmean(improvement(earlier.value, claim.best_found) for earlier, claim in pairs)
    names = list(dict.fromkeys(str(claim.instance) for _, claim in pairs))
    text = (
        "The paper's IPPLEGA improves on the makespans of "
        f"{joined(dict.fromkeys(earlier.method for earlier, _ in pairs))} by {printed:.2f}% on "
        f"average over {sample(data, names)}"
    )
    if math.isfinite(rerun):
        text += f", our rerun of it by {rerun:.2f}%"
    if math.isfinite(best):
        are_optimal = data.instances.loc[names, "is_solved"].all()
        text += f", and {'optimal' if are_optimal else 'our best'} schedules by {best:.2f}%"
    text += ", but the earlier makespans are taken as printed"
    if any(claim.is_reconstructed for _, claim in pairs):
        text += " and a reconstructed instance may not be the one that they belong to"
    yield f"{text}."


def claim_findings(data: StudyData) -> Iterator[str]:
    """Whether we reproduce the paper's makespans, and whether they are optimal."""
    claims = list(filter(_is_claim, audits(data)))
    yield from _reproduction(data, claims)
    yield from _optimality(claims)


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
            f"The median of our IPPLEGA over {counted(ours['seed'].nunique(), 'seed')} {outcome}: "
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


def _integration(data: StudyData) -> Iterator[str]:
    for suffix, baseline in _BASELINES.items():
        if proven := [saving for saving in savings(data, suffix) if saving.is_proven]:
            percents = [saving.percent for saving in proven if saving.percent > 0]
            span = f", by {min(percents):.1f}% to {max(percents):.1f}%" if percents else ""
            unproven = len(savings(data, suffix)) - len(proven)
            left_out = f", leaving out {unproven} with no proven optimum" if unproven else ""
            yield (
                f"Compared with {baseline}, planning and scheduling together gives a shorter "
                f"optimal schedule on {len(percents)} of "
                f"{sample(data, (saving.instance for saving in proven))}{span}{left_out}."
            )
