"""Who leads when. A method is named only if its lead is more than noise could explain."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from ippsbench.problem.rules.registry import CONSTRAINTS
from ippsbench.reporting.analysis.anytime import Anytime
from ippsbench.reporting.analysis.data import StudyData, by_instance
from ippsbench.reporting.analysis.statistics import critical_t

CLOCK_NOISE = 1.5
"""Before the end, a lead must survive the leader running this much slower and its rival faster."""
_SIZES = ((1, 50), (51, 200), (201, 1000), (1001, 100_000))
_TIE = 1e-9


class Change(NamedTuple):
    seconds: float
    before: str
    after: str


class Standings(NamedTuple):
    """How the methods stand at each time, on one group of instances."""

    group: str
    instances: list[str]
    curves: pd.DataFrame
    """The mean score, a row per method and a column per time."""
    contenders: dict[float, list[str]]
    """Per time, the method with the least mean and all that are not clearly behind it."""

    def changes(self) -> Iterator[Change]:
        """From one clear leader to the next, dated by when their means cross."""
        leader, since = None, 0.0
        for time, (first, *others) in self.contenders.items():
            if not others:
                if leader not in (None, first):
                    ahead = self.curves.loc[first] < self.curves.loc[leader]
                    yield Change(ahead.index[ahead & (ahead.index > since)][0], str(leader), first)
                leader, since = first, time


class LeadOverTime:
    """The standings of the methods over all instances, and then over each group of them."""

    def __init__(self, runs: pd.DataFrame, instances: pd.DataFrame) -> None:
        self.anytime = anytime = Anytime(runs)
        self._names, self._methods = instances.index, list(runs["method"].unique())
        self._times = times = anytime.grid()
        cells = self._by_cell(times)
        self._means = self._cube(cells.mean())
        self._variances = self._cube(cells.var().div(cells.size(), axis=0))
        self._seeds = self._cube(cells.size())[:, :, 0]
        slower = np.where(times < anytime.horizon, times / CLOCK_NOISE, times)
        self._slow = self._means_at(slower)
        self._fast = self._means_at(np.minimum(times * CLOCK_NOISE, anytime.horizon))
        self.standings = [self._standings(*group) for group in _groups(instances)]

    def final_contenders(self) -> list[str]:
        """The best method at the end, over all instances, and all that are not clearly behind."""
        return self.standings[0].contenders[self._times[-1]]

    def _by_cell(self, times: np.ndarray) -> pd.api.typing.DataFrameGroupBy:
        runs = self.anytime.runs
        return self.anytime.scores(times).groupby([runs["instance"], runs["method"]])

    def _cube(self, cells: pd.DataFrame | pd.Series) -> np.ndarray:
        """Indexed by instance, method and time."""
        ordered = cells.reindex(pd.MultiIndex.from_product([self._names, self._methods]))
        return np.asarray(ordered, float).reshape(len(self._names), len(self._methods), -1)

    def _means_at(self, times: np.ndarray) -> np.ndarray:
        distinct, position = np.unique(times, return_inverse=True)
        return self._cube(self._by_cell(distinct).mean())[:, :, position]

    def _standings(self, group: str, members: np.ndarray) -> Standings:
        curves = pd.DataFrame(self._means[members].mean(axis=0), self._methods, self._times)
        contenders = {}
        for step, time in enumerate(self._times):
            order = np.argsort(curves[time].to_numpy(), kind="stable")
            behind = self._is_behind(order[0], members, step)
            contenders[time] = [self._methods[m] for m in order if m == order[0] or not behind[m]]
        return Standings(group, list(self._names[members]), curves, contenders)

    def _is_behind(self, leader: int, members: np.ndarray, step: int) -> np.ndarray:
        """Per method, whether the lead exceeds the 95% margins over both instances and seeds."""
        lead = self._fast[members, :, step] - self._slow[members, leader, step, None]
        count, variances = len(lead), self._variances[members, :, step]
        margin = np.full(len(self._methods), np.nan)
        if count > 1:
            margin = critical_t(count) * lead.std(axis=0, ddof=1) / np.sqrt(count)
        if (freedom := int((self._seeds[members].max(axis=1) - 1).sum())) > 0:
            variance = np.nansum(variances, axis=0) + np.nansum(variances[:, leader])
            margin = np.fmax(margin, critical_t(freedom + 1) * np.sqrt(variance) / count)
        return np.asarray(lead.mean(axis=0) > margin + _TIE)


def lead_over_time(data: StudyData) -> LeadOverTime | None:
    """Imported schedules have no times and take no part."""
    timed = data.ranked[data.ranked["time_limit"].notna()]
    if timed.empty or (common := by_instance(timed, timed["score"]).index).empty:
        return None
    return LeadOverTime(timed[timed["instance"].isin(common)], data.instances.loc[common])


def _groups(instances: pd.DataFrame) -> Iterator[tuple[str, np.ndarray]]:
    """All instances first. A group that is the same as all of them says nothing new."""
    routing = instances["options_per_operation"]
    masks = {f"{a} to {b} operations": instances["operations"].between(a, b) for a, b in _SIZES}
    masks |= {
        "no choice of machine": routing == 1,
        "up to 2 machines an operation": (routing > 1) & (routing <= 2),
        "over 2 machines an operation": routing > 2,
        "sequence flexibility": (instances["unordered_jobs"] > 0) & ~instances["assembly"],
        "process flexibility": instances["or_choices"] > 0,
        "assembly": instances["assembly"],
    }
    masks |= {rule: instances["rules"].map({rule}.issubset) for rule in CONSTRAINTS}
    masks |= {name: instances["objective"] == name for name in instances["objective"].unique()}
    yield "all", np.ones(len(instances), bool)
    yield from ((name, m.to_numpy()) for name, m in masks.items() if m.any() and not m.all())
