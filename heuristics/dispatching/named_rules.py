"""The rules that a search on a large shop starts from, each with its default setting."""

from collections.abc import Iterator

from ippsbench import Instance
from ippsbench.problem.objectives import Objective

from . import textbook
from .dispatcher import ShopFacts
from .least_waste import LeastWaste, default_weights
from .loop import Scoring
from .parameters import AtcsParameters


def named_rules(facts: ShopFacts, instance: Instance, objective: Objective) -> Iterator[Scoring]:
    """The most promising comes first."""
    yield LeastWaste(facts, objective).scoring(default_weights(objective))
    yield textbook.most_work_remaining(facts)
    yield textbook.apparent_tardiness_cost_with_setups(facts, instance, AtcsParameters())
    yield textbook.most_operations_remaining(facts)
