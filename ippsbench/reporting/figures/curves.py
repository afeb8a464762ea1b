"""Line charts with a line per method."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np

from ippsbench.reporting.figures.canvas import canvas, short

MOST_LINES = 12
_WIDEST_POINTS = 8
_COLOURS = [*(f"C{index}" for index in range(10)), "black", "gold"]


class Axis(NamedTuple):
    label: str
    scale: Literal["linear", "log", "symlog"] = "linear"


def draw_steps(
    path: Path,
    title: str,
    lines: Mapping[str, tuple[Any, Any]],
    axes_of: tuple[Axis, Axis],
    floor: float | None = None,
) -> None:
    from matplotlib.ticker import FuncFormatter, NullFormatter

    with canvas(path, 8.5, 4) as figure:
        axes = figure.add_subplot()
        # By name, so that a method looks the same in every figure.
        shown = sorted(list(lines.items())[:MOST_LINES], key=lambda line: line[0])
        layers = _layers([line for _, line in shown])
        top, handles = max(layers, default=0), []
        for index, ((_, (x, y)), layer) in enumerate(zip(shown, layers, strict=True)):
            # Where lines coincide, the wider lie beneath, so that all show and none is moved.
            width = 1.3 + (top - layer) * min(1.8, _WIDEST_POINTS / max(top, 1))
            style = {"color": _COLOURS[index], "linewidth": width, "zorder": 2 + layer / 100}
            style |= {} if top else {"linestyle": ("-", "--", "-.")[index % 3]}
            handles += axes.step(x, y, where="post", solid_capstyle="butt", **style)
        labels = [
            short(name, 36) + " (nothing to draw)" * bool(np.isnan(np.asarray(y, float)).all())
            for name, (_, y) in shown
        ]
        if floor is not None and np.isfinite(floor):
            handles.append(axes.axhline(floor, color="black", linestyle=":", linewidth=1))
            labels.append("proven bound")
        for side, axis in zip("xy", axes_of, strict=True):
            options = {"linthresh": 1} if axis.scale == "symlog" else {}
            getattr(axes, f"set_{side}scale")(axis.scale, **options)
            getattr(axes, f"set_{side}label")(axis.label)
            ticks = getattr(axes, f"{side}axis")
            ticks.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.10g}"))
            ticks.set_minor_formatter(NullFormatter())
            if axis.scale == "symlog":
                getattr(axes, f"set_{side}lim")(-0.05, None)
        notes = []
        if top > 0:
            notes.append("lines differ in width only so that none hides another")
        if len(lines) > MOST_LINES:
            notes.append(f"{MOST_LINES} of {len(lines)} methods")
        axes.grid(alpha=0.25)
        subtitle = f"\n{'; '.join(notes)}" if notes else ""
        axes.set_title(short(title, 70) + subtitle, loc="left", fontsize=10)
        figure.legend(handles, labels, loc="outside right upper", frameon=False)


def _layers(lines: list[tuple[Any, Any]]) -> list[int]:
    """For each line, the lowest layer that no line which runs along with it has already."""
    points = [(np.asarray(x, float), np.asarray(y, float)) for x, y in lines]
    grid = np.unique(np.concatenate([x for x, _ in points] or [np.zeros(0)]))
    heights = [y[np.maximum(np.searchsorted(x, grid, "right") - 1, 0)] for x, y in points]
    layers: list[int] = []
    for own in heights:
        shared = (np.isclose(own, other, rtol=0.004, atol=0).mean() > 0.1 for other in heights)
        taken = {layer for layer, is_shared in zip(layers, shared, strict=False) if is_shared}
        layers.append(min(set(range(len(lines))) - taken))
    return layers
