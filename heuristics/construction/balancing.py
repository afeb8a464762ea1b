"""Annealing on the assignment relaxation: choose plans and machines, and ignore all order.

The energy is the squared excess of each machine's load and each job's work over a level.
"""

import math
from typing import NamedTuple

import numpy as np

from ..draws import below, uniform
from ..engine.alternatives import other_option, switch_plan
from ..engine.decoding import is_performed
from ..engine.shop import Array, Shop, option_nodes
from ..jit import copy, fill, inlined, kernel, signed, subroutine

_MOST_PARTNERS = 64
# A move that costs this many times what is allowed will not be saved by a partner.
_HOPELESS = 4


class Loads(NamedTuple):
    option: Array
    """Also of a node that is not performed: the one that it would take."""
    taken: Array
    was_taken: Array
    amount: Array
    """Each machine's load, and then each job's work."""
    level: Array
    """For each amount, where it starts to cost."""
    cost: Array
    """Per option, what using it adds to the energy."""
    flexible: Array
    """The nodes that have several options."""
    owner: Array
    """Each option's node."""
    by_machine: Array
    """The options, in the layout of `Shop.machine_start`."""
    random: Array


def new_loads(shop: Shop, random: Array) -> Loads:
    taken, was_taken = np.zeros((2, len(shop.branch_choice)), np.bool_)
    amount, level = np.zeros((2, len(shop.machine_start) - 1 + len(shop.is_chain)))
    flexible = np.flatnonzero(np.diff(shop.option_start) > 1)
    option, cost = np.zeros(len(shop.job), np.int64), np.zeros(len(shop.option_time))
    owner, by_machine = option_nodes(shop), np.argsort(shop.option_machine, kind="stable")
    return Loads(option, taken, was_taken, amount, level, cost, flexible, owner, by_machine, random)


@subroutine
def _add(shop: Shop, loads: Loads, node: int, sign: float) -> float:
    """Count a node in or out, and return the change in energy."""
    option = loads.option[node]
    change, time = sign * loads.cost[option], sign * shop.option_time[option]
    job = len(shop.machine_start) - 1 + signed(shop.job[node])
    for index in (signed(shop.option_machine[option]), job):
        excess = loads.amount[index] - loads.level[index]
        change += max(0.0, excess + time) ** 2 - max(0.0, excess) ** 2
        loads.amount[index] += time
    return float(change)


@kernel
def balance(shop: Shop, loads: Loads, steps: int, hot: float, cold: float, is_new: bool) -> None:
    """Cool from `hot` to `cold`. `is_new` says that the amounts must first be added up."""
    if is_new:
        fill(loads.amount, 0)
        for node in range(len(shop.job)):
            if is_performed(shop, loads.taken, node):
                _add(shop, loads, node, 1.0)
    choices, flexible = len(shop.choice_parent), len(loads.flexible)
    temperature, cooling = hot, (cold / hot) ** (1 / max(steps, 1))
    for _ in range(steps if choices + flexible else 0):
        allowed = -temperature * math.log(uniform(loads.random))
        temperature *= cooling
        pick = below(loads.random, choices + flexible)
        if pick < choices:
            _try_plan(shop, loads, pick, allowed)
        else:
            _try_machine(shop, loads, loads.flexible[pick - choices], allowed)


@subroutine
def _reassign(shop: Shop, loads: Loads, node: int, option: int) -> float:
    change = _add(shop, loads, node, -1.0)
    loads.option[node] = option
    return change + _add(shop, loads, node, 1.0)


@inlined
def _try_machine(shop: Shop, loads: Loads, node: int, allowed: float) -> None:
    """If the move alone is refused, a node on the new machine may take over the old one."""
    old = loads.option[node]
    new = other_option(shop, node, old, loads.random)
    if not loads.taken[shop.branch[node]]:
        return
    change, machine = _reassign(shop, loads, node, new), shop.option_machine[new]
    if change <= allowed:
        return
    if loads.cost[new] - loads.cost[old] > _HOPELESS * allowed:
        _reassign(shop, loads, node, old)
        return
    users = loads.by_machine[shop.machine_start[machine] : shop.machine_start[machine + 1]]
    offset = below(loads.random, len(users))
    for place in range(offset, offset + min(len(users), _MOST_PARTNERS)):
        current = users[place - len(users) * (place >= len(users))]
        partner = loads.owner[current]
        if loads.option[partner] != current or partner == node:
            continue
        for option in range(shop.option_start[partner], shop.option_start[partner + 1]):
            if shop.option_machine[option] == shop.option_machine[old]:
                if not loads.taken[shop.branch[partner]]:
                    break
                if change + _reassign(shop, loads, partner, option) <= allowed:
                    return
                _reassign(shop, loads, partner, current)
    _reassign(shop, loads, node, old)


@inlined
def _try_plan(shop: Shop, loads: Loads, choice: int, allowed: float) -> None:
    if not loads.taken[shop.choice_parent[choice]]:
        return
    job = shop.choice_job[choice]
    first, stop = shop.branch_start[choice], shop.branch_start[shop.choice_start[job + 1]]
    copy(loads.taken, loads.was_taken, first, stop)
    switch_plan(shop, loads.taken, choice, loads.random)
    if _recount(shop, loads, job, first, 1.0) > allowed:
        _recount(shop, loads, job, first, -1.0)
        copy(loads.was_taken, loads.taken, first, stop)


@subroutine
def _recount(shop: Shop, loads: Loads, job: int, first_branch: int, sign: float) -> float:
    """Apply a job's change of plan to the amounts, or with the sign -1 take it back."""
    change = 0.0
    for node in range(shop.job_start[job], shop.job_start[job + 1]):
        if shop.branch[node] >= first_branch:
            is_in = is_performed(shop, loads.taken, node)
            if is_in != is_performed(shop, loads.was_taken, node):
                change += _add(shop, loads, node, sign if is_in else -sign)
    return change
