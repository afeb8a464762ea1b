"""Reasoning about process plans without listing them."""

from collections.abc import Sequence
from typing import Any, TypeVar

from ippsbench.problem.graph import TRUNK, Graph

Cost = TypeVar("Cost", bound=float)


def least_totals(graph: Graph, cost: Sequence[Cost]) -> list[Cost]:
    """Per branch, what its nodes cost with the cheapest branch of each choice inside it."""
    total: list[Any] = [0] * len(graph.branch_choice)
    for branch, amount in zip(graph.branch, cost, strict=True):
        total[branch] += amount
    for choice in reversed(graph.choices):
        total[choice.parent] += min(total[branch] for branch in choice.branches)
    return total


def cheapest_plan(graph: Graph, cost: Sequence[float]) -> list[bool]:
    """Which branches are taken by the plan whose nodes cost least in total."""
    total = least_totals(graph, cost)
    taken = [branch == TRUNK for branch in range(len(total))]
    for choice in graph.choices:
        taken[min(choice.branches, key=total.__getitem__)] = taken[choice.parent]
    return taken


def plan_of(graph: Graph, performed: set[int]) -> list[bool]:
    """Which branches are taken when exactly these nodes are performed."""
    cost = [-1 if n in performed else int(bool(options)) for n, options in enumerate(graph.options)]
    return cheapest_plan(graph, cost)


def count_plans(graph: Graph) -> list[int]:
    """The number of whole plans of each job."""
    in_branch = [1] * len(graph.branch_choice)
    in_job = [1] * len(graph.job_nodes)
    for choice in reversed(graph.choices):
        ways = sum(in_branch[branch] for branch in choice.branches)
        if choice.parent == TRUNK:
            in_job[choice.job] *= ways
        else:
            in_branch[choice.parent] *= ways
    return in_job
