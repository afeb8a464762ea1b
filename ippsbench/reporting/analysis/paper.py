"""The paper's side studies: its parameters, and what integration is worth."""

import math
from typing import Any, NamedTuple

import pandas as pd

from ippsbench.records.record import INTEGRATION, PARAMETERS
from ippsbench.reporting.analysis.data import StudyData
from ippsbench.reporting.analysis.published import improvement

SETTING = ("population", "generations", "crossover", "mutation")


class Rerun(NamedTuple):
    """A row of the paper's Table 3 beside our runs of it."""

    printed: dict[str, Any]
    seeds: int
    best: float
    median: float
    seconds: float


class Saving(NamedTuple):
    instance: str
    staged: float
    integrated: float
    is_proven: bool

    @property
    def percent(self) -> float:
        return improvement(self.staged, self.integrated)


def reruns(data: StudyData) -> list[Rerun]:
    runs, found = data.runs[data.runs["part"] == PARAMETERS], []
    for printed in data.facts["table_3"]:
        setting = {key: printed[key] for key in SETTING}
        same = [setting.items() <= given.items() for given in runs["parameters"]]
        own = runs[(runs["instance"] == printed["instance"]) & pd.Series(same, runs.index, bool)]
        makespans = own["value"].fillna(math.inf)
        found.append(
            Rerun(printed, len(own), makespans.min(), makespans.median(), own["seconds"].mean())
        )
    return found


def savings(data: StudyData, suffix: str) -> list[Saving]:
    """Against the baseline whose instances' names end in `suffix`."""
    found = []
    for name in data.runs.loc[data.runs["part"] == INTEGRATION, "instance"].unique():
        if (
            name.endswith(suffix)
            and (original := name.removesuffix(suffix)) in data.instances.index
        ):
            staged, joint = data.instances.loc[name], data.instances.loc[original]
            is_proven = bool(staged["is_solved"] and joint["is_solved"])
            found.append(Saving(original, staged["best_found"], joint["best_found"], is_proven))
    return found
