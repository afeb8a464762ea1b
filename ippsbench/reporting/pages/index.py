"""The page that a reader opens first: warnings, findings, and how the study was run."""

from ippsbench.records.result import FAILED
from ippsbench.reporting.analysis.data import StudyData, by_instance
from ippsbench.reporting.document import (
    Block,
    Bullets,
    Command,
    Heading,
    Page,
    Paragraph,
    exact,
    listing,
)
from ippsbench.reporting.pages.paper import paper_findings
from ippsbench.reporting.pages.published import BELOW_BOUND, instance_of, verdict
from ippsbench.reporting.pages.results import DEFINITIONS, method_table


def alerts(data: StudyData) -> list[str]:
    """What nobody should miss. These also go to standard error."""
    runs, instances, found = data.runs, data.instances, []
    for i in instances[instances["best_found"] < instances["recorded_bound"]].itertuples():
        found.append(
            f"BELOW A RECORDED LOWER BOUND: a checked schedule of {i.Index} has makespan "
            f"{exact(i.best_found)}, but {i.source} records the bound {exact(i.recorded_bound)}. "
            "Either that record or the instance is wrong; gaps here do not use it."
        )
    for i in instances[instances["best_known"] < instances["own_bound"]].itertuples():
        found.append(
            f"The recorded best known value {exact(i.best_known)} of {i.Index} is below the bound "
            f"{exact(i.own_bound)} proven here."
        )
    for figure in data.published:
        if (text := verdict(figure, instance_of(data, figure))).startswith(BELOW_BOUND):
            found.append(
                f"{text}: {figure.method}'s {exact(figure.makespan)} on {figure.instance}."
            )
    if failed := int(runs["status"].isin(FAILED).sum()):
        found.append(f"{failed} of {len(runs)} runs ended in an error or an invalid answer.")
    if data.unfinished:
        found.append(f"{data.unfinished} runs are not finished; the same command resumes them.")
    if len(hardware := _distinct(data, "hardware")) > 1:
        found.append(f"These tables mix hardware, so times do not compare: {'; '.join(hardware)}.")
    return found


def findings(data: StudyData, lead: str | None) -> list[str]:
    instances = data.instances.loc[data.ranked["instance"].unique()]
    solved = instances[instances["is_solved"]]
    optima = listing(f"{i.Index} {exact(i.best_found)}" for i in solved.itertuples())
    found = [f"Optima are proven for {len(solved)} of {len(instances)} instances"]
    found[0] += f": {optima}." if optima else "."
    if data.facts.get("paper"):
        found += paper_findings(data)
    scores = by_instance(data.ranked, data.ranked["score"])
    if len(scores) and len(scores.columns) > 1:
        means = scores.mean().sort_values(kind="stable")
        order = listing(f"{method} {mean:.2f}%" for method, mean in means.items())
        found.append(f"Mean distance above the reference makespan: {order}.")
        found += [lead] if lead else []
    if len(scores) < len(instances):
        found.append(f"Rankings use the {len(scores)} instances that every method ran on.")
    beaten = instances[instances["best_found"] < instances["best_known"]]
    for i in beaten[~(beaten["best_found"] < beaten["recorded_bound"])].itertuples():
        found.append(
            f"New record: a checked schedule of {i.Index} has makespan {exact(i.best_found)}, "
            f"below the best known {exact(i.best_known)} of {i.source}."
        )
    return found


def _distinct(data: StudyData, column: str) -> list[str]:
    return [value for value in data.runs[column].unique() if value]


def index_page(data: StudyData, lead: str | None) -> Page:
    blocks: list[Block] = [
        Heading("Findings"),
        *(Paragraph(text, strong=True) for text in alerts(data)),
        Bullets(findings(data, lead)),
        method_table(data),
        Paragraph(DEFINITIONS),
        Heading("How it was run"),
    ]
    if command := data.facts.get("command"):
        blocks.append(Command(command))
    setting = [f"{len(data.runs)} runs. Every schedule passed the checker before it was recorded."]
    setting += [f"Hardware: {text}." for text in _distinct(data, "hardware")]
    setting += [f"Versions: {text}." for text in _distinct(data, "versions")]
    seeded = {
        (m, n["seeded_by"]) for m, n in data.runs[["method", "notes"]].values if "seeded_by" in n
    }
    setting += [
        f"{method} starts from a schedule by {seeder}." for method, seeder in sorted(seeded)
    ]
    if data.left_out:
        setting.append(
            f"{data.left_out} runs of earlier commands are kept; report --all shows them."
        )
    return Page("index", data.facts.get("title") or "Benchmark report", [*blocks, Bullets(setting)])
