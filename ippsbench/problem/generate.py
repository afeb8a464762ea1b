"""Seeded random instances with a chosen degree of each flexibility."""

import random
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from datetime import datetime
from numbers import Integral, Real
from typing import Any

from ippsbench import limits
from ippsbench.errors import InputError, quoted
from ippsbench.problem.instance import Instance, Job, Operation

LARGEST_BLOCK = 6
"""The most operations in parallel parts of a job that begin and end together."""
_MOST_OPTIONS = 2_000_000
# A machine goes down once in this many of the longest times.
_DOWNTIME_PERIOD = 10
_DAY, _SHIFT_MINUTES = 1440, 480


@dataclass(frozen=True)
class Recipe:
    """Describes a kind of random shop, for `generate` and `Environment`.

    Args:
        jobs: The number of jobs.
        machines: The number of machines.
        operations: The operations of each job, counting those in every OR branch.
        routing: From 0, one machine for each operation, to 1, all of them.
        sequence: From 0 to 1, how often operations are left unordered.
        process: From 0 to 1, how often a job splits into OR branches.
        max_time: Processing times are drawn evenly from 1 to this.
        assembly: Whether a job's unordered operations may run at once.
        release: From 0 to 1, the latest release as a share of a machine's mean load.
        due: A job is due this many times its work after its release. 0 gives no due dates.
        setups: The longest set-up, as a share of `max_time`.
        families: The number of families that set-ups depend on.
        transport: The longest trip, as a share of `max_time`.
        downtime: From 0 to 0.9, the share of time that a machine is down.
        max_weight: The jobs' weights run from 1 to this.
        max_rate: The machines' cost rates run from 1 to this.
        workers: The number of workers. If there are any, every operation needs one.
        skills: From 0 to 1, the share of the workers who can run a machine.
        vehicles: The size of the fleet that makes the trips, or None for no limit.
        shifts: Whether times are minutes from a Monday at 6:00, with an early and a late shift
            on each working day.

    Raises:
        InputError: If a number is out of its range, or if the shop would be too large.

    Example:
        >>> import ippsbench as ib
        >>> job_shop = ib.Recipe(jobs=15, machines=15, operations=15, routing=0)
        >>> len(ib.generate(job_shop).jobs)
        15
    """

    jobs: int = 10
    machines: int = 5
    operations: int = 6
    routing: float = 0.3
    sequence: float = 0.0
    process: float = 0.0
    max_time: int = 99
    assembly: bool = False
    release: float = 0.0
    due: float = 0.0
    setups: float = 0.0
    families: int = 5
    transport: float = 0.0
    downtime: float = 0.0
    max_weight: int = 1
    max_rate: int = 1
    workers: int = 0
    skills: float = 0.3
    vehicles: int | None = None
    shifts: bool = False

    def __post_init__(self) -> None:
        for field in fields(self):
            value, kind = getattr(self, field.name), Real if field.type is float else Integral
            if field.type is bool and value not in (False, True):
                raise InputError(f"{field.name} must be True or False, not {quoted(value)}")
            if field.type is bool or (value is None and field.name == "vehicles"):
                continue
            if not issubclass(type(value), kind):
                wanted = "a number" if kind is Real else "an integer"
                raise InputError(f"{field.name} must be {wanted}, not {quoted(value)}")
            # NumPy's numbers become Python's, which the random module and JSON need.
            object.__setattr__(self, field.name, (float if kind is Real else int)(value))
        for name in (
            "jobs",
            "machines",
            "operations",
            "max_time",
            "families",
            "max_weight",
            "max_rate",
        ):
            if getattr(self, name) < 1:
                raise InputError(f"{name} must be at least 1")
        for name in ("routing", "sequence", "process"):
            if not 0 <= getattr(self, name) <= 1:
                raise InputError(f"{name} flexibility must be from 0 to 1")
        for name, most in {
            "release": 1,
            "due": 1000,
            "setups": 100,
            "transport": 100,
            "downtime": 0.9,
            "workers": limits.WORKERS,
            "skills": 1,
        }.items():
            if not 0 <= getattr(self, name) <= most:
                raise InputError(f"{name} must be from 0 to {most}")
        pairs = self.families**2 * self.machines * bool(self.setups)
        limits.require_within(
            pairs + self.machines**2 * bool(self.transport), _MOST_OPTIONS, "set-ups and trips"
        )
        total = self.jobs * self.operations
        limits.require_within(total, limits.OPERATIONS, "operations")
        limits.require_within(self.machines, limits.MACHINES, "machines")
        limits.require_within(round(total * self.routing * self.machines), _MOST_OPTIONS, "options")
        modes = total * max(1, self.routing * self.machines) * self.skills * self.workers
        limits.require_within(round(modes), _MOST_OPTIONS, "pairs of a machine and a worker")


def mean_options(recipe: Recipe) -> float:
    """The machines of an operation. Each has this number, rounded up or down."""
    return 1 + recipe.routing * (recipe.machines - 1)


def crew_size(recipe: Recipe) -> int:
    """The workers who can run a machine. It is 1 in a shop without workers."""
    return max(1, round(recipe.skills * recipe.workers))


def generate(recipe: Recipe, seed: int = 0, name: str | None = None) -> Instance:
    """Make a random instance. It is the one that the command `generate` makes.

    Args:
        recipe: The kind of shop.
        seed: The same recipe and seed always give the same instance.
        name: The instance's name. By default it tells the size and the seed.

    Returns:
        The `Instance`.

    Raises:
        InputError: If `recipe` is no `Recipe`, if `seed` is no integer, or if the recipe's rules
            do not go together, such as vehicles without transport.

    Example:
        >>> import ippsbench as ib
        >>> shop = ib.generate(ib.Recipe(jobs=4, setups=0.5), seed=1)
        >>> shop.name, sorted(shop.rules)
        ('random-4x6x5-1', ['setups'])
    """
    if not isinstance(recipe, Recipe) or not isinstance(seed, Integral):
        raise InputError("generate takes a Recipe, such as Recipe(jobs=10), and an integer seed")
    name = name or f"random-{recipe.jobs}x{recipe.operations}x{recipe.machines}-{seed}"
    rng = random.Random(int(seed))
    machines = [str(number + 1) for number in range(recipe.machines)]
    jobs = [_JobBuilder(recipe, rng, machines).build(str(j + 1)) for j in range(recipe.jobs)]
    # The rules are drawn last, so that a seed gives the same jobs with or without them.
    span = sum(_least_work(job) for job in jobs) // recipe.machines + 1
    jobs = [_dated(job, recipe, rng, span) for job in jobs]
    plant = _plant(recipe, rng, jobs, machines, span)
    if recipe.workers:
        plant["workers"] = [f"W{number + 1}" for number in range(recipe.workers)]
        jobs = _staffed(jobs, recipe, rng, machines, plant["workers"])
    if recipe.vehicles is not None:
        plant["vehicles"], plant["return_transport"] = (
            recipe.vehicles,
            plant.get("initial_transport", {}),
        )
    if recipe.shifts:
        plant |= _shifts(machines, plant.get("workers", []))
    return Instance(name, jobs, machines, assembly=recipe.assembly, **plant)


def _shifts(machines: list[str], workers: list[str]) -> dict[str, Any]:
    """From Monday to Friday. Machines work both shifts, and the workers take one each in turn."""

    def breaks(opens: int, closes: int) -> list[tuple[int, int]]:
        ends = [day * _DAY + opens for day in (1, 2, 3, 4)] + [7 * _DAY]
        return [(0, opens), *((day * _DAY + closes, end) for day, end in enumerate(ends))]

    by_name = dict.fromkeys(machines, breaks(0, 2 * _SHIFT_MINUTES))
    for number, worker in enumerate(workers):
        opens = number % 2 * _SHIFT_MINUTES
        by_name[worker] = breaks(opens, opens + _SHIFT_MINUTES)
    clock = {"begin": datetime(2027, 1, 4, 6), "unit": "minutes"}
    return {"repeating_breaks": by_name, "break_period": 7 * _DAY, **clock}


def _staffed(
    jobs: list[Job], recipe: Recipe, rng: random.Random, machines: list[str], workers: list[str]
) -> list[Job]:
    """Each machine has its own crew, whose members take up to half as long again as the option."""
    size = crew_size(recipe)
    crews = {machine: rng.sample(workers, size) for machine in machines}

    def staffed(operation: Operation) -> Operation:
        options = {
            machine: {worker: time + rng.randint(0, time // 2) for worker in crews[machine]}
            for machine, time in operation.options.items()
        }
        return replace(operation, options=options)

    return [replace(job, operations=list(map(staffed, job.operations))) for job in jobs]


def _least_work(job: Job) -> int:
    """Of the plan that takes every first branch."""
    skipped = {name for choice in job.choices for branch in choice[1:] for name in branch}
    return sum(min(op.options.values()) for op in job.operations if op.name not in skipped)


def _dated(job: Job, recipe: Recipe, rng: random.Random, span: int) -> Job:
    release, operations = rng.randint(0, int(recipe.release * span)), job.operations
    if recipe.setups:
        operations = [
            replace(op, family=f"F{rng.randint(1, recipe.families)}") for op in operations
        ]
    due = release + int(recipe.due * _least_work(job)) if recipe.due else None
    weight = rng.randint(1, recipe.max_weight)
    return replace(job, operations=operations, release=release, due=due, weight=weight)


def _plant(
    recipe: Recipe, rng: random.Random, jobs: list[Job], machines: list[str], span: int
) -> dict[str, Any]:
    def row(names: Sequence[str], share: float, origin: str = "") -> dict[str, int]:
        longest = max(1, round(share * recipe.max_time))
        return {name: rng.randint(1, longest) for name in names if name != origin}

    plant: dict[str, Any] = {
        "rates": {machine: rng.randint(1, recipe.max_rate) for machine in machines}
    }
    if recipe.setups:
        families = sorted({str(op.family) for job in jobs for op in job.operations})
        plant["setups"] = {
            m: {f: row(families, recipe.setups, f) for f in families} for m in machines
        }
        plant["initial_setups"] = {machine: row(families, recipe.setups) for machine in machines}
    if recipe.transport:
        plant["transport"] = {m: row(machines, recipe.transport, m) for m in machines}
        plant["initial_transport"] = row(machines, recipe.transport)
    if recipe.downtime:
        period = _DOWNTIME_PERIOD * recipe.max_time
        length = max(1, round(recipe.downtime * period))
        starts = {m: range(rng.randrange(period), 3 * span + period, period) for m in machines}
        plant["downtime"] = {m: [(start, start + length) for start in starts[m]] for m in machines}
    return plant


class _JobBuilder:
    """Grows a series-parallel graph whose parallel parts are AND or OR blocks."""

    def __init__(self, recipe: Recipe, rng: random.Random, machines: list[str]) -> None:
        self.recipe, self.rng, self.machines = recipe, rng, machines
        self.operations: list[Operation] = []
        self.choices: list[list[list[str]]] = []

    def build(self, name: str) -> Job:
        self._series(self.recipe.operations, [])
        return Job(name, self.operations, self.choices)

    def _series(self, size: int, after: list[str]) -> list[str]:
        sequence, process = self.recipe.sequence, self.recipe.process
        while size:
            if size > 1 and self.rng.random() < max(sequence, process):
                block = self.rng.randint(2, min(size, LARGEST_BLOCK))
                exclusive = self.rng.random() * (sequence + process) < process
                after = self._parallel(block, after, exclusive)
                size -= block
            else:
                after = [self._operation(after)]
                size -= 1
        return after

    def _parallel(self, size: int, after: list[str], exclusive: bool) -> list[str]:
        ends, branches = [], []
        for part in (size // 2, size - size // 2):
            ends += self._series(part, after)
            branches.append([operation.name for operation in self.operations[-part:]])
        if exclusive:
            self.choices.append(branches)
        return ends

    def _operation(self, after: list[str]) -> str:
        count = min(int(mean_options(self.recipe) + self.rng.random()), len(self.machines))
        eligible = sorted(self.rng.sample(self.machines, count), key=int)
        options = {machine: self.rng.randint(1, self.recipe.max_time) for machine in eligible}
        self.operations.append(Operation(str(len(self.operations) + 1), options, after))
        return self.operations[-1].name
