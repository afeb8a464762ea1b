"""What each run had found by a given time."""

import math

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ippsbench.reporting.analysis.data import LEAST_PENALTY, percent_above


class Anytime:
    def __init__(self, runs: pd.DataFrame) -> None:
        self.runs = runs = runs.reset_index(drop=True)
        points = np.array([p for trace in runs["trace"] for p in trace], dtype=float).reshape(-1, 2)
        self._run = np.repeat(np.arange(len(runs)), [len(trace) for trace in runs["trace"]])
        self._time, self._value = points.T
        longest = max(float(runs["seconds"].fillna(0).max()), 0.1)
        self.horizon = min(float(runs["time_limit"].max()), 10.0 ** math.ceil(math.log10(longest)))

    def checkpoints(self) -> list[float]:
        return [*(10.0**p for p in range(-2, 8) if 10.0**p < self.horizon), self.horizon]

    def grid(self) -> NDArray[np.float64]:
        fine = np.geomspace(min(0.01, self.horizon / 10), self.horizon, 60)
        return np.unique(
            [*(float(f"{t:.2g}") for t in fine if t < 0.95 * self.horizon), *self.checkpoints()]
        )

    def values(self, times: NDArray[np.float64]) -> pd.DataFrame:
        """A row per run and a column per time; infinite before the first schedule."""
        best = np.full((len(self.runs), len(times) + 1), np.inf)
        np.minimum.at(best, (self._run, np.searchsorted(times, self._time)), self._value)
        return pd.DataFrame(np.minimum.accumulate(best, axis=1)[:, :-1], columns=times)

    def scores(self, times: NDArray[np.float64]) -> pd.DataFrame:
        """Percent above the reference, a row per run and a column per time."""
        values = self.values(times).replace(np.inf, np.nan)
        reference, step = self.runs["reference"], self.runs["step"]
        percent = values.apply(lambda column: percent_above(column, reference, step))
        first = pd.Series([trace[0][1] if trace else np.nan for trace in self.runs["trace"]])
        worst = (
            percent_above(first, reference, step).groupby(self.runs["instance"]).transform("max")
        )
        return percent.apply(lambda column: column.fillna(np.fmax(worst, LEAST_PENALTY)))

    def primal_integrals(self) -> pd.Series:
        """The primal gap in percent, averaged over the horizon. It is 100 before any schedule."""
        reference = self.runs["reference"].to_numpy()[self._run]
        gap = (self._value - reference) / np.where(self._value > 0, self._value, 1)
        is_first = np.diff(self._run, prepend=-1) != 0
        fall = np.where(is_first, 1.0, np.roll(gap, 1)) - gap
        saved = np.bincount(self._run, fall * (self.horizon - self._time), len(self.runs))
        return pd.Series(100 * (1 - saved / self.horizon))
