"""The page that says whether the differences between methods are more than chance."""

from pathlib import Path

import pandas as pd

from ippsbench.reporting.analysis.data import Ranked, StudyData, by_instance
from ippsbench.reporting.analysis.statistics import (
    bootstrap_interval,
    friedman,
    mean_ranks,
    paired_tests,
    performance_profiles,
)
from ippsbench.reporting.document import UNKNOWN, Block, Figure, Page, Paragraph, Table, fixed
from ippsbench.reporting.figures.curves import Axis, draw_steps
from ippsbench.reporting.pages.caveats import PENALTY, REFERENCE, sample, unequal_budgets, weakness

STATISTICS = "Are the differences more than chance?"
_PROFILE = "figures/profile.png"


def statistics_page(data: StudyData, folder: Path) -> Page | None:
    runs, scores = data.ranked, data.scores
    if scores.empty:
        return None
    scores = scores[scores.mean().sort_values(kind="stable").index]
    blocks = score_blocks(
        data, f"its percentage above the reference. {REFERENCE} {PENALTY}", "distance"
    )
    values = by_instance(runs, runs["value"].fillna(1e300)).loc[scores.index, scores.columns]
    profiles = performance_profiles(
        values.mask(values > 1e200), data.instances.loc[scores.index, "step"]
    )
    axes = (
        Axis(f"% above the best method's mean {data.measure}", "symlog"),
        Axis("share of instances"),
    )
    title = f"Performance profiles on {sample(data, scores.index)}"
    draw_steps(folder / _PROFILE, title, profiles, axes)
    key = Paragraph(
        "A performance profile shows on what share of the instances a method comes within a given "
        "percentage of the best method. A higher line is better."
    )
    return Page("statistics", STATISTICS, [*blocks, key, Figure(_PROFILE, title)])


def score_blocks(data: Ranked, score: str, name: str = "score") -> list[Block]:
    """Intervals and tests of a percentage called `name`, which `score` defines in a sentence."""
    scores = data.scores[data.scores.mean().sort_values(kind="stable").index]
    blocks: list[Block] = [
        Paragraph(
            f"The methods are compared on {sample(data, scores.index)}"
            f"{unequal_budgets(data.ranked)}. A method's {name} on an instance is {score} "
            f"The {name}s are averaged over the seeds first, so each instance counts as one "
            "observation. Lower is better."
        )
    ]
    if caution := weakness(data, scores.index):
        blocks.append(
            Paragraph(
                f"The intervals and tests may overstate the evidence: {caution}.", strong=True
            )
        )
    return [*blocks, _score_table(scores, name), *_tests(scores)]


def _score_table(scores: pd.DataFrame, name: str) -> Table:
    ranks = mean_ranks(scores)
    columns = {
        "method": "",
        f"mean {name} %": "",
        "from": "The low end of the mean's 95% bootstrap interval.",
        "to": "The high end of that interval.",
        "mean rank": "On each instance the best method has rank 1, and ties share their ranks.",
    }
    rows = (
        [m, *map(fixed, (scores[m].mean(), *bootstrap_interval(scores[m]), ranks[m]))]
        for m in scores.columns
    )
    return Table.of(f"{name.capitalize()}s", columns, rows)


def _p(value: float | None) -> str:
    return UNKNOWN if value is None else "<0.0001" if value < 0.0001 else fixed(value, 4)


def _tests(scores: pd.DataFrame) -> list[Block]:
    blocks: list[Block] = []
    if (outcome := friedman(scores)) is not None:
        text = (
            f"Friedman's test asks whether the methods' ranks differ at all. Its statistic is "
            f"{outcome[0]:.2f} and its p-value {_p(outcome[1])}; below 0.05 suggests that they do."
        )
        blocks.append(Paragraph(text))
    if pairs := paired_tests(scores):
        columns = dict.fromkeys(("method", "against"), "") | {
            "wins": "The number of instances on which the first method is better.",
            "ties": "",
            "losses": "",
            "Wilcoxon p": (
                "How likely so large a difference would be if the two methods were equally good, "
                "by the two-sided signed-rank test with ties left out."
            ),
            "Holm-corrected p": "The p-value corrected for testing many pairs. Use this one.",
        }
        rows = (
            [*map(str, paired[:5]), _p(paired.p_value), _p(paired.adjusted)] for paired in pairs
        )
        blocks.append(Table.of("Wins, ties and losses", columns, rows))
        if untested := sum(paired.p_value is None for paired in pairs):
            text = (
                f"No p-value is given for {untested} of the {len(pairs)} pairs: they differ on so "
                "few instances that no outcome could reach p < 0.05 after correction."
            )
            blocks.append(Paragraph(text))
    return blocks
