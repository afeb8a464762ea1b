"""Runs pymoo's algorithms on the decoder."""

from collections.abc import Iterator
from typing import Any

from pymoo.algorithms.soo.nonconvex.brkga import BRKGA
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.pso import PSO
from pymoo.config import Config
from pymoo.core.duplicate import HashDuplicateElimination
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination

from ippsbench import Task
from ippsbench.methods.parameters import parameter_values

from ..engine.shop import Array
from . import sampling
from .evaluator import Evaluator

Config.warnings["not_compiled"] = False
# Finite, since the library does arithmetic on values before the run can end.
_PAST_BUDGET = 1e30


class _Keys(Problem):  # type: ignore[misc]
    def __init__(self, evaluator: Evaluator, objectives: int) -> None:
        super().__init__(n_var=evaluator.size, n_obj=objectives, xl=0.0, xu=1.0)
        self._evaluator = evaluator

    def _evaluate(self, keys: Array, out: dict[str, Any], *_: Any, **__: Any) -> None:
        out["F"] = self._evaluator.evaluate(keys.clip(0, 1)).clip(max=_PAST_BUDGET)


def warm_up(parameters: object, rules: frozenset[str], objective_name: str) -> None:
    sampling.warm_up(parameters, rules, objective_name)
    # The library loads its compiled parts with the first algorithm.
    DE()


def generations(task: Task, evaluator: Evaluator, algorithm: Any, seed: int) -> Iterator[None]:
    """The budget ends them, in place of the library's test of convergence."""
    problem = _Keys(evaluator, len(task.goals))
    algorithm.setup(problem, termination=NoTermination(), seed=seed % 2**64)
    while not task.should_stop() and algorithm.has_next():
        algorithm.next()
        yield


def _evolve(task: Task, algorithm: Any) -> None:
    for _ in generations(task, Evaluator(task), algorithm, task.seed):
        continue


def _content(item: Any) -> bytes:
    """The library applies this to an individual, and again to the result."""
    return item if isinstance(item, bytes) else bytes(item.X.tobytes())


def brkga(task: Task) -> None:
    algorithm = BRKGA(**parameter_values(task.parameters))
    # The same duplicates go. The library finds them by all distances, in most of a run's time.
    by_hash = HashDuplicateElimination(_content)
    algorithm.initialization.eliminate_duplicates = algorithm.mating.eliminate_duplicates = by_hash
    _evolve(task, algorithm)


def de(task: Task) -> None:
    _evolve(task, DE(**parameter_values(task.parameters)))


def pso(task: Task) -> None:
    _evolve(task, PSO(**parameter_values(task.parameters)))
