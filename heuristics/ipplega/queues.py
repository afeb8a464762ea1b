"""The jobs that wait at each machine, and a tournament among the machines' favourites."""

from typing import NamedTuple

import numpy as np

from ..engine.shop import NEVER, Array, Shop
from ..jit import fill, inlined, signed, subroutine

NOBODY = -1


class Queues(NamedTuple):
    """Jobs go by their place in the job order, which also breaks ties."""

    following: Array
    """Per job, the next in its queue. The entries after the jobs' are the machines' firsts."""
    last: Array
    start: Array
    """Per machine, when its favourite could start. NEVER if nobody waits."""
    rank: Array
    favourite: Array
    winner: Array
    """A tree of machines, with the root at 1 and the leaves in the second half."""


def new_queues(shop: Shop) -> Queues:
    machines = len(shop.machine_start) - 1
    last, start, favourite = np.zeros((3, machines), np.int64)
    following = np.zeros(len(shop.is_chain) + machines, np.int64)
    rank, winner = np.zeros(machines), np.zeros(2 * machines, np.int64)
    return Queues(following, last, start, rank, favourite, winner)


@inlined
def front(queues: Queues, machine: int) -> int:
    """The entry of `following` that holds a machine's first job."""
    return len(queues.following) - len(queues.last) + signed(machine)


@inlined
def empty(queues: Queues) -> None:
    machines = len(queues.last)
    fill(queues.following, NOBODY)
    fill(queues.start, NEVER)
    for machine in range(machines):
        queues.last[machine], queues.winner[machines + machine] = front(queues, machine), machine
    for node in range(machines - 1, 0, -1):
        queues.winner[node] = queues.winner[2 * node]


@inlined
def join(queues: Queues, machine: int, job: int) -> None:
    queues.following[queues.last[machine]], queues.following[job] = job, NOBODY
    queues.last[machine] = job


@inlined
def leave(queues: Queues, machine: int, job: int) -> None:
    before = front(queues, machine)
    while queues.following[before] != job:
        before = queues.following[before]
    queues.following[before], queues.start[machine] = queues.following[job], NEVER
    if queues.last[machine] == job:
        queues.last[machine] = before


@inlined
def standing(queues: Queues, machine: int) -> tuple[int, float, int]:
    """The least goes first."""
    return queues.start[machine], queues.rank[machine], queues.favourite[machine]


@subroutine
def replay(queues: Queues, machine: int) -> None:
    """After a machine's favourite has changed."""
    node = (len(queues.last) + machine) >> 1
    while node:
        left, right = queues.winner[2 * node], queues.winner[2 * node + 1]
        queues.winner[node] = left if standing(queues, left) <= standing(queues, right) else right
        node >>= 1
