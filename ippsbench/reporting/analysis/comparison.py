"""Compares two runs of one experiment and finds regressions."""

import math
import statistics
from collections import defaultdict
from pathlib import Path
from typing import Any, NamedTuple

from ippsbench.errors import InputError, quoted
from ippsbench.records.result import FAILED
from ippsbench.reporting.analysis.data import is_overspent
from ippsbench.reporting.analysis.loading import folder_runs
from ippsbench.reporting.document import exact

# Below this, a difference in time says more about the machine than about the code.
_LEAST_SLOWDOWN_SECONDS = 0.2
_MUST_MATCH = {
    "fingerprint": "the instance's content",
    "objective": "the objective",
    "time_limit": "the time limit",
    "threads": "the thread count",
    "evaluation_limit": "the evaluation budget",
    "given_parameters": "the parameters",
}

Runs = dict[tuple[str, str, str, int], Any]


class Cell(NamedTuple):
    """One method on one instance, in the base and the new run."""

    instance: str
    method: str
    values: list[float]
    seconds: list[float]
    faults: list[str]
    is_overspent: bool
    is_better: bool
    """Over the seeds whose values are judged."""
    seeds: int
    unjudged: int
    """The seeds that ran into the time limit on both sides, where luck decides the value."""


class Comparison(NamedTuple):
    cells: list[Cell]
    one_machine: bool
    added: int

    @property
    def regressions(self) -> int:
        return sum(bool(cell.faults) for cell in self.cells)

    @property
    def unjudged(self) -> int:
        """The rows with no regression in which some value is not judged."""
        return sum(bool(cell.unjudged) and not cell.faults for cell in self.cells)


def read_runs(folder: Path) -> Runs:
    frame = folder_runs(folder)
    if "front" in frame:
        raise InputError(f"{folder}: its runs are of fronts, and compare judges one objective")
    frame["overspent"] = is_overspent(frame)
    return {(r.part, r.instance, r.method, r.seed): r for r in frame.itertuples()}


def compare(base: Runs, new: Runs, threshold: float | None) -> Comparison:
    """`threshold` is the slowdown allowed, in percent; None leaves timings unjudged."""
    _require_alike(base, new)
    cells: dict[tuple[str, ...], list[tuple[Any, Any]]] = defaultdict(list)
    for key, run in base.items():
        cells[key[:3]].append((run, new.get(key)))
    for key in new.keys() - base.keys():
        if new[key].status in FAILED:
            cells[key[:3]].append((None, new[key]))
    one_machine = len({run.machine for run in (*base.values(), *new.values())} - {""}) <= 1
    rows = []
    for (_, instance, method), pairs in cells.items():
        faults = [fault for before, after in pairs if (fault := _regression(before, after))]
        whole = [(before, after) for before, after in pairs if before and after]
        seconds = [_median([pair[side].seconds for pair in whole]) for side in (0, 1)]
        values = [_mean([pair[side].value for pair in pairs if pair[side]]) for side in (0, 1)]
        if one_machine and threshold is not None and _slowed(whole, threshold):
            faults.append(f"slower by more than {threshold:g}%")
        overspent = any(after and after.overspent for _, after in pairs)
        judged = [pair for pair in whole if _is_judged(*pair)]
        is_better = not faults and any(_is_lower(after, before) for before, after in judged)
        counts = len(whole), len(whole) - len(judged)
        rows.append(Cell(instance, method, values, seconds, faults, overspent, is_better, *counts))
    rows.sort(key=lambda cell: (not cell.faults, not cell.unjudged, not cell.is_better))
    return Comparison(rows, one_machine, len(new.keys() - base.keys()))


def _require_alike(base: Runs, new: Runs) -> None:
    if not base.keys() & new.keys() or (base.keys() - new.keys() and new.keys() - base.keys()):
        raise InputError("these are unlike experiments: their instances, methods or seeds differ")
    for key in sorted(base.keys() & new.keys()):
        for column, meaning in _MUST_MATCH.items():
            before, after = (getattr(runs[key], column) for runs in (base, new))
            if before != after and (before == before or after == after):  # NaN means not set
                raise InputError(
                    f"these are unlike experiments: for {quoted(key[2])} on {quoted(key[1])}, "
                    f"{meaning} changed from {quoted(before)} to {quoted(after)}"
                )


def _ended_by_itself(run: Any) -> bool:
    return bool(run.seconds < 0.95 * run.time_limit)


def _is_judged(before: Any, after: Any) -> bool:
    """A run that stops early cannot blame the clock. An imported schedule had no clock at all."""
    return any(
        _ended_by_itself(run) or run.status == "optimal" or math.isnan(run.time_limit)
        for run in (before, after)
    )


def _is_lower(run: Any, other: Any) -> bool:
    return bool(run.value < other.value or (math.isnan(other.value) and not math.isnan(run.value)))


def _regression(before: Any, after: Any) -> str | None:
    if after is None:
        return f"seed {before.seed} is missing"
    seed = f"seed {after.seed}"
    if after.status in FAILED:
        return f"{seed} ended {after.status}"
    if math.isnan(after.value) and not math.isnan(before.value):
        return f"{seed} has no schedule"
    if before.status == "optimal" and after.status != "optimal":
        return f"{seed} lost its proof"
    if _is_judged(before, after) and after.value > before.value:
        return f"{seed} worsened from {exact(before.value)} to {exact(after.value)}"
    return None


def _slowed(pairs: list[tuple[Any, Any]], threshold: float) -> bool:
    timed = [pair for pair in pairs if _ended_by_itself(pair[0])]
    before, after = (_median([pair[side].seconds for pair in timed]) for side in (0, 1))
    return after > before * (1 + threshold / 100) and after - before > _LEAST_SLOWDOWN_SECONDS


def _median(values: list[float]) -> float:
    return statistics.median(values) if values else math.nan


def _mean(values: list[float]) -> float:
    return statistics.fmean(values) if values else math.nan
