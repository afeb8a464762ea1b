"""The rules as methods of their own."""

from collections.abc import Callable

from ippsbench import Instance, Schedule, Task
from ippsbench.problem.objectives import Objective

from ..engine.rules import build_rules
from ..engine.shop import build_shop, warm_up_instance
from . import textbook
from .dispatcher import Dispatcher, ShopFacts
from .least_waste import default_scoring
from .loop import Scoring


def _dispatched(
    instance: Instance, objective: Objective, rule: Callable[[ShopFacts], Scoring]
) -> Schedule:
    graph = instance.graph
    facts = ShopFacts(graph, build_shop(graph), build_rules(graph))
    dispatcher = Dispatcher(facts, objective)
    dispatcher.run(rule(facts))
    return dispatcher.schedule()


def _run(task: Task, rule: Callable[[ShopFacts], Scoring]) -> Schedule:
    task.count_evaluations()
    return _dispatched(task.instance, task.goal, rule)


def warm_up(_: object, rules: frozenset[str], objective_name: str) -> None:
    _dispatched(*warm_up_instance(False, rules), textbook.most_operations_remaining)


def least_waste(task: Task) -> Schedule:
    return _run(task, lambda facts: default_scoring(facts, task.goal))


def atcs(task: Task) -> Schedule:
    rule = textbook.apparent_tardiness_cost_with_setups
    return _run(task, lambda facts: rule(facts, task.instance, task.parameters))


def mwkr(task: Task) -> Schedule:
    return _run(task, textbook.most_work_remaining)


def mopnr(task: Task) -> Schedule:
    return _run(task, textbook.most_operations_remaining)
