"""An instance as the flat arrays that kernels read."""

from collections.abc import Iterable, Sized
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ippsbench.problem.graph import Graph
from ippsbench.problem.instance import Instance, Job, Operation
from ippsbench.problem.objectives import Objective

from ..jit import inlined

Array = NDArray[Any]

SKIPPED = -1
"""The option of a node that is not performed."""
NEVER = 2**62


class Shop(NamedTuple):
    """A list per node, job or machine is one array; `x_start[i] : x_start[i + 1]` is i's part."""

    job: Array
    job_start: Array
    is_chain: Array
    option_start: Array
    option_machine: Array
    option_time: Array
    predecessor_start: Array
    predecessors: Array
    successor_start: Array
    successors: Array
    machine_start: Array
    branch: Array
    branch_choice: Array
    branch_start: Array
    choice_parent: Array
    choice_job: Array
    choice_start: Array
    assembly: bool


def indices(values: Iterable[int]) -> Array:
    """Unsigned, so that compiled code need not allow for counting from the end."""
    return np.fromiter(values, dtype=np.uint32)


def _starts(lists: Iterable[Sized]) -> Array:
    return np.fromiter(chain([0], map(len, lists)), np.int64).cumsum()


def build_shop(graph: Graph) -> Shop:
    choice_jobs = [choice.job for choice in graph.choices]
    option_machine = indices(chain.from_iterable(graph.options))
    times = chain.from_iterable(map(dict.values, graph.options))
    eligible = np.bincount(option_machine, minlength=len(graph.machines))
    return Shop(
        job=indices(graph.job),
        job_start=_starts(graph.job_nodes),
        is_chain=np.array(graph.is_chain),
        option_start=_starts(graph.options),
        option_machine=option_machine,
        option_time=np.fromiter(times, np.int64),
        predecessor_start=_starts(graph.predecessors),
        predecessors=indices(chain.from_iterable(graph.predecessors)),
        successor_start=_starts(graph.successors),
        successors=indices(chain.from_iterable(graph.successors)),
        machine_start=np.append(0, eligible.cumsum()),
        branch=indices(graph.branch),
        branch_choice=np.array(graph.branch_choice, dtype=np.int64),
        branch_start=1 + _starts(choice.branches for choice in graph.choices),
        choice_parent=indices(choice.parent for choice in graph.choices),
        choice_job=indices(choice_jobs),
        choice_start=np.searchsorted(choice_jobs, np.arange(len(graph.job_nodes) + 1)),
        assembly=bool(graph.assembly),
    )


@inlined
def latest_predecessor(shop: Shop, times: Array, node: int, at_least: int) -> int:
    for arc in range(shop.predecessor_start[node], shop.predecessor_start[node + 1]):
        at_least = max(at_least, times[shop.predecessors[arc]])
    return at_least


def option_nodes(shop: Shop) -> Array:
    return np.repeat(np.arange(len(shop.job)), np.diff(shop.option_start))


def option_of(graph: Graph, shop: Shop, node: int, machine: int) -> int:
    return int(shop.option_start[node]) + list(graph.options[node]).index(machine)


def placements(shop: Shop, option: Array, start: Array) -> Iterable[tuple[int, int, int]]:
    """The (node, machine, start) of each performed node."""
    nodes = np.flatnonzero(option != SKIPPED)
    machines = shop.option_machine[option[nodes]]
    return zip(nodes.tolist(), machines.tolist(), start[nodes].tolist(), strict=True)


def warm_up_instance(is_classic: bool) -> tuple[Instance, Objective]:
    """Something to call the kernels on, so that they compile before the clock starts."""
    operations = [Operation(name, {"A": 1, "B": 2}) for name in "123"]
    job = Job("1", operations, [[["1"], ["2"]]], release=int(not is_classic))
    instance = Instance("warm-up", [job])
    return instance, Objective(instance)
