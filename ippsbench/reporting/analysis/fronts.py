"""A store's fronts, each measured against all that were found for its instance."""

from collections.abc import Mapping, Sequence
from typing import Any

import moocore
import numpy as np
import pandas as pd

from ippsbench.problem.pareto import is_covered
from ippsbench.records.store import Store, StoredRun
from ippsbench.reporting.analysis.data import Ranked, is_reconstructed, load_runs, mark_invalid

MARGIN = 0.1
"""The reference point lies this share of each objective's range past the worst point."""


class FrontData(Ranked):
    """Of `instances`, `front` is the joint one; `ideal` and `reference_point` span the unit box."""

    def _run_scores(self) -> pd.Series:
        """The percentage of the joint front's hypervolume that is missed."""
        whole = self.ranked["instance"].map(self.instances["hypervolume"])
        return (100 * (1 - self.ranked["hypervolume"] / whole)).fillna(100)


def load_fronts(store: Store, stored: Sequence[StoredRun], faults: Mapping[str, str]) -> FrontData:
    """`stored` are runs of the store that each sought a front."""
    runs = load_runs(store, stored)
    for row in mark_invalid(runs, faults):
        runs.at[row, "front"] = []
    facts, instances = store.instance_facts(), {}
    for name, own in runs.groupby("instance", sort=False):
        first = own.iloc[0]
        instances[name] = (
            facts[first["instance_key"]] | _joint(own) | {"objective": first["objective"]}
        )
    table = pd.DataFrame.from_dict(instances, orient="index")
    table["is_reconstructed"] = is_reconstructed(table)
    measures = [_measures(run.front, instances[run.instance]) for run in runs.itertuples()]
    runs[["points", "hypervolume", "igd_plus", "misses"]] = measures
    runs["reference_point"] = runs["instance"].map(table["reference_point"])
    is_false = (runs["status"] == "optimal") & (runs["misses"] > 0)
    runs.loc[is_false, "reason"] = "another run has a checked point that its complete front lacks"
    runs.loc[is_false, "status"] = "invalid"
    table["is_complete"] = (runs["status"] == "optimal").groupby(runs["instance"]).any()
    return FrontData(runs, table, store.facts(), store.count_unfinished())


def _joint(runs: pd.DataFrame) -> dict[str, Any]:
    points = np.array([point for front in runs["front"] for point in front], float)
    if not len(points):
        return {"front": points, "ideal": None, "reference_point": None, "hypervolume": np.nan}
    ideal, extent = points.min(axis=0), np.ptp(points, axis=0)
    reference = points.max(axis=0) + np.where(extent > 0, MARGIN * extent, 1)
    # Rounded here, so that the stated point is the one that is used.
    joint = {"ideal": ideal.tolist(), "reference_point": reference.round(13).tolist()}
    front = points[moocore.is_nondominated(points)]
    return joint | {"front": front, "hypervolume": _hypervolume(_scaled(front, joint))}


def _scaled(points: Any, joint: Mapping[str, Any]) -> Any:
    return (points - joint["ideal"]) / np.subtract(joint["reference_point"], joint["ideal"])


def _hypervolume(scaled: Any) -> float:
    return float(moocore.hypervolume(scaled, ref=np.ones(scaled.shape[1])))


def _measures(front: list[list[float]], joint: Mapping[str, Any]) -> tuple[float, ...]:
    """The count of points, hypervolume, IGD+, and how many of the joint front's it lacks."""
    if not front:
        return 0, 0.0, np.nan, len(joint["front"])
    points = np.array(front, float)
    scaled = _scaled(points, joint)
    distance = moocore.igd_plus(scaled, ref=_scaled(joint["front"], joint))
    return len(front), _hypervolume(scaled), distance, (~is_covered(joint["front"], points)).sum()
