"""Line charts with a line per method."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np

from ippsbench.reporting.figures.canvas import canvas, short

MOST_LINES = 12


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
        handles = [
            axes.step(x, y, where="post", linestyle=("-", "--", "-.")[index % 3], linewidth=1.8)[0]
            for index, (_, (x, y)) in enumerate(shown)
        ]
        labels = [short(name, 36) for name, _ in shown]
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
        axes.grid(alpha=0.25)
        axes.set_title(short(title, 70), loc="left")
        figure.legend(handles, labels, loc="outside right upper", frameon=False)
