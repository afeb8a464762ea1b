"""One picture of a study: how close each method comes, how long it takes, and what it proves."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ippsbench.reporting.figures.canvas import canvas, short
from ippsbench.reporting.figures.curves import MOST_LINES

_COLOURS = {"exact": "#1f5fa8", "hybrid": "#7b3fa0", "heuristic": "#d9730d", "unknown": "#666666"}


def draw_overview(
    path: Path, title: str, runs: pd.DataFrame, kinds: pd.Series, measure: str
) -> None:
    """`kinds` has each method's kind, best method first."""
    from matplotlib.lines import Line2D
    from matplotlib.ticker import FuncFormatter, NullFormatter

    if len(kinds) > MOST_LINES:
        title += f"; the best {MOST_LINES} of {len(kinds)} methods"
    kinds = kinds[:MOST_LINES].where(kinds.isin(list(_COLOURS)), "unknown")
    runs = runs.assign(proved=runs["status"] == "optimal", unsolved=runs["value"].isna())
    columns = ["score", "seconds", "unsolved"]
    cells = runs.groupby(["method", "instance"], sort=False)[columns].mean()
    with canvas(path, 10, 1.9 + 0.36 * len(kinds)) as figure:
        quality, speed, proofs = figure.subplots(1, 3, sharey=True, width_ratios=(5, 4, 2.6))
        for lane, (method, kind) in enumerate(kinds.items()):
            own, colour = cells.loc[method], _COLOURS[kind]
            _draw_dots(quality, own["score"], lane, colour, crossed=own["unsolved"] > 0)
            _draw_dots(speed, own["seconds"].clip(lower=1e-4), lane, colour, own["unsolved"] > 0)
            proved = runs.loc[runs["method"] == method, "proved"]
            bars = proofs.barh(lane, proved.mean(), 0.6, color=colour)
            proofs.bar_label(bars, [f"{proved.sum()} of {len(proved)}"], padding=3)
        quality.set_xscale("symlog", linthresh=1, linscale=0.4)
        quality.set_xlim(-0.15, max(2.0, 1.4 * cells.loc[kinds.index, "score"].max()))
        quality.set_yticks(range(len(kinds)), [short(str(method), 36) for method in kinds.index])
        quality.set_ylim(len(kinds) - 0.4, -0.6)
        if cells["seconds"].notna().any():
            speed.set_xscale("log")
        proofs.set(xlim=(0, 1.7), xticks=[])
        labels = (
            f"% above the best {measure} known",
            "seconds per run",
            "runs with a proof",
        )
        for axes, label in zip((quality, speed, proofs), labels, strict=True):
            axes.set_title(label, loc="left", fontsize=10)
            axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
            axes.xaxis.set_minor_formatter(NullFormatter())
            axes.grid(axis="x", alpha=0.25)
        marks = {
            kind: ("s", _COLOURS[kind]) for kind in _COLOURS if kind in set(kinds) - {"unknown"}
        }
        marks |= {"an instance": ("o", "#666666"), "the mean": ("|", "black")}
        marks |= {"a run had no schedule": ("x", "#666666")} if cells["unsolved"].any() else {}
        handles = [Line2D([], [], marker=m, color=c, linestyle="") for m, c in marks.values()]
        figure.legend(handles, marks, loc="outside lower center", ncols=len(marks), frameon=False)
        figure.suptitle(title, x=0.01, ha="left")


def _draw_dots(axes: Any, values: pd.Series, lane: int, colour: str, crossed: pd.Series) -> None:
    """Instances are fanned out across the lane, so that equal values stay visible."""
    heights = lane + (np.linspace(-0.28, 0.28, len(values)) if len(values) > 1 else np.zeros(1))
    for marker, chosen in (("o", ~crossed.to_numpy()), ("x", crossed.to_numpy())):
        axes.scatter(values[chosen], heights[chosen], s=16, color=colour, marker=marker, alpha=0.8)
    axes.plot([values.mean()] * 2, [lane - 0.4, lane + 0.4], color="black", linewidth=1.4)
