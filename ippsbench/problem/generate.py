"""Seeded random instances with a chosen degree of each flexibility."""

import random
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from ippsbench import limits
from ippsbench.errors import InputError
from ippsbench.problem.instance import Instance, Job, Operation

_MOST_OPTIONS = 2_000_000
# A machine goes down once in this many of the longest times.
_DOWNTIME_PERIOD = 10
_DAY, _SHIFT_MINUTES = 1440, 480


@dataclass(frozen=True)
class Recipe:
    """`operations` is per job and counts those in every branch. Degrees run from 0 to 1."""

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
    """A job is due this many times its shortest work after its release; 0 gives no due dates."""
    setups: float = 0.0
    families: int = 5
    transport: float = 0.0
    downtime: float = 0.0
    max_weight: int = 1
    max_rate: int = 1
    workers: int = 0
    skills: float = 0.3
    """The share of the workers who can run a machine."""
    vehicles: int | None = None
    shifts: bool = False
    """Whether times are minutes from a Monday at 6:00, with an early and a late shift."""

    def __post_init__(self) -> None:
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


def generate(recipe: Recipe, seed: int, name: str) -> Instance:
    rng = random.Random(seed)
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
    size = max(1, round(recipe.skills * len(workers)))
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
                block = self.rng.randint(2, min(size, 6))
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
        mean = 1 + self.recipe.routing * (len(self.machines) - 1)
        count = min(int(mean + self.rng.random()), len(self.machines))
        eligible = sorted(self.rng.sample(self.machines, count), key=int)
        options = {machine: self.rng.randint(1, self.recipe.max_time) for machine in eligible}
        self.operations.append(Operation(str(len(self.operations) + 1), options, after))
        return self.operations[-1].name
