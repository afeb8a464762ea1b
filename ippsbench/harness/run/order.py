"""One run, described so that it can be sent to a worker."""

from dataclasses import dataclass

from ippsbench.methods.interface import Budget
from ippsbench.methods.spec import MethodSpec
from ippsbench.problem.instance import Instance
from ippsbench.problem.objectives import MAKESPAN, Goal
from ippsbench.problem.schedule import Schedule
from ippsbench.records.record import MAIN


@dataclass(frozen=True)
class Order:
    instance: Instance
    method: MethodSpec
    budget: Budget
    seed: int
    memory_mb: float | None = None
    start: Schedule | None = None
    part: str = MAIN
    objective: str = MAKESPAN

    @property
    def goal(self) -> Goal:
        return Goal(self.instance, self.objective)
