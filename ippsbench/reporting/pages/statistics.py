"""The page that says whether the differences between methods are more than chance."""

from pathlib import Path

import numpy as np
import pandas as pd

from ippsbench.reporting.analysis.data import StudyData, by_instance
from ippsbench.reporting.analysis.statistics import bootstrap_interval, duels, friedman
from ippsbench.reporting.document import Block, Figure, Page, Paragraph, Table, fixed
from ippsbench.reporting.figures.curves import Axis, draw_steps


def statistics_page(data: StudyData, folder: Path) -> Page | None:
    scores = by_instance(data.ranked, data.ranked["score"])
    if scores.empty:
        return None
    scores = scores[scores.mean().sort_values(kind="stable").index]
    ranks = scores.round(9).rank(axis=1).mean()
    blocks: list[Block] = [
        Paragraph(
            f"The unit is the instance, of which there are {len(scores)}. A method's score on one "
            "is its percentage above the reference, averaged over seeds."
        ),
        Table(
            "Scores, with 95% bootstrap intervals",
            ["method", "mean score", "from", "to", "mean rank"],
            [
                [m, *map(fixed, (scores[m].mean(), *bootstrap_interval(scores[m]), ranks[m]))]
                for m in scores.columns
            ],
        ),
        Paragraph(_friedman_text(scores)),
    ]
    if pairs := duels(scores):
        header = ["method", "against", "wins", "ties", "losses", "Wilcoxon p", "Holm-corrected p"]
        rows = [[*map(str, duel[:5]), _p(duel.p_value), _p(duel.adjusted)] for duel in pairs]
        blocks.append(Table("Wins, ties and losses", header, rows))
        if len(scores) < 6:
            blocks.append(Paragraph("With under 6 instances no pair can reach p < 0.05."))
    _draw_profile(data.ranked, folder / "figures/profile.png", list(scores.columns), scores.index)
    return Page("statistics", "Statistics", [*blocks, Figure("figures/profile.png", "Profiles")])


def _p(value: float) -> str:
    return "<0.0001" if value < 0.0001 else fixed(value, 4)


def _friedman_text(scores: pd.DataFrame) -> str:
    if (outcome := friedman(scores)) is None:
        return "The Friedman test needs three methods, two instances and some difference."
    return f"Friedman test of equal ranks: statistic {outcome[0]:.2f}, p {_p(outcome[1])}."


def _draw_profile(runs: pd.DataFrame, path: Path, methods: list[str], instances: pd.Index) -> None:
    """An instance with a failed seed is never reached, so a curve can end below 1."""
    makespans = by_instance(runs, runs["makespan"].fillna(1e300)).loc[instances]
    best = makespans.min(axis=1)
    excess = makespans.sub(best, axis=0).div(best.where(best > 0, 1), axis=0) * 100
    excess = excess.mask(makespans > 1e200)
    widest = 1.2 * np.fmax(excess.max().max(), 1)
    lines = {}
    for method in methods:
        steps = np.array([0, *np.sort(excess[method].dropna()), widest])
        lines[method] = steps, np.searchsorted(steps[1:-1], steps + 1e-9) / len(excess)
    axes = Axis("% above the best method's mean makespan", "symlog"), Axis("share of instances")
    draw_steps(path, "Performance profiles", lines, axes)
