"""Keeps the clock, checks what a method hands in, and decides the status."""

import math
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from ippsbench.bounds import simple_bounds
from ippsbench.checker import check
from ippsbench.errors import InputError
from ippsbench.methods.interface import Budget
from ippsbench.methods.metering import Meter
from ippsbench.problem.instance import Instance
from ippsbench.problem.objectives import Objective
from ippsbench.problem.pareto import Frontier
from ippsbench.problem.schedule import Schedule
from ippsbench.problem.units import to_user
from ippsbench.records.result import UNIMPROVED, Result, Status


@dataclass
class Score:
    """All that is known of a run, in whole units. A supervisor keeps a copy in case it dies."""

    objective: Objective
    best: Schedule | None = None
    value: int | None = None
    trace: list[tuple[float, int]] = field(default_factory=list)
    simple_bound: int | None = None
    method_bound: int | None = None
    seed_value: int | None = None
    evaluations: int | None = None
    seconds: float | None = None
    verdict: Status | None = None
    reason: str | None = None
    parameters: dict[str, Any] = field(default_factory=dict)
    notes: dict[str, str] = field(default_factory=dict)

    def apply(self, changes: dict[str, Any]) -> None:
        for key, change in changes.items():
            if key == "found":
                seconds, self.best, self.value = change
                self.trace.append((seconds, change[2]))
            else:
                setattr(self, key, change)

    def check_again(self, instance: Instance) -> None:
        if self.best is not None and (violations := check(instance, self.best)):
            self.best, self.trace = None, []
            self.verdict, self.reason = "invalid", str(violations[0])

    def result(self, instance: Instance, method: str, seed: int) -> Result:
        objective = self.objective

        def user(units: int | None) -> float | None:
            return None if units is None else objective.to_user(units)

        status, reason, claim = self.verdict, self.reason, self.method_bound
        value = None if self.best is None else objective.value(self.best)
        if claim is not None and value is not None and claim > value:
            claimed, found = objective.to_text(claim), objective.to_text(value)
            status, reason = "invalid", f"it claimed the bound {claimed} but scheduled {found}"
        if status == "invalid":
            claim = None
        bound = max((b for b in (self.simple_bound, claim) if b is not None), default=None)
        if status is None and value is None:
            status = "no_solution"
        notes = self.notes
        if value is not None and value == self.seed_value != bound:
            notes = {**notes, UNIMPROVED: "this is the starting schedule"}
        return Result(
            instance=instance,
            method=method,
            seed=seed,
            status=status or ("optimal" if value == bound else "feasible"),
            objective=objective.name,
            value=user(value),
            makespan=None if self.best is None else to_user(self.best.makespan, instance.decimals),
            lower_bound=user(bound),
            method_bound=user(claim),
            seconds=self.seconds,
            evaluations=self.evaluations,
            reason=reason,
            trace=[(at, objective.to_user(units)) for at, units in self.trace],
            schedule=self.best,
            parameters=self.parameters,
            notes=notes,
        )


class Referee:
    """The listener behind a task. Every change to the score also goes to `publish`."""

    def __init__(
        self,
        instance: Instance,
        objectives: tuple[Objective, ...],
        budget: Budget,
        exact: bool,
        publish: Callable[[dict[str, Any]], None] | None = None,
    ) -> None:
        self.objectives, self.objective = objectives, objectives[0]
        self.score, self.frontier = self._new_score()
        self.meter = Meter(instance, budget.evaluations)
        self._instance, self._budget, self._exact, self._publish = instance, budget, exact, publish
        self._lock, self._bounding = threading.RLock(), threading.Lock()
        self._started = time.perf_counter()
        # A method is told to stop a moment early, so that what it hands in then still counts.
        self.deadline = self._started + budget.seconds - min(0.02 * budget.seconds, 0.03)

    def _new_score(self) -> tuple[Score, Frontier]:
        """Every task has a frontier, but it stays empty unless the run is for a front."""
        return Score(self.objective), Frontier(len(self.objectives))

    @property
    def best(self) -> Schedule | None:
        return self.score.best

    @property
    def best_value(self) -> int | None:
        return self.score.value

    @property
    def lower_bound(self) -> int:
        self.find_simple_bound()
        return max(self.score.simple_bound or 0, self.score.method_bound or 0)

    def find_simple_bound(self) -> None:
        if self.score.simple_bound is None:
            with self._bounding:
                if self.score.simple_bound is None:
                    bounds = simple_bounds(self._instance.graph, self.objective)
                    self.record(simple_bound=max(bounds.values()))

    def elapsed(self) -> float:
        return round(time.perf_counter() - self._started, 6)

    def record(self, **changes: Any) -> None:
        with self._lock:
            self.score.apply(changes)
            if self._publish:
                self._publish(changes)

    def end(self, verdict: Status, reason: str | None = None) -> None:
        with self._lock:
            if self.score.verdict is None:
                self.record(verdict=verdict, reason=reason)

    def take_schedule(self, schedule: Schedule) -> None:
        arrived = self.elapsed()
        if arrived > self._budget.seconds:
            self.take_note("late", "a schedule came after the time limit and was not counted")
            return
        if violations := check(self._instance, schedule):
            self.end("invalid", str(violations[0]))
        else:
            self._take_valid(schedule, arrived)

    def _take_valid(self, schedule: Schedule, arrived: float) -> None:
        value = self.objective.value(schedule)
        with self._lock:
            is_better = self.best_value is None or value < self.best_value
            if is_better and self.score.verdict != "invalid":
                previous = self.score.trace[-1][0] if self.score.trace else 0.0
                self.record(found=(max(arrived, previous), schedule, value))

    def take_bound(self, bound: int) -> None:
        whole = math.ceil(bound)
        with self._lock:
            known = self.score.method_bound
            if self.elapsed() <= self._budget.seconds and (known is None or whole > known):
                self.record(method_bound=whole)

    def take_empty_box(self, box: Sequence[float]) -> None:
        raise InputError("a bound with several values is for a run on a front")

    def take_note(self, key: str, value: str) -> None:
        with self._lock:
            self.record(notes={**self.score.notes, key: value})

    def take_seed(self) -> None:
        self.record(seed_value=self.best_value)

    def is_over(self) -> bool:
        if self.score.verdict is not None:
            return True
        value = self.best_value
        return not self._exact and value is not None and value <= self.lower_bound
