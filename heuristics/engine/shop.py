"""An instance as the flat arrays that kernels read."""

from collections.abc import Iterable, Mapping, Sized
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ippsbench.problem.graph import Graph, Placement
from ippsbench.problem.instance import Instance, Job, Operation
from ippsbench.problem.objectives import Objective
from ippsbench.problem.rules.registry import RESOURCE_RULES
from ippsbench.problem.rules.workers import NOBODY

from ..jit import inlined

Array = NDArray[Any]

SKIPPED = -1
"""The option of a node that is not performed."""
NEVER = 2**62


class Shop(NamedTuple):
    """A list per node, job or machine is one array; `x_start[i] : x_start[i + 1]` is i's part.

    An option here is one of the graph's modes, so a machine has one for each of its workers.
    """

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


def option_crews(graph: Graph) -> list[Mapping[int, int]]:
    """For each node and machine in turn, the time of each worker, or of NOBODY."""
    return [
        crews.get(machine) or {NOBODY: time}
        for options, crews in zip(graph.options, graph.rules.crews, strict=True)
        for machine, time in options.items()
    ]


def build_shop(graph: Graph) -> Shop:
    choice_jobs = [choice.job for choice in graph.choices]
    option_start = _starts(graph.options)
    option_machine = indices(chain.from_iterable(graph.options))
    option_time = np.fromiter(chain.from_iterable(map(dict.values, graph.options)), np.int64)
    if graph.workers:
        crews = option_crews(graph)
        first_modes = _starts(crews)
        option_start = first_modes[option_start]
        option_machine = np.repeat(option_machine, np.diff(first_modes))
        option_time = np.fromiter(chain.from_iterable(crew.values() for crew in crews), np.int64)
    eligible = np.bincount(option_machine, minlength=len(graph.machines))
    return Shop(
        job=indices(graph.job),
        job_start=_starts(graph.job_nodes),
        is_chain=np.array(graph.is_chain),
        option_start=option_start,
        option_machine=option_machine,
        option_time=option_time,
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


def option_of(graph: Graph, shop: Shop, placed: Placement) -> int:
    node, machine, _ = placed
    first, crews = int(shop.option_start[node]), graph.rules.crews[node]
    if not crews:
        return first + list(graph.options[node]).index(machine)
    first += int(np.searchsorted(shop.option_machine[first : shop.option_start[node + 1]], machine))
    return first + list(crews.get(machine, [NOBODY])).index(placed.worker)


def placements(shop: Shop, option: Array, start: Array) -> Iterable[tuple[int, int, int]]:
    """The (node, machine, start) of each performed node."""
    nodes = np.flatnonzero(option != SKIPPED)
    machines = shop.option_machine[option[nodes]]
    return zip(nodes.tolist(), machines.tolist(), start[nodes].tolist(), strict=True)


def warm_up_instance(
    is_classic: bool, rules: frozenset[str] = frozenset()
) -> tuple[Instance, Objective]:
    """Something to call the kernels on, so that they compile before the clock starts."""
    options = {"A": 1, "B": {"W": 2} if rules & RESOURCE_RULES else 2}
    operations = [Operation(name, options) for name in "123"]
    job = Job("1", operations, [[["1"], ["2"]]], release=int(not is_classic))
    instance = Instance("warm-up", [job])
    return instance, Objective(instance)
