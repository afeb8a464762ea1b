"""What a method is given and how it answers."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal, Protocol

from ippsbench.decoder import warm_up_if_used
from ippsbench.errors import InputError, unknown
from ippsbench.methods.metering import Meter, Share
from ippsbench.methods.ranges import Range, require_ranges
from ippsbench.problem.instance import RULES, Instance
from ippsbench.problem.objectives import MAKESPAN, OBJECTIVES, Goal, is_front, names_in
from ippsbench.problem.schedule import Schedule

if TYPE_CHECKING:
    from ippsbench.problem.pareto import Frontier

ALL = "all"
Rows = Iterable[tuple[str, str, str, int, int]]


@dataclass(frozen=True)
class Budget:
    seconds: float = 10.0
    threads: int = 1
    evaluations: int | None = None

    def __post_init__(self) -> None:
        if not 0 < self.seconds < math.inf:
            raise InputError(f"the time limit must be a positive number, not {self.seconds}")
        if not 1 <= self.threads <= 4096:
            raise InputError(f"threads must be from 1 to 4096, not {self.threads}")
        if self.evaluations is not None and self.evaluations < 1:
            raise InputError(f"evaluations must be at least 1, not {self.evaluations}")
        object.__setattr__(self, "seconds", float(self.seconds))


class Listener(Protocol):
    """The harness's side of a task. It may be called from any thread."""

    meter: Meter
    goal: Goal
    goals: tuple[Goal, ...]
    frontier: Frontier

    @property
    def best_value(self) -> int | None: ...
    @property
    def best(self) -> Schedule | None: ...
    @property
    def lower_bound(self) -> int: ...

    def take_schedule(self, schedule: Schedule) -> None: ...
    def take_bound(self, bound: int) -> None: ...
    def take_empty_box(self, box: Sequence[float]) -> None: ...
    def take_note(self, key: str, value: str) -> None: ...
    def take_seed(self) -> None: ...
    def is_over(self) -> bool: ...


@dataclass(frozen=True)
class Task:
    """One run, as the method sees it. Times in schedules are the instance's ticks.

    Values and bounds are whole numbers too: ticks for the makespan, else as `value` gives.
    """

    instance: Instance
    budget: Budget
    seed: int
    parameters: Any
    start: Schedule | None
    _listener: Listener
    _deadline: float
    _until: Callable[[], bool] | None = None
    _share: Share | None = None

    @property
    def best(self) -> Schedule | None:
        """The best checked schedule of this run so far."""
        return self._listener.best

    @property
    def objective(self) -> str:
        """The name of what is to be minimised."""
        return self.goal.name

    @property
    def goal(self) -> Goal:
        return self._listener.goal

    @property
    def objectives(self) -> tuple[str, ...]:
        """Two or three in a run for a front, where `objective` and `best` refer to the first."""
        return tuple(goal.name for goal in self.goals)

    @property
    def goals(self) -> tuple[Goal, ...]:
        return self._listener.goals

    @property
    def frontier(self) -> Frontier:
        return self._listener.frontier

    def value(self, schedule: Rows) -> int:
        """The objective's value of a valid schedule."""
        return self.goal.value(schedule if isinstance(schedule, Schedule) else Schedule(schedule))

    @property
    def best_value(self) -> int | None:
        return self._listener.best_value

    @property
    def lower_bound(self) -> int:
        """The best bound proven in this run so far."""
        return self._listener.lower_bound

    def report(self, schedule: Rows) -> None:
        """Hand in a schedule. It is checked at once, and an invalid one ends the run."""
        whole = schedule if isinstance(schedule, Schedule) else Schedule(schedule)
        self._listener.take_schedule(whole)

    def report_bound(self, bound: int | Sequence[float]) -> None:
        """State that no schedule has a value below `bound`, or on a front all values below it."""
        if isinstance(bound, Iterable):
            self._listener.take_empty_box(bound)
        else:
            self._listener.take_bound(bound)

    def count_evaluations(self, count: int = 1) -> None:
        self._listener.meter.claim(int(count), self._share)

    def note(self, key: str, value: object) -> None:
        """Keep a remark in the run record."""
        self._listener.take_note(str(key), str(value))

    def mark_seed(self) -> None:
        """State that the best schedule so far is only a start, which another method found."""
        self._listener.take_seed()

    def seconds_left(self) -> float:
        return max(0.0, self._deadline - time.perf_counter())

    def evaluations_left(self) -> int:
        if self.budget.evaluations is None:
            return 2**62
        return max(0, self.budget.evaluations - (self._listener.meter.total or 0))

    def should_stop(self) -> bool:
        is_spent = not self.seconds_left() or not self.evaluations_left()
        return is_spent or self._listener.is_over() or bool(self._until and self._until())

    def part(
        self,
        seconds: float,
        threads: int,
        parameters: Any = None,
        until: Callable[[], bool] | None = None,
    ) -> Task:
        """A share of this task for another method. Schedules and bounds are common to both."""
        return replace(
            self,
            budget=replace(self.budget, seconds=max(seconds, 1e-6), threads=threads),
            parameters=parameters,
            start=self.best,
            _deadline=min(self._deadline, time.perf_counter() + seconds),
            _until=lambda: self.should_stop() or bool(until and until()),
            _share=self._listener.meter.new_share(),
        )


@dataclass(frozen=True)
class Method:
    """`run` reports schedules through its task, and may also return one.

    `parameters` is a dataclass with defaults, or `dict` to accept any. `warm_up` is called with
    the parameters before the clock starts: imports and compilation belong there. An exact method
    runs until its own proof; any other is stopped when it reaches a proven bound. `soft_limit`
    says that its solver may overrun, so that being killed after the deadline is no error.

    `objectives` and `rules` name what it handles, or are "all"; any other run is `unsupported`.
    `warm_up_for` replaces `warm_up` where what to compile depends on the rules and the objective.
    `fronts` says that it takes runs for several objectives, and `ranges` what `tune` may vary.
    """

    run: Callable[[Task], Rows | None]
    _: KW_ONLY
    summary: str = ""
    kind: Literal["exact", "heuristic", "hybrid"] = "heuristic"
    parameters: type | None = None
    warm_up: Callable[[Any], object] | None = None
    soft_limit: bool = False
    objectives: Collection[str] = (MAKESPAN,)
    rules: Collection[str] = ()
    warm_up_for: Callable[[Any, frozenset[str], str], object] | None = None
    fronts: bool = False
    ranges: Mapping[str, Range] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        require_ranges(self.ranges)
        for key, known in (("objectives", tuple(OBJECTIVES)), ("rules", RULES)):
            given = getattr(self, key)
            names = [given] if isinstance(given, str) else list(given)
            if strangers := [name for name in names if name not in (*known, ALL)]:
                raise unknown(key[:-1], strangers[0], [*known, ALL])
            object.__setattr__(self, key, known if ALL in names else tuple(names))

    def __call__(self, task: Task) -> Rows | None:
        """A function stays callable under `supports`."""
        return self.run(task)

    def refusal(self, rules: Collection[str], objective: str) -> str | None:
        """Why it cannot take a run, if it cannot."""
        lacking = ["fronts"] * (is_front(objective) and not self.fronts)
        lacking += [f"the objective {n}" for n in names_in(objective) if n not in self.objectives]
        lacking += [
            f"the rule {rule}" for rule in RULES if rule in rules and rule not in self.rules
        ]
        return f"it does not declare that it handles {' or '.join(lacking)}" if lacking else None

    def get_ready(self, parameters: Any, rules: frozenset[str], objective: str) -> None:
        if self.refusal(rules, objective):
            return
        warm_up_if_used(self.run, rules)
        if self.warm_up_for:
            self.warm_up_for(parameters, rules, objective)
        elif self.warm_up:
            self.warm_up(parameters)


def supports(
    *,
    objectives: Collection[str] = (MAKESPAN,),
    rules: Collection[str] = (),
    fronts: bool = False,
    ranges: Mapping[str, Range] | None = None,
) -> Callable[[Callable[[Task], Rows | None]], Method]:
    """A decorator by which a plain function declares what a `Method` would."""

    def declare(function: Callable[[Task], Rows | None]) -> Method:
        summary = (getattr(function, "__doc__", None) or "").strip().split("\n")[0]
        return Method(
            function,
            summary=summary,
            parameters=dict,
            objectives=objectives,
            rules=rules,
            fronts=fronts,
            ranges=ranges or {},
        )

    return declare
