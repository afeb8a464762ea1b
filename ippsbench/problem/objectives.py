"""What a run minimises. Every objective is a sum or a maximum of one term per job or machine."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Literal, NamedTuple

from ippsbench import limits
from ippsbench.errors import InputError, quoted, unknown
from ippsbench.problem.instance import Instance
from ippsbench.problem.schedule import Schedule
from ippsbench.problem.units import decimal_places, to_text, to_user
from ippsbench.problem.values import Factor

MAKESPAN = "makespan"
MOST_OF_A_FRONT = 3


class ObjectiveKind(NamedTuple):
    """A job's term is its time past an origin, and a machine's is its load."""

    name: str
    origin: Literal["zero", "release", "due"] | None
    """What a job's last end is measured from; None if the terms are the machines'."""
    is_max: bool = False
    is_weighted: bool = False
    """By the jobs' weights, or the machines' rates."""
    is_count: bool = False
    """Whether a job's term is 1 for any time past its origin."""

    @property
    def on_jobs(self) -> bool:
        return self.origin is not None

    @property
    def is_priced_work(self) -> bool:
        """Whether each option adds a price of its own, whatever else is decided."""
        return not self.on_jobs and not self.is_max


OBJECTIVES = {
    objective.name: objective
    for objective in (
        ObjectiveKind(MAKESPAN, "zero", is_max=True),
        ObjectiveKind("flow-time", "release", is_weighted=True),
        ObjectiveKind("tardiness", "due", is_weighted=True),
        ObjectiveKind("tardy-jobs", "due", is_weighted=True, is_count=True),
        ObjectiveKind("max-tardiness", "due", is_max=True),
        ObjectiveKind("workload", None),
        ObjectiveKind("max-workload", None, is_max=True),
        ObjectiveKind("cost", None, is_weighted=True),
    )
}


def kind_named(name: str) -> ObjectiveKind:
    if name not in OBJECTIVES:
        raise unknown("objective", name, OBJECTIVES)
    return OBJECTIVES[name]


def listed_names(names: object) -> list[str]:
    """From the one name or the several that a program gave."""
    given = list(names) if isinstance(names, Iterable) and not isinstance(names, str) else [names]
    if not all(isinstance(name, str) for name in given):
        raise InputError(f"an objective is a name or a list of names, not {quoted(names)}")
    return list(map(str, given))


def joined_names(names: str | Iterable[str]) -> str:
    """A run's objective as it is stored: one name, or those of a front joined by commas."""
    given = names_in(names) if isinstance(names, str) else listed_names(names)
    checked = [kind_named(name.strip()).name for name in given]
    if not 1 <= len(checked) <= MOST_OF_A_FRONT or len(set(checked)) < len(checked):
        raise InputError(f"a front has two or three different objectives, not {quoted(given)}")
    return ",".join(checked)


def front_named(names: str | Iterable[str]) -> str:
    if not is_front(joined := joined_names(names)):
        raise InputError(f"a front has two or three different objectives, not only {joined}")
    return joined


def names_in(joined: str) -> list[str]:
    return joined.split(",")


def is_front(joined: str) -> bool:
    return "," in joined


class Objective:
    """An objective on one instance, in whole units of 10 ** -decimals.

    `weights` and `origins` have an entry per job, or per machine. A job with no due date weighs 0.
    """

    def __init__(self, instance: Instance, name: str = MAKESPAN) -> None:
        self.kind = kind = kind_named(name)
        self.name, self.is_makespan = name, name == MAKESPAN
        if lack := _lack(instance, kind):
            raise InputError(lack)
        factors: Sequence[Factor]
        # With breaks, a load is less than the time from start to end.
        paused = instance.jobs if "breaks" in instance.rules and not kind.on_jobs else ()
        self._paused = {(job.name, op.name): op for job in paused for op in job.operations}
        self._has_workers = "workers" in instance.rules
        if kind.on_jobs:
            self._names = [job.name for job in instance.jobs]
            factors = [job.weight if kind.is_weighted else 1 for job in instance.jobs]
            dates = [getattr(job, str(kind.origin), 0) for job in instance.jobs]
            factors = [0 if date is None else f for f, date in zip(factors, dates, strict=True)]
        else:
            self._names = list(instance.machines)
            rates = instance.rates if kind.is_weighted else {}
            factors, dates = [rates.get(name, 1) for name in self._names], [0] * len(self._names)
        places = max(decimal_places(Decimal(factor)) for factor in set(factors))
        self.weights = [int(factor * 10**places) for factor in factors]
        self.origins: list[int] = [date or 0 for date in dates]
        self.decimals = places + (0 if kind.is_count else instance.decimals)

    @property
    def objective(self) -> ObjectiveKind:
        """Another name for `kind`, which users' methods may read as `task.goal.objective`."""
        return self.kind

    def term(self, index: int, amount: int) -> int:
        """Of a job that ends at `amount`, or a machine with that load."""
        excess = max(0, amount - self.origins[index])
        return self.weights[index] * (min(excess, 1) if self.kind.is_count else excess)

    def combined(self, amounts: Iterable[int]) -> int:
        terms = (self.term(index, amount) for index, amount in enumerate(amounts))
        return max(terms) if self.kind.is_max else sum(terms)

    def amounts(self, schedule: Schedule) -> list[int]:
        """Each job's last end, which is 0 if it performs nothing, or each machine's load."""
        found = dict.fromkeys(self._names, 0)
        for entry in schedule:
            job, name, machine, start, end = entry
            if self.kind.on_jobs:
                found[job] = max(found[job], end)
            elif self._paused:
                worker = entry.worker if self._has_workers else None
                found[machine] += self._paused[job, name].time_on(machine, worker) or 0
            else:
                found[machine] += end - start
        return list(found.values())

    def value(self, schedule: Schedule) -> int:
        """Of a valid schedule."""
        return schedule.makespan if self.is_makespan else self.combined(self.amounts(schedule))

    def ceiling(self, horizon: int) -> int:
        """No schedule that ends by the horizon is worse."""
        if self.kind.on_jobs:
            return self.combined([horizon] * len(self.weights))
        return horizon * max(self.weights)

    def step(self, instance: Instance) -> float:
        """The worth of one mean operation at a mean weight, or of one late job, in units."""
        weights = [weight for weight in self.weights if weight] or [1]
        times = [
            min(op.options.values()) for job in instance.jobs for op in job.operations if op.options
        ]
        time = 1 if self.kind.is_count else max(1, sum(times) / len(times))
        return time * sum(weights) / len(weights)

    def to_user(self, value: int) -> float:
        return to_user(value, self.decimals)

    def to_text(self, value: int) -> str:
        return to_text(value, self.decimals)


def objectives_named(instance: Instance, joined: str) -> tuple[Objective, ...]:
    return tuple(Objective(instance, name) for name in names_in(joined))


def excess_of(instance: Instance, objectives: Iterable[Objective]) -> str | None:
    """Why values could not be kept exact, if they could not."""
    for objective in (objective for objective in objectives if not objective.is_makespan):
        if (most := objective.ceiling(instance.graph.horizon())) > limits.TOTAL_TIME:
            return (
                f"the {objective.name} could reach {most:,} of its smallest unit, past the limit "
                f"of {limits.TOTAL_TIME:,}; round the times, weights or rates"
            )
    return None


def _lack(instance: Instance, kind: ObjectiveKind) -> str | None:
    needed = ["due"] * (kind.origin == "due") + ["weight"] * (kind.on_jobs and kind.is_weighted)
    for column in needed:
        if column in instance.unread:
            return f"{instance.unread[column]} (the objective {kind.name} needs this column)"
    if "due" in needed and all(job.due is None for job in instance.jobs):
        return f"the objective {kind.name} needs due dates, and {quoted(instance.name)} has none"
    return None


def evaluate(instance: Instance, schedule: Schedule) -> dict[str, float]:
    """Compute a valid schedule's value under each objective.

    The schedule is not checked here, so call `check` first if you doubt it.

    Args:
        instance: The instance that the schedule is for.
        schedule: A valid schedule.

    Returns:
        A dict from each objective's name to its value, in your unit. An objective whose data the
        instance lacks is left out, as tardiness is when no job has a due date.

    Example:
        >>> import ippsbench as ib
        >>> shop = ib.Instance("shop", [ib.Job("A", [ib.Operation("cut", {"saw": 3})], due=4)])
        >>> values = ib.evaluate(shop, ib.Schedule([("A", "cut", "saw", 2, 5)]))
        >>> values["makespan"], values["tardiness"], values["workload"]
        (5, 1, 3)
    """
    objectives = (
        Objective(instance, name) for name, o in OBJECTIVES.items() if not _lack(instance, o)
    )
    return {
        objective.name: objective.to_user(objective.value(schedule)) for objective in objectives
    }


class Delivery(NamedTuple):
    """In ticks."""

    job: str
    end: int
    due: int

    @property
    def lateness(self) -> int:
        return self.end - self.due


def deliveries(instance: Instance, schedule: Schedule) -> list[Delivery]:
    """Of the jobs that have a due date and perform something."""
    ends: dict[str, int] = {}
    for entry in schedule:
        ends[entry.job] = max(entry.end, ends.get(entry.job, 0))
    dated = (job for job in instance.jobs if job.name in ends)
    return [Delivery(job.name, ends[job.name], job.due) for job in dated if job.due is not None]
