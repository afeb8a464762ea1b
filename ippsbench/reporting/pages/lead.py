"""The page that says who leads when, and on what."""

from pathlib import Path

from ippsbench.reporting.analysis.data import StudyData, by_instance
from ippsbench.reporting.analysis.leaders import CLOCK_NOISE, LeadOverTime
from ippsbench.reporting.document import Block, Figure, Page, Paragraph, Table, fixed, listing
from ippsbench.reporting.figures.curves import Axis, draw_steps
from ippsbench.reporting.pages.caveats import (
    PENALTY,
    REFERENCE,
    sample,
    unequal_budgets,
    unequal_limits,
)


def lead_page(data: StudyData, leads: LeadOverTime, folder: Path) -> Page:
    anytime, overall = leads.anytime, leads.standings[0]
    curves = overall.curves.sort_values(list(overall.curves.columns[::-1]))
    lines = {method: (row.index, row) for method, row in curves.iterrows()}
    axes = Axis("seconds", "log"), Axis("mean % above the reference", "symlog")
    title = f"Quality over time on {sample(data, overall.instances)}"
    draw_steps(folder / "figures/anytime.png", title, lines, axes)
    times = anytime.checkpoints()
    moments = dict.fromkeys((f"{time:g} s" for time in times), "")
    integrals = by_instance(anytime.runs, anytime.primal_integrals()).mean()
    integral = (
        "One number for both speed and quality, where lower is better. It is (value - reference) "
        f"/ value, averaged over the first {anytime.horizon:g} s, and counts 100% until the first "
        "schedule is found."
    )
    blocks: list[Block] = [
        Paragraph(_finding(data, leads)),
        Paragraph(
            "This page asks which method would be ahead if all were stopped at the same moment. "
            "Methods are compared by their mean distance, the percentage above the reference"
            f"{unequal_budgets(anytime.runs)}. {REFERENCE} {PENALTY} A run that has already ended "
            "keeps its last schedule."
        ),
        Paragraph(
            "A leader is named only if its lead over every other method is larger than the 95% "
            "margin of error, both over instances and over seeds. Timings vary, so before the last "
            f"moment it must also keep that lead if it ran {CLOCK_NOISE:g} times slower and the "
            f"other method {CLOCK_NOISE:g} times faster. Otherwise the cell lists the methods that "
            "cannot be told apart."
        ),
        Table.of(
            "Who leads",
            {"instances": "", "count": "The number of instances in the group.", **moments},
            (
                [
                    s.group,
                    str(len(s.instances)),
                    *(_cell(s.contenders[t], len(curves)) for t in times),
                ]
                for s in leads.standings
            ),
        ),
        *_changes(leads),
        Table.of(
            "Mean % above the reference over time",
            {"method": "", **moments, "primal integral %": integral},
            (
                [str(method), *(fixed(row[t]) for t in times), fixed(integrals[method])]
                for method, row in curves.iterrows()
            ),
        ),
        Figure("figures/anytime.png", title),
    ]
    return Page("lead", "Who leads when", blocks)


def _cell(contenders: list[str], methods: int) -> str:
    if len(contenders) == 1:
        return contenders[0]
    return "no clear leader" + (
        "" if len(contenders) == methods else f": {listing(sorted(contenders), 4)}"
    )


def _changes(leads: LeadOverTime) -> list[Block]:
    rows = [
        [standings.group, f"{change.seconds:g}", change.before, change.after]
        for standings in leads.standings
        for change in standings.changes()
    ]
    if not rows:
        return [Paragraph("The lead never passes from one clear leader to another.")]
    columns = {
        "instances": "",
        "by second": "The time at which the two methods' means cross.",
        "from": "",
        "to": "",
    }
    return [Table.of("Where the lead changes hands", columns, rows)]


def _finding(data: StudyData, leads: LeadOverTime) -> str:
    overall, times = leads.standings[0], leads.anytime.checkpoints()
    if leads.anytime.runs["value"].isna().all():
        return "No run has a schedule, so no method leads."
    if len(overall.instances) == 1 and leads.anytime.runs["seed"].nunique() == 1:
        return (
            "One instance and one seed cannot show a leader, as they do not show how results vary."
        )
    shown = [time for time in times if time >= min(0.1, times[-1])]
    clear = [
        f"{overall.contenders[t][0]} at {t:g} s" for t in shown if len(overall.contenders[t]) == 1
    ]
    unclear = [f"{time:g} s" for time in shown if len(overall.contenders[time]) > 1]
    parts = [f"the clear leader is {listing(clear)}"] if clear else []
    parts += [f"no method is clearly ahead at {listing(unclear)}"] if unclear else []
    unequal = f", where {limits}" if (limits := unequal_limits(leads.anytime.runs)) else ""
    return f"On {sample(data, overall.instances)}{unequal}, {', and '.join(parts)}."
