"""Fronts as points in the plane: one panel for two objectives, and one for each pair of three."""

from collections.abc import Mapping, Sequence
from itertools import combinations, cycle
from pathlib import Path
from typing import Any

import numpy as np

from ippsbench.reporting.figures.canvas import canvas, short

_MARKERS = "os^Dv<>phP"


def draw_fronts(
    path: Path, title: str, objectives: Sequence[str], fronts: Mapping[str, Any]
) -> None:
    pairs = list(combinations(range(len(objectives)), 2))
    shown = {
        name: np.array(sorted(map(tuple, front))) for name, front in fronts.items() if len(front)
    }
    with canvas(path, 3.5 + 3.2 * len(pairs), 4.2) as figure:
        for axes, (x, y) in zip(np.atleast_1d(figure.subplots(1, len(pairs))), pairs, strict=True):
            handles = []
            for index, (points, marker) in enumerate(zip(shown.values(), cycle(_MARKERS))):
                # Hollow and of different sizes, so that equal points of several methods all show.
                size = 5 + 2 * (index % 4) if len(points) < 60 else 3
                style = {"marker": marker, "markersize": size, "markerfacecolor": "none"}
                line = {"drawstyle": "steps-post", "linewidth": 0.8 * (len(pairs) == 1)}
                handles += axes.plot(points[:, x], points[:, y], **style, **line)
            axes.set(xlabel=objectives[x], ylabel=objectives[y])
            axes.locator_params(integer=True, nbins=6)
            axes.grid(alpha=0.25)
        figure.suptitle(short(title, 90), x=0.01, ha="left", fontsize=10)
        if len(shown) > 1:
            labels = [short(name, 36) for name in shown]
            figure.legend(handles, labels, loc="outside right upper", frameon=False)
