"""What a method is given and how it answers."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal, Protocol

from ippsbench.errors import InputError, unknown
from ippsbench.methods.decoder_kernels import warm_up_if_used
from ippsbench.methods.metering import Meter, Share
from ippsbench.methods.ranges import Range, require_ranges
from ippsbench.problem.instance import Instance
from ippsbench.problem.objectives import MAKESPAN, OBJECTIVES, Objective, is_front, names_in
from ippsbench.problem.rules.registry import CONSTRAINTS
from ippsbench.problem.schedule import Schedule

if TYPE_CHECKING:
    from ippsbench.problem.pareto import Frontier

ALL = "all"
Rows = Iterable[Iterable[Any]]


@dataclass(frozen=True)
class Budget:
    """What one run may use. A method finds it as `task.budget`.

    Args:
        seconds: The limit on wall time.
        threads: The number of threads, from 1 to 4096.
        evaluations: The number of candidate schedules that a search may evaluate, or None for no
            such limit.

    Raises:
        InputError: If `seconds` is not positive and finite, if `threads` is out of range, or if
            `evaluations` is below 1.

    Example:
        >>> import ippsbench as ib
        >>> ib.Budget(seconds=5, evaluations=1000)
        Budget(seconds=5.0, threads=1, evaluations=1000)
    """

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
    objective: Objective
    objectives: tuple[Objective, ...]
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
    """One run as the method sees it: what to solve, within what budget, and where to report.

    You never build a task. The harness, which is the part of ippsbench that times and checks a
    run, passes one to your method. Times in schedules are the instance's ticks (see `Entry`).
    Values and bounds are whole numbers too, in the unit that `value` describes.

    Attributes:
        instance: The instance to solve.
        budget: The seconds, threads and evaluations that the run may use.
        seed: The seed for all the method's random choices.
        parameters: The method's settings. A plain function gets a dict of those that the user
            gave. A `Method` gets an object of its dataclass, or None if it declares none.
        start: A valid schedule to start from, or None.

    Example:
        >>> import ippsbench as ib
        >>> def by_hand(task):
        ...     task.report([("A", "cut", "saw", 0, 3)])
        >>> shop = ib.Instance("shop", [ib.Job("A", [ib.Operation("cut", {"saw": 3})])])
        >>> ib.solve(shop, by_hand).status
        'optimal'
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
        """The best checked schedule of this run so far, or None before the first."""
        return self._listener.best

    @property
    def objective(self) -> str:
        """The name of what is to be minimised, such as "makespan"."""
        return self.goal.name

    @property
    def goal(self) -> Objective:
        """The objective with this instance's weights and dates, as the built-in methods use it."""
        return self._listener.objective

    @property
    def objectives(self) -> tuple[str, ...]:
        """The names of all that is to be minimised.

        There is one name, except in a run for a front, which has two or three. There `objective`,
        `best` and `best_value` refer to the first.
        """
        return tuple(goal.name for goal in self.goals)

    @property
    def goals(self) -> tuple[Objective, ...]:
        """A `goal` for each of the `objectives`, in the same order."""
        return self._listener.objectives

    @property
    def frontier(self) -> Frontier:
        """The points and proofs so far of a run for a front, as the built-in methods use them."""
        return self._listener.frontier

    def value(self, schedule: Rows) -> int:
        """Compute a valid schedule's value under the objective, without checking or reporting it.

        Args:
            schedule: A `Schedule`, or rows of (job, operation, machine, start, end) in ticks.

        Returns:
            A whole number. It is in ticks, or in late jobs for "tardy-jobs". If the objective
            uses weights or rates, it is multiplied by 10 for each decimal place that they have.

        Example:
            >>> import ippsbench as ib
            >>> def method(task):
            ...     print(task.value([("A", "cut", "saw", 1, 4)]))
            >>> shop = ib.Instance("shop", [ib.Job("A", [ib.Operation("cut", {"saw": 3})])])
            >>> result = ib.solve(shop, method)
            4
        """
        return self.goal.value(schedule if isinstance(schedule, Schedule) else Schedule(schedule))

    @property
    def best_value(self) -> int | None:
        """The `value` of the best schedule so far, or None before the first."""
        return self._listener.best_value

    @property
    def lower_bound(self) -> int:
        """The highest lower bound of this run so far, whether reported or a simple bound."""
        return self._listener.lower_bound

    def report(self, schedule: Rows) -> None:
        """Hand in a schedule. It is checked at once, and kept if it is the best so far.

        A schedule that is not valid ends the run with the status "invalid", and one that comes
        after the time limit does not count. In a run for a front, a schedule is kept unless
        another is at least as good in every objective.

        Args:
            schedule: A `Schedule`, or rows of (job, operation, machine, start, end) in ticks. A row
                may go on with its worker, vehicle and departure.

        Example:
            >>> import ippsbench as ib
            >>> def method(task):
            ...     for start in (2, 1, 5):
            ...         task.report([("A", "cut", "saw", start, start + 3)])
            >>> shop = ib.Instance("shop", [ib.Job("A", [ib.Operation("cut", {"saw": 3})])])
            >>> [value for seconds, value in ib.solve(shop, method).trace]
            [5, 4]
        """
        whole = schedule if isinstance(schedule, Schedule) else Schedule(schedule)
        self._listener.take_schedule(whole)

    def report_bound(self, bound: int | Sequence[float]) -> None:
        """State a lower bound that the method has proved.

        The harness cannot verify the proof, but the run is "invalid" if a checked schedule
        contradicts it.

        Args:
            bound: A number, in the unit of `value`, that no schedule's value is below. In a run
                for a front it may be a list with a number for each objective, which states that
                no schedule is below all of them at once; `math.inf` leaves an objective free.

        Raises:
            InputError: If a list is given for a single objective, or has the wrong length.

        Example:
            >>> import ippsbench as ib
            >>> ib.solve(ib.load("prob1-1"), lambda task: task.report_bound(10)).method_bound
            10
        """
        if isinstance(bound, Iterable):
            self._listener.take_empty_box(bound)
        else:
            self._listener.take_bound(bound)

    def count_evaluations(self, count: int = 1) -> None:
        """Add to the run's count of evaluated schedules.

        The harness counts the rows that a `Decoder` evaluates by itself. If the method counts as
        well, the larger of the two counts stands.

        Args:
            count: The number of evaluations since the last call.

        Example:
            >>> import ippsbench as ib
            >>> ib.solve(ib.load("prob1-1"), lambda task: task.count_evaluations(50)).evaluations
            50
        """
        self._listener.meter.claim(int(count), self._share)

    def note(self, key: str, value: object) -> None:
        """Keep a remark in the `notes` of the run's result.

        Args:
            key: The remark's name. A later note with the same key replaces this one.
            value: The remark, which is stored as text.

        Example:
            >>> import ippsbench as ib
            >>> ib.solve(ib.load("prob1-1"), lambda task: task.note("restarts", 3)).notes
            {'restarts': '3'}
        """
        self._listener.take_note(str(key), str(value))

    def mark_seed(self) -> None:
        """State that the best schedule so far is only a start, which another method found.

        If the run neither improves that schedule nor proves it optimal, its result gets the note
        "unimproved", so that reports do not credit the method with another's work.
        """
        self._listener.take_seed()

    def seconds_left(self) -> float:
        """Tell how much time the method has left.

        Returns:
            The seconds until it should stop, which is up to 30 ms before the time limit, so that
            its last schedule still counts. After that moment the answer is 0.
        """
        return max(0.0, self._deadline - time.perf_counter())

    def evaluations_left(self) -> int:
        """Tell how many more schedules the method may evaluate.

        Returns:
            What remains of the budget of evaluations, or 2 ** 62 if the run has no such budget.
        """
        if self.budget.evaluations is None:
            return 2**62
        return max(0, self.budget.evaluations - (self._listener.meter.total or 0))

    def should_stop(self) -> bool:
        """Tell whether the method should return now. A search should ask this often.

        Returns:
            True once the time or the evaluations are spent, the run is interrupted or invalid, or
            a front is complete. With one objective, a method that is not of the kind "exact" is
            also stopped when its best schedule reaches the lower bound.

        Example:
            >>> import ippsbench as ib
            >>> def method(task):
            ...     while not task.should_stop():
            ...         task.count_evaluations()
            >>> ib.solve(ib.load("prob1-1"), method, evaluations=20).evaluations
            20
        """
        is_spent = not self.seconds_left() or not self.evaluations_left()
        return is_spent or self._listener.is_over() or bool(self._until and self._until())

    def part(
        self,
        seconds: float,
        threads: int,
        parameters: Any = None,
        until: Callable[[], bool] | None = None,
    ) -> Task:
        """Make a task for a share of this run, to pass to another method.

        Schedules, bounds and the budget of evaluations are common to both tasks. The new one
        stops whenever this one does, and its `start` is the best schedule so far.

        Args:
            seconds: The most time that the other method may use, counted from now.
            threads: The number of threads that it may use.
            parameters: What it finds as `task.parameters`.
            until: A function of no arguments that returns True when it should stop early.

        Returns:
            The new task.

        Example:
            >>> import ippsbench as ib
            >>> def helper(task):
            ...     print(task.budget.seconds, task.parameters)
            >>> def method(task):
            ...     helper(task.part(task.budget.seconds / 2, 1, {"depth": 3}))
            >>> result = ib.solve(ib.load("prob1-1"), method, time_limit=8)
            4.0 {'depth': 3}
        """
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
    """A function that solves tasks, together with what the harness should know about it.

    A plain function is enough for most methods. Use this class for typed parameters, for work
    that belongs before the clock starts, or for an exact method.

    Args:
        run: The function. It takes a `Task`, reports schedules through it, and may return one.
        summary: The line that `ippsbench list` shows for an installed method.
        kind: "heuristic", "exact" or "hybrid". An exact method runs until it has its own proof,
            while the others are stopped as soon as they reach a known lower bound.
        parameters: A dataclass with a default for every field, which the user's settings fill.
            Give `dict` to accept any settings, or None to accept none.
        warm_up: A function that is called with the parameters before the clock starts. Imports
            and compilation belong there.
        soft_limit: Whether its solver may overrun the time limit. If it is killed for that, the
            run keeps the status that it had earned instead of becoming an "error".
        objectives: The names of the objectives that it handles, or "all". A run for any other
            has the status "unsupported", and the function is not called.
        rules: Which of "release", "setups", "transport", "downtime", "workers", "vehicles" and
            "breaks" it obeys, or "all". A run on an instance with any other rule is
            "unsupported" too.
        warm_up_for: A function that replaces `warm_up` where the work depends on the run. It is
            called with the parameters, the instance's rules and the objective.
        fronts: Whether it takes runs for two or three objectives at once.
        ranges: What the command `tune` may vary, by the parameter's name: (low, high),
            (low, high, "log") or a list of choices. Between two integers, only integers are tried.

    Raises:
        InputError: If an objective or a rule is unknown, or if a range is malformed.

    Example:
        >>> from dataclasses import dataclass
        >>> import ippsbench as ib
        >>> @dataclass
        ... class Settings:
        ...     delay: int = 0
        >>> def delayed(task):
        ...     return [("A", "cut", "saw", task.parameters.delay, task.parameters.delay + 3)]
        >>> method = ib.Method(delayed, parameters=Settings)
        >>> shop = ib.Instance("shop", [ib.Job("A", [ib.Operation("cut", {"saw": 3})])])
        >>> ib.solve(shop, method, parameters={"delay": 2}).makespan
        5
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
        for key, known in (("objectives", tuple(OBJECTIVES)), ("rules", CONSTRAINTS)):
            given = getattr(self, key)
            names = [given] if isinstance(given, str) else list(given)
            if unrecognised := [name for name in names if name not in (*known, ALL)]:
                raise unknown(key[:-1], unrecognised[0], [*known, ALL])
            object.__setattr__(self, key, known if ALL in names else tuple(names))

    def __call__(self, task: Task) -> Rows | None:
        """Call `run` on the task, so that a function stays callable under `supports`."""
        return self.run(task)

    def refusal(self, rules: Collection[str], objective: str) -> str | None:
        """Tell why the method cannot take a run, if it cannot.

        Args:
            rules: The rules that the instance has, as in `Instance.rules`.
            objective: The objective's name, or for a front the names joined by commas.

        Returns:
            The reason, or None if the method declares all that the run needs.

        Example:
            >>> import ippsbench as ib
            >>> ib.Method(lambda task: None).refusal(["setups"], "makespan")
            'it does not declare that it handles the rule setups'
        """
        lacking = ["fronts"] * (is_front(objective) and not self.fronts)
        lacking += [f"the objective {n}" for n in names_in(objective) if n not in self.objectives]
        lacking += [
            f"the rule {rule}" for rule in CONSTRAINTS if rule in rules and rule not in self.rules
        ]
        return f"it does not declare that it handles {' or '.join(lacking)}" if lacking else None

    def get_ready(self, parameters: Any, rules: frozenset[str], objective: str) -> None:
        """Do the work that comes before the clock starts. The harness calls this before a run.

        It compiles the `Decoder` if the method's code names it, and then calls `warm_up_for` or
        `warm_up`. It does nothing for a run that the method cannot take.

        Args:
            parameters: What the method will find as `task.parameters`.
            rules: The rules that the instance has, as in `Instance.rules`.
            objective: The objective's name, or for a front the names joined by commas.
        """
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
    """Make a decorator that declares which runs a plain function can take.

    Without it a function handles only the makespan, on instances that have no release dates,
    set-ups, transport or downtime. Any other run has the status "unsupported".

    Args:
        objectives: The names of the objectives that the function handles, or "all".
        rules: Which of "release", "setups", "transport", "downtime", "workers", "vehicles" and
            "breaks" it
            obeys, or "all".
        fronts: Whether it takes runs for two or three objectives at once.
        ranges: What the command `tune` may vary, by the parameter's name: (low, high),
            (low, high, "log") or a list of choices. Between two integers, only integers are tried.

    Returns:
        A decorator that turns the function into a `Method`, which can still be called like the
        function. Its parameters arrive as a dict.

    Raises:
        InputError: When the decorator is applied, if an objective or a rule is unknown, or if a
            range is malformed.

    Example:
        >>> import ippsbench as ib
        >>> @ib.supports(objectives=["makespan", "workload"])
        ... def by_hand(task):
        ...     return [("A", "cut", "saw", 0, 3)]
        >>> shop = ib.Instance("shop", [ib.Job("A", [ib.Operation("cut", {"saw": 3})])])
        >>> [ib.solve(shop, by_hand, objective=name).status for name in ("workload", "cost")]
        ['optimal', 'unsupported']
    """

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
