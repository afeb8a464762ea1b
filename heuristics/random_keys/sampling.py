"""The baseline that any search must beat: uniformly random rows."""

from importlib import import_module

from ippsbench import Task
from ippsbench.methods import decoder_kernels
from ippsbench.problem.objectives import is_front

from ..draws import generator
from .evaluator import Evaluator

_KEYS_AT_ONCE, _MOST_ROWS = 50_000, 200


def warm_up(parameters: object, rules: frozenset[str], objective_name: str) -> None:
    decoder_kernels.warm_up(rules)
    if is_front(objective_name):
        import_module("moocore")


def run(task: Task) -> None:
    evaluator, rng = Evaluator(task), generator(task.seed)
    rows = min(max(1, _KEYS_AT_ONCE // evaluator.size), _MOST_ROWS)
    while not task.should_stop():
        evaluator.evaluate(rng.random((rows, evaluator.size)))
    evaluator.report()
