"""Tests and intervals. Each takes scores with a row per instance and a column per method."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

_MOST_FOR_ALL_PAIRS = 12
_PLACES = 9


class Duel(NamedTuple):
    first: str
    second: str
    wins: int
    ties: int
    losses: int
    p_value: float
    adjusted: float = 1.0


def bootstrap_interval(values: pd.Series) -> tuple[float, float]:
    """The 95% percentile interval of the mean."""
    if len(values) < 2:
        return np.nan, np.nan
    options = {"n_resamples": 2000, "batch": 200, "method": "percentile", "rng": 0}
    low, high = stats.bootstrap((values.to_numpy(),), np.mean, **options).confidence_interval
    return float(low), float(high)


def friedman(scores: pd.DataFrame) -> tuple[float, float] | None:
    """The statistic and its p-value, where there is enough to test."""
    scores = scores.round(_PLACES)
    if len(scores) < 2 or len(scores.columns) < 3 or scores.nunique(axis=1).max() == 1:
        return None
    outcome = stats.friedmanchisquare(*scores.to_numpy().T)
    return float(outcome.statistic), float(outcome.pvalue)


def holm(p_values: Sequence[float]) -> list[float]:
    adjusted, running = [1.0] * len(p_values), 0.0
    for rank, index in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        running = adjusted[index] = min(1.0, max(running, (len(p_values) - rank) * p_values[index]))
    return adjusted


def duels(scores: pd.DataFrame) -> list[Duel]:
    """Every pair, or with many methods the best against each other one."""
    methods = list(scores.mean().sort_values(kind="stable").index)
    pairs = itertools.combinations(methods, 2)
    count = len(methods) - 1 if len(methods) > _MOST_FOR_ALL_PAIRS else None
    found = []
    for first, second in itertools.islice(pairs, count):
        lead = (scores[second] - scores[first]).round(_PLACES).to_numpy()
        p_value = (
            float(stats.wilcoxon(lead[lead != 0]).pvalue) if np.count_nonzero(lead) > 1 else 1.0
        )
        tally = (int(mask.sum()) for mask in (lead > 0, lead == 0, lead < 0))
        found.append(Duel(first, second, next(tally), next(tally), next(tally), p_value))
    corrected = holm([duel.p_value for duel in found])
    return [duel._replace(adjusted=p) for duel, p in zip(found, corrected, strict=True)]
