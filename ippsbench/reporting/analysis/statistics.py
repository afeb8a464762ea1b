"""Tests and intervals. Most take scores with a row per instance and a column per method."""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from ippsbench.reporting.analysis.data import percent_above

LEVEL = 0.05
FEW_INSTANCES = 10
"""With fewer than this, a report warns that its conclusions are weak."""
_MOST_FOR_ALL_PAIRS = 12
_PLACES = 9


class Estimate(NamedTuple):
    """A mean with its 95% interval, whose ends are NaN where there is only one value."""

    mean: float
    low: float
    high: float


class PairedTest(NamedTuple):
    """Two methods compared instance by instance, with the wins and losses of the first.

    The p-values are None where no outcome on these instances could be significant.
    """

    first: str
    second: str
    wins: int
    ties: int
    losses: int
    p_value: float | None = None
    adjusted: float | None = None

    def wins_and_losses(self, method: str) -> tuple[int, int]:
        """As one of the two methods sees them."""
        return (self.wins, self.losses) if method == self.first else (self.losses, self.wins)


def critical_t(count: int) -> float:
    return float(stats.t.ppf(1 - LEVEL / 2, count - 1)) if count > 1 else math.nan


def t_interval(values: pd.Series) -> Estimate:
    mean, margin = float(values.mean()), critical_t(len(values)) * float(values.sem())
    return Estimate(mean, mean - margin, mean + margin)


def mean_ranks(scores: pd.DataFrame) -> pd.Series:
    return scores.round(_PLACES).rank(axis=1).mean()


def friedman(scores: pd.DataFrame) -> tuple[float, float] | None:
    """The statistic and its p-value, unless even a unanimous ranking would not be significant."""
    scores = scores.round(_PLACES)
    methods, telling = len(scores.columns), int((scores.nunique(axis=1) > 1).sum())
    if methods < 3 or stats.chi2.sf(telling * (methods - 1), methods - 1) >= LEVEL:
        return None
    outcome = stats.friedmanchisquare(*scores.to_numpy().T)
    return float(outcome.statistic), float(outcome.pvalue)


def holm(p_values: Sequence[float]) -> list[float]:
    adjusted, running = [1.0] * len(p_values), 0.0
    for rank, index in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        running = adjusted[index] = min(1.0, max(running, (len(p_values) - rank) * p_values[index]))
    return adjusted


def paired_tests(scores: pd.DataFrame) -> list[PairedTest]:
    """Every pair, or with many methods the best against each other one."""
    methods = list(scores.mean().sort_values(kind="stable").index)
    count = len(methods) - 1 if len(methods) > _MOST_FOR_ALL_PAIRS else None
    found, p_values = [], []
    for first, second in itertools.islice(itertools.combinations(methods, 2), count):
        lead = (scores[second] - scores[first]).round(_PLACES).to_numpy()
        wins, ties, losses = (int(mask.sum()) for mask in (lead > 0, lead == 0, lead < 0))
        found.append(PairedTest(first, second, wins, ties, losses))
        p_values.append(float(stats.wilcoxon(lead[lead != 0]).pvalue) if wins + losses > 1 else 1.0)
    # A clean sweep of n instances has the two-sided p-value 2 / 2**n, and nothing has less.
    attainable = holm([2.0 ** (1 - paired.wins - paired.losses) for paired in found])
    return [
        paired._replace(p_value=p, adjusted=adjusted) if least < LEVEL else paired
        for paired, p, adjusted, least in zip(
            found, p_values, holm(p_values), attainable, strict=True
        )
    ]


def bootstrap_interval(values: pd.Series) -> tuple[float, float]:
    """The 95% percentile interval of the mean."""
    if len(values) < 2:
        return np.nan, np.nan
    options = {"n_resamples": 2000, "batch": 200, "method": "percentile", "rng": 0}
    low, high = stats.bootstrap((values.to_numpy(),), np.mean, **options).confidence_interval
    return float(low), float(high)


def performance_profiles(
    values: pd.DataFrame, step: pd.Series
) -> dict[str, tuple[np.ndarray, np.ndarray]]:
    """Per method, the share of instances within each percentage of the best. NaN never is."""
    best = values.min(axis=1)
    excess = values.apply(lambda column: percent_above(column, best, step))
    widest = 1.2 * np.fmax(excess.max().max(), 1)
    profiles = {}
    for method in values.columns:
        steps = np.array([0, *np.sort(excess[method].dropna()), widest])
        profiles[method] = steps, np.searchsorted(steps[1:-1], steps + 1e-9) / len(excess)
    return profiles
