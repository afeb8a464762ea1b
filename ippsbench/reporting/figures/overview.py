"""One picture of a study: how close each method comes, how long it takes, and what it proves."""

import textwrap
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
    from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

    if len(kinds) > MOST_LINES:
        title += f"; the best {MOST_LINES} of {len(kinds)} methods"
    kinds = kinds[:MOST_LINES].where(kinds.isin(list(_COLOURS)), "unknown")
    runs = runs.assign(proved=runs["status"] == "optimal", unsolved=runs["value"].isna())
    columns = ["score", "seconds", "unsolved"]
    cells = runs.groupby(["method", "instance"], sort=False)[columns].mean()
    with canvas(path, 10, 2.3 + 0.36 * len(kinds)) as figure:
        quality, speed, proofs = figure.subplots(1, 3, sharey=True, width_ratios=(5, 4, 2.8))
        figure.get_layout_engine().set(wspace=0.06)
        for lane, (method, kind) in enumerate(kinds.items()):
            own, colour = cells.loc[method], _COLOURS[kind]
            crossed = own["unsolved"] > 0
            _draw_dots(quality, own["score"], lane, colour, crossed, "%")
            _draw_dots(speed, own["seconds"].clip(lower=1e-4), lane, colour, crossed, " s")
            proved = runs.loc[runs["method"] == method, "proved"]
            bars = proofs.barh(lane, proved.mean(), 0.6, color=colour)
            proofs.bar_label(bars, [f"{proved.sum()} of {len(proved)}"], padding=3)
        quality.set_xscale("symlog", linthresh=1, linscale=0.4)
        widest = max(2.0, 1.4 * cells.loc[kinds.index, "score"].max())
        steps = (1, 2, 5) if widest < 200 else (1,)
        quality.set_xticks([0, *(s * 10**p for p in range(len(f"{widest:.0f}")) for s in steps)])
        quality.set(xlim=(-0.15, widest), xlabel="log scale above 1")
        quality.set_yticks(range(len(kinds)), [short(str(method), 36) for method in kinds.index])
        quality.set_ylim(len(kinds) - 0.4, -0.75)
        if cells["seconds"].notna().any():
            speed.set(xscale="log", xlabel="log scale")
            # The margins keep at least two ticks in view.
            low, high = speed.get_xlim()
            speed.set_xlim(low / 1.8, high * 1.8)
            spread = high / low
            subs = (1, 2, 5) if spread < 20 else (1, 3) if spread < 200 else (1,)
            speed.xaxis.set_major_locator(LogLocator(subs=subs, numticks=12))
        proofs.set(xlim=(0, 1.7), xticks=[])
        labels = (
            f"distance, % above best {measure}",
            "seconds per run",
            "runs proven optimal",
        )
        for axes, label in zip((quality, speed, proofs), labels, strict=True):
            axes.set_title(label, loc="left", fontsize=10)
            axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
            axes.xaxis.set_minor_formatter(NullFormatter())
            axes.grid(axis="x", alpha=0.25)
            axes.tick_params(axis="x", labelsize=9)
        for axes in (quality, speed):
            axes.text(1.01, 1, "mean", transform=axes.transAxes, va="top", fontsize=8)
        for axes in (speed, proofs):
            axes.tick_params(axis="y", left=False)
        marks = {
            kind: ("s", _COLOURS[kind]) for kind in _COLOURS if kind in set(kinds) - {"unknown"}
        }
        marks |= {
            "an instance": ("o", "#666666"),
            "the mean": ("|", "black"),
        }
        marks |= {"a run had no schedule": ("x", "#666666")} if cells["unsolved"].any() else {}
        handles = [Line2D([], [], marker=m, color=c, linestyle="") for m, c in marks.values()]
        figure.legend(handles, marks, loc="outside lower center", ncols=len(marks), frameon=False)
        figure.suptitle(textwrap.fill(title, 105), x=0.01, ha="left")


def _draw_dots(
    axes: Any, values: pd.Series, lane: int, colour: str, crossed: pd.Series, unit: str
) -> None:
    """Instances are fanned out across the lane, so that equal values stay visible."""
    heights = lane + (np.linspace(-0.28, 0.28, len(values)) if len(values) > 1 else np.zeros(1))
    for marker, chosen in (("o", ~crossed.to_numpy()), ("x", crossed.to_numpy())):
        axes.scatter(values[chosen], heights[chosen], s=16, color=colour, marker=marker, alpha=0.8)
    axes.plot([values.mean()] * 2, [lane - 0.4, lane + 0.4], color="black", linewidth=1.4)
    if pd.notna(mean := values.mean()):
        label = f"<0.01{unit}" if 0 < mean < 0.005 else f"{mean:.2f}{unit}"
        axes.text(1.01, lane, label, transform=axes.get_yaxis_transform(), va="center")
