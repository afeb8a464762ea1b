"""A study's methods beside the published results of other engines."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from ippsbench.records.knowledge import EngineResult
from ippsbench.reporting.analysis.data import StudyData, percent_above
from ippsbench.reporting.analysis.published import medians


class EngineComparison(NamedTuple):
    values: pd.DataFrame
    """A row per instance that all ran on, a column per entrant, and inf for no schedule."""
    standings: pd.DataFrame
    """A row per entrant, the best first."""
    engines: dict[str, EngineResult]
    """One result of each engine, which gives its budget, hardware and source."""


def compare_with_engines(data: StudyData) -> list[EngineComparison]:
    """One for each source, since the sources ran on different instances."""
    rows = data.facts.get("engines", []) + data.facts.get("added_engines", [])
    by_source: dict[str, list[EngineResult]] = {}
    for result in () if data.compared.empty else (EngineResult(*row) for row in rows):
        by_source.setdefault(result.source, []).append(result)
    return list(filter(None, (_compare(data, results) for results in by_source.values())))


def _compare(data: StudyData, results: list[EngineResult]) -> EngineComparison | None:
    engines = {f"{result.engine} (published)": result for result in results}
    by_problem: dict[str, dict[str, float]] = {name: {} for name in engines}
    proved: dict[str, set[str]] = {name: set() for name in engines}
    for result in results:
        name = f"{result.engine} (published)"
        by_problem[name][result.problem] = math.inf if result.value is None else result.value
        if result.value is not None and result.value == result.lower_bound:
            proved[name].add(result.problem)
    values = medians(data.compared).unstack().reindex(data.scores.index)
    problems = data.instances.loc[values.index, "problem"]
    values = values.assign(**{name: problems.map(own) for name, own in by_problem.items()}).dropna()
    if values.empty:
        return None
    runs = data.compared[data.compared["instance"].isin(values.index)]
    is_proved = (runs["status"] == "optimal").groupby([runs["method"], runs["instance"]]).mean()
    proofs = is_proved.groupby("method").sum().to_dict()
    proofs |= {name: problems[values.index].isin(own).sum() for name, own in proved.items()}
    return EngineComparison(values, _standings(data, values, proofs), engines)


def _standings(data: StudyData, values: pd.DataFrame, proofs: dict[str, float]) -> pd.DataFrame:
    instances = data.instances.loc[values.index]
    solved = values[np.isfinite(values).all(axis=1)]
    known = instances.loc[solved.index]
    above = {
        name: percent_above(
            solved[name], known["best_known"].fillna(known["reference"]), known["step"]
        )
        for name in values
    }
    return pd.DataFrame(
        {
            "rank": values.rank(axis=1).mean(),
            "above": pd.Series({name: own.mean() for name, own in above.items()}),
            "at_best": values.le(instances["best_known"], axis=0).sum(),
            "proved": pd.Series(proofs),
            "unsolved": np.isinf(values).sum(),
        }
    ).sort_values("rank", kind="stable")
