"""The rules that a search on a large shop starts from, each with its default setting."""

from collections.abc import Iterator

from ippsbench import Instance
from ippsbench.problem.objectives import Objective

from . import textbook
from .dispatcher import ShopFacts
from .least_waste import default_scoring
from .loop import Scoring
from .parameters import AtcsParameters


def named_rules(facts: ShopFacts, instance: Instance, objective: Objective) -> Iterator[Scoring]:
    """The most promising comes first."""
    yield default_scoring(facts, objective)
    yield textbook.most_work_remaining(facts)
    yield textbook.apparent_tardiness_cost_with_setups(facts, instance, AtcsParameters())
    yield textbook.most_operations_remaining(facts)
