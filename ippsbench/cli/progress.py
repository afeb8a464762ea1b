"""A line on the terminal that follows a long solve."""

import shutil
import sys
from collections.abc import Iterator

from tqdm import tqdm

from ippsbench.harness.run.front_referee import FrontScore
from ippsbench.harness.run.referee import Score


def gap_text(value: float, bound: float) -> str:
    if value and not bound:
        return f"{value} above a bound of 0"
    return f"{100 * (value / bound - 1) if value else 0:.2f}%"


def _figures(score: Score) -> Iterator[str]:
    if isinstance(score, FrontScore):
        yield f"points {len(score.frontier.points)}"
        yield f"open boxes {len(score.frontier.open)}"
        return
    objective = score.objective
    bounds = [bound for bound in (score.simple_bound, score.method_bound) if bound is not None]
    if score.value is not None:
        yield f"{objective.name} {objective.to_text(score.value)}"
    if bounds:
        yield f"bound {objective.to_text(max(bounds))}"
    if bounds and score.value is not None:
        yield f"gap {gap_text(objective.to_user(score.value), objective.to_user(max(bounds)))}"


class ProgressLine:
    """It shows only on a terminal and after a second, and is wiped at the end."""

    def __init__(self, limit: float) -> None:
        self._limit = limit
        # tqdm would show nothing on a terminal that states no size.
        columns, rows = shutil.get_terminal_size()
        self._line = tqdm(
            file=sys.stderr,
            ncols=columns - 1,
            nrows=rows,
            bar_format="{desc}",
            leave=False,
            disable=None,
            delay=1,
        )

    def show(self, score: Score, seconds: float) -> None:
        parts = [f"{seconds:.1f} of {self._limit:g} s", *_figures(score)]
        if seconds >= 1 and not self._line.disable:
            self._line.set_description_str(", ".join(parts), refresh=False)
            self._line.update()

    def close(self) -> None:
        self._line.close()
