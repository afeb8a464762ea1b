"""The page that says whether the differences between methods are more than chance."""

from pathlib import Path

import pandas as pd

from ippsbench.reporting.analysis.data import Ranked, StudyData, by_instance
from ippsbench.reporting.analysis.statistics import (
    bootstrap_interval,
    duels,
    friedman,
    mean_ranks,
    performance_profiles,
)
from ippsbench.reporting.document import UNKNOWN, Block, Figure, Page, Paragraph, Table, fixed
from ippsbench.reporting.figures.curves import Axis, draw_steps
from ippsbench.reporting.pages.caveats import sample, unequal_budgets, weakness

_PROFILE = "figures/profile.png"


def statistics_page(data: StudyData, folder: Path) -> Page | None:
    runs, scores = data.ranked, data.scores
    if scores.empty:
        return None
    scores = scores[scores.mean().sort_values(kind="stable").index]
    blocks = score_blocks(data, "its percentage above the reference")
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
    return Page("statistics", "Statistics", [*blocks, Figure(_PROFILE, title)])


def score_blocks(data: Ranked, score: str) -> list[Block]:
    """Intervals and tests, for any score of which less is better."""
    scores = data.scores[data.scores.mean().sort_values(kind="stable").index]
    blocks: list[Block] = [
        Paragraph(
            f"The unit is the instance, and the sample is {sample(data, scores.index)}"
            f"{unequal_budgets(data.ranked)}. A method's score on one is {score}, averaged over "
            "seeds."
        )
    ]
    if caution := weakness(data, scores.index):
        blocks.append(Paragraph(f"Read this page with care: {caution}.", strong=True))
    return [*blocks, _score_table(scores), *_tests(scores)]


def _score_table(scores: pd.DataFrame) -> Table:
    ranks = mean_ranks(scores)
    columns = {
        "method": "",
        "mean score": "",
        "from": "The low end of the mean's 95% bootstrap interval.",
        "to": "The high end.",
        "mean rank": "1 is the best on an instance; ties share their ranks.",
    }
    rows = (
        [m, *map(fixed, (scores[m].mean(), *bootstrap_interval(scores[m]), ranks[m]))]
        for m in scores.columns
    )
    return Table.of("Scores", columns, rows)


def _p(value: float | None) -> str:
    return UNKNOWN if value is None else "<0.0001" if value < 0.0001 else fixed(value, 4)


def _tests(scores: pd.DataFrame) -> list[Block]:
    blocks: list[Block] = []
    if (outcome := friedman(scores)) is not None:
        text = f"Friedman test of equal ranks: statistic {outcome[0]:.2f}, p {_p(outcome[1])}."
        blocks.append(Paragraph(text))
    if pairs := duels(scores):
        columns = dict.fromkeys(("method", "against"), "") | {
            "wins": "Instances on which the first method scores better.",
            "ties": "",
            "losses": "",
            "Wilcoxon p": "The two-sided signed-rank test, with ties dropped.",
            "Holm-corrected p": "The same, corrected for the number of pairs.",
        }
        rows = ([*map(str, duel[:5]), _p(duel.p_value), _p(duel.adjusted)] for duel in pairs)
        blocks.append(Table.of("Wins, ties and losses", columns, rows))
        if untested := sum(duel.p_value is None for duel in pairs):
            text = (
                f"No p-value is given for {untested} of the {len(pairs)} pairs: they differ on so "
                "few instances that no outcome could reach p < 0.05 after correction."
            )
            blocks.append(Paragraph(text))
    return blocks
