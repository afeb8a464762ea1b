"""The page that answers "exact or heuristic?": who leads when, and on what."""

from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import pandas as pd

from ippsbench.reporting.analysis.anytime import Anytime
from ippsbench.reporting.analysis.data import StudyData, by_instance
from ippsbench.reporting.document import Block, Figure, Page, Paragraph, Table, fixed, listing
from ippsbench.reporting.figures.curves import Axis, draw_steps

_SIZES = ((1, 50), (51, 200), (201, 1000), (1001, 100_000))
_TIE = 1e-9


def lead_page(data: StudyData, folder: Path) -> tuple[Page, str] | None:
    """The page and its headline. Imported schedules have no times and take no part."""
    timed = data.ranked[data.ranked["time_limit"].notna()]
    if timed.empty or (common := by_instance(timed, timed["score"]).index).empty:
        return None
    anytime = Anytime(timed[timed["instance"].isin(common)])
    scores, times = anytime.scores(), anytime.checkpoints()
    names = scores.index.get_level_values(0)
    curves = {
        (group, len(members)): scores[names.isin(members)].groupby(level=1, sort=False).mean()
        for group, members in _groups(data.instances.loc[common])
    }
    overall = next(iter(curves.values()))
    overall = overall.sort_values(list(overall.columns[::-1]))
    lines = {method: (row.index, row) for method, row in overall.iterrows()}
    axes = Axis("seconds", "log"), Axis("mean % above the reference", "symlog")
    draw_steps(folder / "figures/anytime.png", "Anytime curves", lines, axes)
    integrals = by_instance(anytime.runs, anytime.primal_integrals()).mean()
    moments = [f"{time:g} s" for time in times]
    blocks: list[Block] = [
        Paragraph(
            "The leader has the least mean percentage above the reference, with instances weighted "
            "equally. A run with no schedule yet takes the penalty, and one that has ended keeps "
            "its last schedule."
        ),
        Table(
            "Who leads",
            ["instances", "count", *moments],
            [[g, str(n), *(_leaders(c[t]) for t in times)] for (g, n), c in curves.items()],
        ),
        Table(
            "Where the lead changes hands",
            ["instances", "by second", "from", "to"],
            [
                [group, *change]
                for (group, _), curve in curves.items()
                for change in _changes(curve)
            ],
        ),
        Table(
            "Mean % above the reference over time",
            ["method", *moments, "primal integral %"],
            [
                [str(method), *(fixed(row[t]) for t in times), fixed(integrals[method])]
                for method, row in overall.iterrows()
            ],
        ),
        Paragraph(
            "The primal integral is (makespan - reference) / makespan averaged over the first "
            f"{anytime.horizon:g} s, counting 100% until the first schedule. Lower is better."
        ),
        Figure("figures/anytime.png", "Anytime curves"),
    ]
    leads = (f"{_leaders(overall[t])} at {t:g} s" for t in times if t >= min(0.1, times[-1]))
    return Page("lead", "Exact or heuristic?", blocks), f"In the lead: {'; '.join(leads)}."


def _groups(instances: pd.DataFrame) -> Iterator[tuple[str, pd.Index]]:
    routing = instances["options_per_operation"]
    masks = {"all": routing > 0}
    for low, high in _SIZES:
        masks[f"{low} to {high} operations"] = instances["operations"].between(low, high)
    masks |= {
        "no choice of machine": routing == 1,
        "up to 2 machines an operation": (routing > 1) & (routing <= 2),
        "over 2 machines an operation": routing > 2,
        "sequence flexibility": (instances["unordered_jobs"] > 0) & ~instances["assembly"],
        "process flexibility": instances["or_choices"] > 0,
        "assembly": instances["assembly"],
    }
    return ((name, instances.index[mask]) for name, mask in masks.items() if mask.any())


def _leading(scores: pd.Series) -> list[str]:
    return list(scores.index[scores <= scores.min() + _TIE])


def _leaders(scores: pd.Series) -> str:
    leaders = _leading(scores)
    return "all tie" if len(leaders) == len(scores) > 1 else listing(leaders, 4)


def _changes(curve: pd.DataFrame) -> Iterator[list[str]]:
    for before, after in pairwise(curve.columns):
        if _leading(curve[before]) != _leading(curve[after]):
            yield [f"{after:g}", _leaders(curve[before]), _leaders(curve[after])]
