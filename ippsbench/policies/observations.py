"""The arrays of an observation, and how large they are. docs/policies.md explains each."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from ippsbench.errors import InputError, quoted
from ippsbench.problem.generate import LARGEST_BLOCK, Recipe, crew_size, mean_options
from ippsbench.problem.graph import Graph
from ippsbench.problem.instance import Instance

if TYPE_CHECKING:
    from numpy.typing import NDArray

RESTART = -1
"""In place of an action, it begins a new episode."""
COLUMNS = {
    "candidates": (
        *("time", "start", "end", "setup", "idle", "wait"),
        *("detour", "work_left", "operations_left", "is_trip"),
    ),
    "targets": ("job", "operation", "machine", "worker", "vehicle"),
    "jobs": ("free", "work_left", "operations_left", "due", "has_due", "weight"),
    "machines": ("free", "load", "demand", "candidates", "rate"),
    "progress": ("now", "makespan", "share_placed"),
    "operations": ("is_placed", "is_left_out", "time", "end"),
    "placements": ("machine", "previous"),
}
ARCS = "precedences", "options", "option_times"
"""These change only with the instance."""
GRAPH = "operations", "placements", *ARCS
_INDICES = "targets", "placements", "precedences", "options"


class Sizes(NamedTuple):
    """What the arrays have room for. A smaller instance leaves their ends unused."""

    jobs: int
    machines: int
    operations: int
    actions_per_job: int
    precedences: int
    options: int

    @property
    def actions(self) -> int:
        return self.jobs * self.actions_per_job


def checked_sizes(sizes: Any) -> Sizes:
    is_whole = isinstance(sizes, Sequence) and all(type(size) is int for size in sizes)
    if not is_whole or len(sizes) != len(Sizes._fields):
        raise InputError(f"sizes must be another environment's 'sizes', not {quoted(sizes)}")
    return Sizes(*sizes)


def blank_arrays(sizes: Sizes, count: int) -> dict[str, NDArray[Any]]:
    """For so many episodes. An unused index is -1, and any other unused entry 0."""
    import numpy as np

    rows = {"candidates": sizes.actions, "targets": sizes.actions, "jobs": sizes.jobs}
    rows |= {"machines": sizes.machines} | dict.fromkeys(GRAPH[:2], sizes.operations)
    shapes = {name: (length, len(COLUMNS[name])) for name, length in rows.items()} | {
        "progress": (len(COLUMNS["progress"]),),
        "precedences": (2, sizes.precedences),
        "options": (2, sizes.options),
        "option_times": (sizes.options,),
    }
    return {"action_mask": np.zeros((count, sizes.actions), bool)} | {
        name: np.full((count, *shape), *((-1, np.int32) if name in _INDICES else (0, np.float32)))
        for name, shape in shapes.items()
    }


def sizes_of(instance: Instance, non_delay: bool) -> Sizes:
    graph = instance.graph
    candidates = max(_most_candidates(graph, nodes) for nodes in graph.job_nodes)
    return Sizes(
        len(graph.job_nodes),
        len(graph.machines),
        graph.size,
        candidates * _actions_per_option(graph.rules.vehicles, graph.size, non_delay),
        max(1, sum(map(len, graph.predecessors))),
        graph.mode_count,
    )


def sizes_for(recipe: Recipe, non_delay: bool) -> Sizes:
    """Enough for every shop that the recipe can give."""
    modes = min(math.ceil(mean_options(recipe)), recipe.machines) * crew_size(recipe)
    operations = recipe.jobs * recipe.operations
    is_chain = not recipe.sequence and not recipe.process
    candidates = modes * (1 if is_chain else recipe.operations)
    return Sizes(
        recipe.jobs,
        recipe.machines,
        operations,
        candidates * _actions_per_option(recipe.vehicles or 0, operations, non_delay),
        max(1, (operations - recipe.jobs) * (1 if is_chain else LARGEST_BLOCK)),
        operations * modes,
    )


def _actions_per_option(vehicles: int, operations: int, non_delay: bool) -> int:
    return 1 if non_delay else 1 + min(vehicles, operations)


def _most_candidates(graph: Graph, nodes: range) -> int:
    """Along a chain of operations within one branch, only one is ready at a time."""
    open_chains: dict[int, int] = {}
    for node in (node for node in nodes if graph.options[node]):
        before = (p for p in graph.predecessors[node] if graph.branch[p] == graph.branch[node])
        last = next((other for other in before if other in open_chains), node)
        open_chains[node] = max(open_chains.pop(last, 0), len(graph.modes(node)))
    return sum(open_chains.values())
