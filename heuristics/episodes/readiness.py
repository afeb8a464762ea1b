"""Which operations may come next, while the OR branches are still being settled.

An operation is ready if some plan performs it and none of the unplaced operations before it.
Choosing it closes every branch that no such plan takes.
"""

from typing import NamedTuple

import numpy as np

from ippsbench.problem.graph import TRUNK, Graph

from ..engine.shop import Array, Shop
from ..jit import inlined, record_type, signed, subroutine

# The work of a branch that cannot be taken. Two of these still add up without overflow.
_CLOSED = 2**61
_NODE = record_type(
    int64="shortest work_left operations_left",
    bool="is_real is_placed is_left_out is_blocked is_ancestor",
)
"""Of a ready node, the least that its job has left if that node comes next, itself included."""
_JOB = record_type(int64="work_left operations_left ready_count")
_BRANCH = record_type(int64="work operations", bool="is_closed")


class Readiness(NamedTuple):
    nodes: Array
    jobs: Array
    branches: Array
    ready: Array
    """Each job's ready nodes, from the place of its first node on."""


def new_readiness(graph: Graph) -> Readiness:
    nodes = np.zeros(graph.size, _NODE)
    nodes["shortest"], nodes["is_real"] = graph.shortest, list(map(bool, graph.options))
    jobs = np.zeros(len(graph.job_nodes), _JOB)
    branches = np.zeros(len(graph.branch_choice), _BRANCH)
    return Readiness(nodes, jobs, branches, np.zeros(graph.size, np.uint32))


@inlined
def clear_readiness(readiness: Readiness) -> None:
    for node in readiness.nodes:
        node["is_placed"] = node["is_left_out"] = False
    for branch in readiness.branches:
        branch["is_closed"] = False


@inlined
def _has_choices(shop: Shop, job: int) -> bool:
    return bool(shop.choice_start[job] < shop.choice_start[job + 1])


@inlined
def _begin_totals(shop: Shop, branches: Array, job: int) -> None:
    branches[TRUNK]["work"] = branches[TRUNK]["operations"] = 0
    first, stop = shop.choice_start[job], shop.choice_start[job + 1]
    for branch in branches[shop.branch_start[first] : shop.branch_start[stop]]:
        branch["work"] = branch["operations"] = _CLOSED * branch["is_closed"]


@inlined
def _rule_out(branch: Array) -> None:
    branch["work"] = branch["operations"] = _CLOSED


@inlined
def _add_up_totals(shop: Shop, readiness: Readiness, job: int) -> None:
    """Leave in each branch the least that is left in it, and in the trunk that of the job."""
    branches = readiness.branches
    for node in range(shop.job_start[job], shop.job_start[job + 1]):
        own, branch = readiness.nodes[node], branches[shop.branch[node]]
        if own["is_real"] and not own["is_placed"]:
            branch["work"] += own["shortest"]
            branch["operations"] += 1
    for choice in range(shop.choice_start[job + 1] - 1, shop.choice_start[job] - 1, -1):
        work = operations = _CLOSED
        for branch in branches[shop.branch_start[choice] : shop.branch_start[choice + 1]]:
            work, operations = min(work, branch["work"]), min(operations, branch["operations"])
        parent = branches[shop.choice_parent[choice]]
        parent["work"] = min(parent["work"] + work, _CLOSED)
        parent["operations"] = min(parent["operations"] + operations, _CLOSED)


@subroutine
def _total_if_next(shop: Shop, readiness: Readiness, node: int) -> None:
    """The totals of the plans in which a node can come next."""
    (nodes, _, branches, _), job = readiness, signed(shop.job[node])
    _begin_totals(shop, branches, job)
    taken = shop.branch[node]
    while taken != TRUNK:
        choice = shop.branch_choice[taken]
        for branch in range(shop.branch_start[choice], shop.branch_start[choice + 1]):
            if branch != taken:
                _rule_out(branches[branch])
        taken = shop.choice_parent[choice]
    nodes[node]["is_ancestor"] = True
    for other in range(node, shop.job_start[job] - 1, -1):
        if nodes[other]["is_ancestor"]:
            nodes[other]["is_ancestor"] = False
            if other != node and nodes[other]["is_real"]:
                _rule_out(branches[shop.branch[other]])
            for arc in range(shop.predecessor_start[other], shop.predecessor_start[other + 1]):
                before = nodes[shop.predecessors[arc]]
                before["is_ancestor"] = not before["is_placed"]
    _add_up_totals(shop, readiness, job)


@inlined
def settle_branches(shop: Shop, readiness: Readiness, node: int) -> None:
    """Close the branches that a ready node rules out by coming next."""
    job, branches = signed(shop.job[node]), readiness.branches
    if not _has_choices(shop, job):
        return
    _total_if_next(shop, readiness, node)
    for choice in range(shop.choice_start[job], shop.choice_start[job + 1]):
        is_cut_off = branches[shop.choice_parent[choice]]["is_closed"]
        for branch in branches[shop.branch_start[choice] : shop.branch_start[choice + 1]]:
            branch["is_closed"] = is_cut_off or branch["work"] >= _CLOSED


@inlined
def _is_blocked(shop: Shop, nodes: Array, node: int) -> bool:
    """A quick test that finds most nodes that are not ready, and all in a job without choices."""
    for arc in range(shop.predecessor_start[node], shop.predecessor_start[node + 1]):
        before = shop.predecessors[arc]
        own, branch = nodes[before], shop.branch[before]
        if own["is_placed"]:
            continue
        if own["is_real"] and (branch == TRUNK or branch == shop.branch[node]):
            return True
        if own["is_blocked"] and branch == TRUNK:
            return True
    return False


@inlined
def find_ready(shop: Shop, readiness: Readiness, job: int) -> None:
    """List a job's ready nodes, and note the least that it has left."""
    (nodes, jobs, branches, ready), first = readiness, shop.job_start[job]
    _begin_totals(shop, branches, job)
    _add_up_totals(shop, readiness, job)
    own, trunk, count = jobs[job], branches[TRUNK], 0
    own["work_left"], own["operations_left"] = trunk["work"], trunk["operations"]
    for node in range(first, shop.job_start[job + 1]):
        state = nodes[node]
        if state["is_placed"]:
            continue
        state["is_blocked"] = _is_blocked(shop, nodes, node)
        if state["is_real"] and not state["is_blocked"] and not state["is_left_out"]:
            if _has_choices(shop, job):
                _total_if_next(shop, readiness, node)
            state["work_left"], state["operations_left"] = trunk["work"], trunk["operations"]
            ready[first + count] = node
            count += trunk["work"] < _CLOSED
    own["ready_count"] = count
