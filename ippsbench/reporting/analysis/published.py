"""Published values against what was proven and found here."""

import math
from enum import Enum, auto
from typing import Any, NamedTuple

import pandas as pd

from ippsbench.records.knowledge import Published
from ippsbench.reporting.analysis.data import StudyData


class Verdict(Enum):
    NO_DATA = auto()
    BELOW_BOUND = auto()
    OPTIMAL = auto()
    AT_BOUND = auto()
    ABOVE_OPTIMUM = auto()
    BEATEN = auto()
    OPEN = auto()


class Audit(NamedTuple):
    figure: Published
    verdict: Verdict
    instance: str | None = None
    bound: float = math.nan
    best_found: float = math.nan
    is_reconstructed: bool = False

    @property
    def excess(self) -> float:
        """The percentage by which the figure lies above the bound."""
        return -improvement(self.bound, self.figure.value)


def improvement(prior: float, value: float) -> float:
    """The paper's percentage improvement."""
    return (prior - value) / prior * 100 if prior else math.nan if value else 0.0


def medians(runs: pd.DataFrame) -> pd.Series:
    """Over seeds, by instance and method, with a missing schedule counted as the worst."""
    return runs["value"].fillna(math.inf).groupby([runs["instance"], runs["method"]]).median()


def audits(data: StudyData) -> list[Audit]:
    return [_audit(figure, _instance_of(data, figure)) for figure in data.published]


def _instance_of(data: StudyData, figure: Published) -> Any:
    """The study's instance with that content, preferring the one of that name."""
    same = data.instances[data.instances["problem"] == figure.problem]
    if same.empty:
        return None
    return same.loc[figure.instance] if figure.instance in same.index else same.iloc[0]


def _audit(figure: Published, instance: Any) -> Audit:
    if instance is None:
        return Audit(figure, Verdict.NO_DATA)
    bound, found = instance["bound"], instance["best_found"]
    if figure.value < bound:
        verdict = Verdict.BELOW_BOUND
    elif figure.value == bound:
        verdict = Verdict.OPTIMAL if instance["is_solved"] else Verdict.AT_BOUND
    elif instance["is_solved"]:
        verdict = Verdict.ABOVE_OPTIMUM
    else:
        verdict = Verdict.BEATEN if found < figure.value else Verdict.OPEN
    return Audit(figure, verdict, instance.name, bound, found, bool(instance["is_reconstructed"]))
