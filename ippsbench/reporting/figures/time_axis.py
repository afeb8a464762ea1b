"""A Gantt chart's axis, on which the time when every lane has a break is folded to a sliver."""

from collections import Counter
from datetime import datetime, time, timedelta
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from ippsbench.problem.clock import Clock
from ippsbench.reporting.figures.overlays import Span

# The widest that a fold is, and that all are together, as shares of the rest.
_ONE_FOLD, _ALL_FOLDS = 0.012, 0.1
_HOURS_BETWEEN_TICKS = (1 / 60, 1 / 12, 0.25, 1, 2, 4, 6, 12, 24, 48, 168, 672, 8736)


class TimeAxis(NamedTuple):
    """Between two neighbouring `times`, the `places` from 0 to 1 rise evenly."""

    times: list[float]
    places: list[float]

    def place(self, moment: float) -> float:
        return float(np.interp(moment, self.times, self.places))

    def folds(self) -> list[tuple[float, float]]:
        return list(zip(self.times[1:-1:2], self.times[2::2], strict=True))

    def date_ticks(self, clock: Clock, most: int) -> dict[float, str]:
        """A day is named where it is first seen."""
        midnight, end = datetime.combine(clock.begin.date(), time()), self.times[-1]
        folds, last = self.folds(), clock.date_of(end)
        hours = (last - clock.begin) / timedelta(hours=1) * (1 - sum(b - a for a, b in folds) / end)
        step = timedelta(hours=next((h for h in _HOURS_BETWEEN_TICKS if h * most > hours), hours))
        regular = (clock.time_of(midnight + n * step) for n in range((last - midnight) // step + 1))
        visible = [
            t for t in map(float, regular) if t >= 0 and not any(a <= t < b for a, b in folds)
        ]
        chosen: list[float] = []
        for moment in [0.0, *(closes for _, closes in folds), *visible]:
            if all(abs(self.place(moment) - self.place(own)) > 0.75 / most for own in chosen):
                chosen.append(moment)
        ticks, day = {}, None
        for moment in sorted(chosen):
            weekday, date, hour = clock.text(moment).split()
            ticks[moment], day = hour[:5] + f"\n{weekday} {date}" * (date != day), date
        return ticks


def time_axis(horizon: float, breaks: list[Span], lanes: int) -> TimeAxis:
    changes = Counter(span.start for span in breaks)
    changes.subtract(span.end for span in breaks)
    moments = sorted(moment for moment, change in changes.items() if change)
    resting = accumulate(changes[moment] for moment in moments)
    folds = [
        span for span, count in zip(pairwise(moments), resting, strict=False) if count == lanes
    ]
    rest = horizon - sum(end - start for start, end in folds)
    widest = rest * min(_ONE_FOLD, _ALL_FOLDS / max(1, len(folds)))
    times = [0.0, *(moment for fold in folds for moment in fold), horizon]
    widths = [min(b - a, widest) if at % 2 else b - a for at, (a, b) in enumerate(pairwise(times))]
    total = sum(widths) or 1
    return TimeAxis(times, [place / total for place in accumulate(widths, initial=0.0)])
