"""Referees a run for a Pareto front. It is complete only if the reported proofs cover every box."""

import math
from collections.abc import Sequence
from typing import Any

from ippsbench.bounds import simple_bounds
from ippsbench.checker import check
from ippsbench.errors import InputError
from ippsbench.harness.run.referee import Referee, Score
from ippsbench.problem.instance import Instance
from ippsbench.problem.objectives import Objective
from ippsbench.problem.pareto import NO_LIMIT, Frontier, Values, with_limit
from ippsbench.problem.schedule import Schedule
from ippsbench.records.result import Point, Result, Status


class FrontScore(Score):
    """Its `best` is by the first objective, for the sake of methods that seed others."""

    def __init__(self, objectives: tuple[Objective, ...]) -> None:
        super().__init__(objectives[0])
        self.objectives, self.frontier = objectives, Frontier(len(objectives))

    def apply(self, changes: dict[str, Any]) -> None:
        if "point" in changes:
            values, schedule = changes["point"]
            self.frontier.add(values, schedule)
            if self.value is None or values[0] < self.value:
                self.best, self.value = schedule, values[0]
        elif "region" in changes:
            self.frontier.confine(changes["region"])
        elif "empty_box" in changes:
            self.frontier.rule_out(changes["empty_box"])
        else:
            super().apply(changes)

    def values_of(self, schedule: Schedule) -> Values:
        return tuple(objective.value(schedule) for objective in self.objectives)

    def check_again(self, instance: Instance) -> None:
        for values, schedule in self.frontier.points.items():
            faults = [*map(str, check(instance, schedule))]
            if faults or self.values_of(schedule) != values:
                self.frontier = Frontier(len(self.objectives))
                self.verdict, self.reason = "invalid", [*faults, "a point's values are false"][0]
                return

    def _in_user_units(self, values: Values) -> tuple[float, ...]:
        return tuple(
            objective.to_user(value)
            for objective, value in zip(self.objectives, values, strict=True)
        )

    def _outcome(self) -> tuple[Status, str | None]:
        frontier = self.frontier
        if point := frontier.refuting_point():
            return "invalid", f"it claimed a bound but scheduled {self._in_user_units(point)}"
        if self.verdict:
            return self.verdict, self.reason
        if not frontier.points:
            return "no_solution", self.reason
        return "optimal" if frontier.is_complete else "feasible", self.reason

    def result(self, instance: Instance, method: str, seed: int) -> Result:
        status, reason = self._outcome()
        points = sorted(self.frontier.points.items())
        return Result(
            instance=instance,
            method=method,
            seed=seed,
            status=status,
            objective=",".join(objective.name for objective in self.objectives),
            seconds=self.seconds,
            evaluations=self.evaluations,
            reason=reason,
            front=[Point(self._in_user_units(values), schedule) for values, schedule in points],
            parameters=self.parameters,
            notes=self.notes,
        )


class FrontReferee(Referee):
    score: FrontScore

    def _new_score(self) -> tuple[FrontScore, Frontier]:
        score = FrontScore(self.objectives)
        return score, score.frontier

    def _box_below(self, index: int, bound: int) -> Values:
        """The box of all points whose value in one objective is below a bound."""
        return with_limit((NO_LIMIT,) * len(self.objectives), index, bound)

    def find_simple_bound(self) -> None:
        with self._bounding:
            if self.score.simple_bound is None:
                graph = self._instance.graph
                bounds = [
                    max(simple_bounds(graph, objective).values()) for objective in self.objectives
                ]
                for index, bound in enumerate(bounds):
                    self.record(empty_box=self._box_below(index, bound))
                self.record(simple_bound=bounds[0])

    def _take_valid(self, schedule: Schedule, arrived: float) -> None:
        values = self.score.values_of(schedule)
        with self._lock:
            if self.frontier.admits(values) and self.score.verdict != "invalid":
                self.record(point=(values, schedule))

    def take_bound(self, bound: int) -> None:
        self.take_empty_box(self._box_below(0, bound))

    def take_empty_box(self, box: Sequence[float]) -> None:
        if len(box) != len(self.objectives):
            raise InputError(
                f"a bound on this front has {len(self.objectives)} values, not {len(box)}"
            )
        whole = tuple(math.ceil(max(0, min(limit, NO_LIMIT))) for limit in box)
        if self.elapsed() <= self._budget.seconds and not self.frontier.is_known_empty(whole):
            self.record(empty_box=whole)

    def is_over(self) -> bool:
        return self.score.verdict is not None or self.frontier.is_complete
