"""One run, described so that it can be sent to a worker."""

from dataclasses import dataclass

from ippsbench.harness.run.front_referee import FrontScore
from ippsbench.harness.run.referee import Score
from ippsbench.methods.interface import Budget
from ippsbench.methods.spec import MethodSpec
from ippsbench.problem.instance import Instance
from ippsbench.problem.objectives import MAKESPAN, is_front, objectives_named
from ippsbench.problem.schedule import Schedule
from ippsbench.records.record import MAIN


@dataclass(frozen=True)
class RunRequest:
    instance: Instance
    method: MethodSpec
    budget: Budget
    seed: int
    memory_mb: float | None = None
    start: Schedule | None = None
    part: str = MAIN
    objective: str = MAKESPAN
    holds_first: bool = False
    """Whether a front is wanted only where the first objective is no worse than at the start."""

    def new_score(self) -> Score:
        objectives = objectives_named(self.instance, self.objective)
        score = FrontScore(objectives) if is_front(self.objective) else Score(objectives[0])
        score.parameters = dict(self.method.parameters)
        return score
