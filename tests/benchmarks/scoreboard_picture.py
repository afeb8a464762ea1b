"""One picture of where each method wins, and of what hybrid leaves unproven."""

import numpy as np
from matplotlib.colors import SymLogNorm
from matplotlib.patches import Rectangle
from scoreboard_tables import METHODS, winners

from ippsbench.reporting.figures.canvas import canvas

_SHADES = SymLogNorm(linthresh=1, vmin=0, vmax=150, clip=True)


def draw_scoreboard(path, parts):
    """`parts` has a table of scores under each title."""
    heights = [len(table) for table in parts.values()]
    with canvas(path, 10, 1.9 + 0.27 * sum(heights)) as figure:
        grid = figure.subplots(
            len(parts), 2, sharey="row", width_ratios=(5, 2), height_ratios=heights
        )
        for (cells, bars), (title, table) in zip(grid, parts.items(), strict=True):
            cells.set_title(title, loc="left", fontweight="bold", fontsize=10)
            _draw_cells(cells, table)
            drawn = bars.barh(range(len(table)), table["unproven"], 0.7, color="#5b7fa6")
            bars.bar_label(drawn, fmt="%.1f", padding=3, fontsize=9)
            bars.set(xlim=(0, 118), xticks=[])
            bars.spines["bottom"].set_visible(False)
            bars.tick_params(left=False)
        grid[0, 1].set_title("hybrid's bound,\n% below its value", loc="left", fontsize=10)
        figure.suptitle(
            "% above the best known value after 10 s. A frame marks the best method of a row.",
            x=0.01,
            ha="left",
        )


def _draw_cells(axes, table):
    figures = table[list(METHODS)].to_numpy(float)
    axes.imshow(np.ma.masked_invalid(figures), "OrRd", _SHADES, aspect="auto")
    for lane, (_, row) in enumerate(table.iterrows()):
        for column, (method, figure) in enumerate(zip(METHODS, figures[lane], strict=True)):
            text = "–" if np.isnan(figure) else f"{round(figure, 2) + 0.0:.2f}"
            colour = "white" if figure > 15 else "black"
            axes.text(column, lane, text, ha="center", va="center", color=colour, fontsize=9)
            if method in winners(row):
                corner = column - 0.47, lane - 0.42
                axes.add_patch(Rectangle(corner, 0.94, 0.84, fill=False, linewidth=1.3))
    labels = [f"{name} ({count})" for name, count in table["instances"].items()]
    axes.set_yticks(range(len(table)), labels)
    axes.set_xticks(range(len(METHODS)), METHODS)
    axes.tick_params(length=0, labeltop=True, labelbottom=False)
    axes.spines[:].set_visible(False)
