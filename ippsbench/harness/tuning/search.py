"""Optuna's search for settings, with every trial made of stored runs.

Nothing but the runs is kept: from the same seed and the same scores the search asks for the same
settings again, so a resumed one replays itself from the store up to where it stopped.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean
from typing import Any, NamedTuple

import optuna

from ippsbench.catalog.resolve import Target
from ippsbench.errors import InputError
from ippsbench.harness.run.request import RunRequest
from ippsbench.harness.studies.experiment import Experiment, Terms, variant
from ippsbench.harness.studies.keys import plan
from ippsbench.harness.studies.study import Execution, carry_out
from ippsbench.methods.ranges import Range
from ippsbench.methods.spec import MethodSpec
from ippsbench.problem.objectives import Objective
from ippsbench.records.result import FAILED
from ippsbench.records.store import Slot, Store

# Trials that run side by side. It is fixed, so that the number of workers changes no result.
_BATCH = 4
_RANDOM_TRIALS = 8
PENALTY = 100.0


class Trial(NamedTuple):
    settings: Mapping[str, Any]
    score: float
    """The mean percentage above the default's mean value on the training instances."""
    failed: int
    """Its runs that ended in an error or were invalid."""
    unsolved: int
    """Its other runs that have no schedule."""


def _distribution(own: Range) -> Any:
    kinds = optuna.distributions
    if isinstance(own, list):
        return kinds.CategoricalDistribution(own)
    is_whole = type(own[0]) is int and type(own[1]) is int
    return (kinds.IntDistribution if is_whole else kinds.FloatDistribution)(
        *own[:2], log=len(own) > 2
    )


@dataclass
class ParameterSearch:
    store: Store
    method: MethodSpec
    targets: Sequence[Target]
    terms: Terms
    execution: Execution

    def __post_init__(self) -> None:
        self.trials: list[Trial] = []
        """The default comes first."""
        self._slots: list[Slot] = []
        self._base: dict[str, tuple[float, float]] = {}
        """By instance: the default's mean value, and what 100% of a difference from it is."""

    def run(self, ranges: Mapping[str, Range], count: int, seed: int) -> bool:
        """Return False if it was interrupted."""
        optuna.logging.set_verbosity(optuna.logging.ERROR)
        sampler = optuna.samplers.TPESampler(seed=seed % 2**32, n_startup_trials=_RANDOM_TRIALS)
        study = optuna.create_study(sampler=sampler)
        space = {name: _distribution(own) for name, own in ranges.items()}
        if not self._try([{}]):
            return False
        for done in range(0, count, _BATCH):
            asked = [study.ask(space) for _ in range(min(_BATCH, count - done))]
            if not self._try([_rounded(trial.params, ranges) for trial in asked]):
                return False
            for trial, tried in zip(asked, self.trials[-len(asked) :], strict=True):
                study.tell(trial, tried.score)
        return True

    def _try(self, batch: Sequence[Mapping[str, Any]]) -> bool:
        numbers = range(len(self.trials), len(self.trials) + len(batch))
        groups = list(map(self._requests_for, batch, numbers))
        fresh = [request for group in groups for request in group]
        # Planned once, because an edit to the method meanwhile would give its runs other keys.
        slots = plan(self.store, fresh)
        self._slots += slots
        facts = {"title": f"Trials of {self.method.label}"}
        if not carry_out(self.store, fresh, facts, self.execution, slots):
            return False
        stored = {run.slot.run: run.fields for run in self.store.runs()}
        finished = (stored[slot.run] for slot in slots)
        for settings, requests in zip(batch, groups, strict=True):
            runs = [next(finished) for _ in requests]
            self._base = self._base or _base_values(requests, runs)
            failed = sum(run["status"] in FAILED for run in runs)
            unsolved = sum(not _has_value(run) for run in runs) - failed
            self.trials.append(Trial(settings, self._score(requests, runs), failed, unsolved))
        self.store.set_plan(self._slots, facts)
        return True

    def _requests_for(self, settings: Mapping[str, Any], number: int) -> list[RunRequest]:
        method = variant(self.method, {**self.method.given, **settings}, {})
        method = replace(method, label=f"trial {number}" if number else "default")
        return Experiment(methods=[(method, Terms())]).requests(self.targets, self.terms)

    def _score(self, requests: Sequence[RunRequest], runs: Sequence[Mapping[str, Any]]) -> float:
        """A run that fails counts as the penalty, and none counts for more."""
        excesses = []
        for request, run in zip(requests, runs, strict=True):
            base, scale = self._base[request.instance.name]
            excess = 100 * (run["value"] - base) / scale if _has_value(run) else PENALTY
            excesses.append(min(excess, PENALTY))
        return round(fmean(excesses), 9)


def _has_value(run: Mapping[str, Any]) -> bool:
    return run["value"] is not None and run["status"] not in FAILED


def _base_values(
    requests: Sequence[RunRequest], runs: Sequence[Mapping[str, Any]]
) -> dict[str, tuple[float, float]]:
    values: dict[str, list[float]] = defaultdict(list)
    for request, run in zip(requests, runs, strict=True):
        values[request.instance.name] += [run["value"]] * _has_value(run)
    base = {}
    for request, run in zip(requests, runs, strict=True):
        if not values[name := request.instance.name]:
            cause = run["reason"] or run["status"]
            raise InputError(
                f"the default finds no schedule of {name} to measure trials by: {cause}"
            )
        objective, mean = Objective(request.instance, request.objective), fmean(values[name])
        base[name] = mean, mean or objective.step(request.instance) / 10**objective.decimals
    return base


def _rounded(settings: Mapping[str, Any], ranges: Mapping[str, Range]) -> dict[str, Any]:
    """Four digits read well, and keep a replay the same where the last digit would differ."""
    rounded = dict(settings)
    for name, own in ranges.items():
        if isinstance(own, tuple) and isinstance(value := settings[name], float):
            rounded[name] = float(min(max(float(f"{value:.4g}"), own[0]), own[1]))
    return rounded
