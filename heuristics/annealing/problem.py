"""What the annealing reads of a run, and which of its shortcuts are sound there."""

from typing import NamedTuple

from ippsbench.problem.graph import Graph

from ..engine.objectives import LEAD, Objectives
from ..engine.rules import RuleArrays
from ..engine.shop import Shop

# Each shortcut names the rules that it knows. Under any other the annealing does without it.
_RULES_OF_FAST_TIMING = frozenset(
    {"release", "setups", "transport", "downtime", "workers", "vehicles", "breaks"}
)
_RULES_OF_COMPACTION = frozenset({"release", "setups", "transport", "downtime", "breaks"})
# A fleet serves the nodes in their order, so sorting them by time would change the schedule.
_RULES_OF_SORTING = _RULES_OF_COMPACTION | {"workers"}
# These pass a delay on in full. Downtime can also absorb one, or lengthen it.
_RULES_OF_EXACT_TAILS = frozenset({"release", "setups", "transport", "workers"})
_RULES_OF_LEAST_TAILS = _RULES_OF_EXACT_TAILS | {"downtime"}
# With breaks, tails that keep each wait as it is are an estimate, and may refuse a good move.
_RULES_OF_ESTIMATED_TAILS = _RULES_OF_LEAST_TAILS | {"breaks"}
_SMALLEST_ESTIMATED_SHOP = 50


class Problem(NamedTuple):
    shop: Shop
    rules: RuleArrays
    objectives: Objectives
    has_fast_timing: bool
    has_tail_bounds: bool
    """Whether a trial's value can be bounded before all of it is timed."""
    is_tail_bound_exact: bool
    may_compact: bool
    may_sort: bool


def build_problem(graph: Graph, shop: Shop, rules: RuleArrays, objectives: Objectives) -> Problem:
    in_force, kind = graph.rules.in_force, objectives.kinds[LEAD]
    are_dense = all(matrix.is_dense or matrix.is_empty for matrix in (rules.setups, rules.trips))
    is_bounded = kind["on_jobs"] and not kind["is_count"] and not graph.assembly
    known = _RULES_OF_LEAST_TAILS if kind["is_max"] else _RULES_OF_EXACT_TAILS
    if graph.rules.has_breaks and graph.size >= _SMALLEST_ESTIMATED_SHOP:
        known = _RULES_OF_ESTIMATED_TAILS
    return Problem(
        shop,
        rules,
        objectives,
        has_fast_timing=are_dense and not graph.assembly and in_force <= _RULES_OF_FAST_TIMING,
        has_tail_bounds=bool(is_bounded and in_force <= known),
        is_tail_bound_exact=bool(kind["is_max"] and in_force <= _RULES_OF_EXACT_TAILS),
        may_compact=not graph.assembly and in_force <= _RULES_OF_COMPACTION,
        may_sort=in_force <= _RULES_OF_SORTING,
    )
