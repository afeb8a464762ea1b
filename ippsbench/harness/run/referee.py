"""Keeps the clock, checks what a method hands in, and decides the status."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from ippsbench.checker import check
from ippsbench.methods.interface import Budget
from ippsbench.problem.instance import Instance
from ippsbench.problem.schedule import Schedule
from ippsbench.problem.units import to_text, to_user
from ippsbench.records.result import UNIMPROVED, Result, Status


@dataclass
class Score:
    """All that is known of a run, in ticks. A supervisor keeps a copy in case the run dies."""

    best: Schedule | None = None
    trace: list[tuple[float, int]] = field(default_factory=list)
    simple_bound: int | None = None
    method_bound: int | None = None
    seed_makespan: int | None = None
    evaluations: int | None = None
    seconds: float | None = None
    verdict: Status | None = None
    reason: str | None = None
    parameters: dict[str, Any] = field(default_factory=dict)
    notes: dict[str, str] = field(default_factory=dict)

    def apply(self, changes: dict[str, Any]) -> None:
        for key, value in changes.items():
            if key == "found":
                seconds, self.best = value
                self.trace.append((seconds, value[1].makespan))
            else:
                setattr(self, key, value)

    def result(self, instance: Instance, method: str, seed: int) -> Result:
        def user(ticks: int | None) -> float | None:
            return None if ticks is None else to_user(ticks, instance.decimals)

        status, reason, claim = self.verdict, self.reason, self.method_bound
        makespan = self.best.makespan if self.best else None
        if claim is not None and makespan is not None and claim > makespan:
            claimed, found = (to_text(value, instance.decimals) for value in (claim, makespan))
            status, reason = "invalid", f"it claimed the bound {claimed} but scheduled {found}"
        if status == "invalid":
            claim = None
        bound = max((b for b in (self.simple_bound, claim) if b is not None), default=None)
        if status is None and makespan is None:
            status = "no_solution"
        notes = self.notes
        if makespan is not None and makespan == self.seed_makespan != bound:
            notes = {**notes, UNIMPROVED: "this is the starting schedule"}
        return Result(
            instance=instance,
            method=method,
            seed=seed,
            status=status or ("optimal" if makespan == bound else "feasible"),
            makespan=user(makespan),
            lower_bound=user(bound),
            method_bound=user(claim),
            seconds=self.seconds,
            evaluations=self.evaluations,
            reason=reason,
            trace=[(at, to_user(value, instance.decimals)) for at, value in self.trace],
            schedule=self.best,
            parameters=self.parameters,
            notes=notes,
        )


class Referee:
    """The listener behind a task. Every change to the score also goes to `publish`."""

    def __init__(
        self,
        instance: Instance,
        budget: Budget,
        exact: bool,
        publish: Callable[[dict[str, Any]], None] | None = None,
    ) -> None:
        self.score = Score()
        self.evaluations: int | None = None
        self._instance, self._budget, self._exact, self._publish = instance, budget, exact, publish
        self._lock = threading.RLock()
        self._started = time.perf_counter()
        # A method is told to stop a moment early, so that what it hands in then still counts.
        self.deadline = self._started + budget.seconds - min(0.02 * budget.seconds, 0.03)

    @property
    def best(self) -> Schedule | None:
        return self.score.best

    @property
    def lower_bound(self) -> int:
        return max(self.score.simple_bound or 0, self.score.method_bound or 0)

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
        violations = check(self._instance, schedule)
        with self._lock:
            if violations:
                self.end("invalid", str(violations[0]))
            elif self.score.verdict == "invalid":
                return
            elif self.best is None or schedule.makespan < self.best.makespan:
                previous = self.score.trace[-1][0] if self.score.trace else 0.0
                self.record(found=(max(arrived, previous), schedule))

    def take_bound(self, bound: int) -> None:
        whole = math.ceil(bound)
        with self._lock:
            known = self.score.method_bound
            if self.elapsed() <= self._budget.seconds and (known is None or whole > known):
                self.record(method_bound=whole)

    def take_evaluations(self, count: int) -> None:
        with self._lock:
            self.evaluations = (self.evaluations or 0) + int(count)

    def take_note(self, key: str, value: str) -> None:
        with self._lock:
            self.record(notes={**self.score.notes, key: value})

    def take_seed(self) -> None:
        self.record(seed_makespan=self.best and self.best.makespan)

    def is_over(self) -> bool:
        if self.score.verdict is not None:
            return True
        return not self._exact and self.best is not None and self.best.makespan <= self.lower_bound
