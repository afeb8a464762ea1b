"""Seeded random instances with a chosen degree of each flexibility."""

import random
from dataclasses import dataclass

from ippsbench import limits
from ippsbench.errors import InputError
from ippsbench.problem.instance import Instance, Job, Operation

_MOST_OPTIONS = 2_000_000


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

    def __post_init__(self) -> None:
        for name in ("jobs", "machines", "operations", "max_time"):
            if getattr(self, name) < 1:
                raise InputError(f"{name} must be at least 1")
        for name in ("routing", "sequence", "process"):
            if not 0 <= getattr(self, name) <= 1:
                raise InputError(f"{name} flexibility must be from 0 to 1")
        total = self.jobs * self.operations
        limits.require_within(total, limits.OPERATIONS, "operations")
        limits.require_within(self.machines, limits.MACHINES, "machines")
        limits.require_within(round(total * self.routing * self.machines), _MOST_OPTIONS, "options")


def generate(recipe: Recipe, seed: int, name: str) -> Instance:
    rng = random.Random(seed)
    machines = [str(number + 1) for number in range(recipe.machines)]
    jobs = [_JobBuilder(recipe, rng, machines).build(str(j + 1)) for j in range(recipe.jobs)]
    return Instance(name, jobs, machines, assembly=recipe.assembly)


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
