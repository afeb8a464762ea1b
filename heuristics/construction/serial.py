"""Serial scheduling: each operation in turn takes the earliest gap that fits."""

from typing import NamedTuple

import numpy as np

from ..engine.shop import Array, Shop
from ..jit import fill, inlined, kernel, signed

# Gaps further back on a machine than this many operations are not sought.
_LOOK_BACK = 64


class Board(NamedTuple):
    """Each machine's busy spans in order, from `Shop.machine_start` to `stop`."""

    opens: Array
    closes: Array
    stop: Array
    job_free: Array


def new_board(shop: Shop) -> Board:
    opens, closes = np.zeros((2, len(shop.option_time)), np.int64)
    return Board(
        opens, closes, shop.machine_start[:-1].copy(), np.zeros(len(shop.is_chain), np.int64)
    )


@kernel
def pack(shop: Shop, board: Board, order: Array, option: Array, cost: Array, end: Array) -> int:
    """Return the makespan. Given a `cost` per option, each takes the least cost plus end."""
    fill(board.job_free, 0)
    for machine in range(len(board.stop)):
        board.stop[machine] = shop.machine_start[machine]
    makespan = 0
    for node in order:
        ready = board.job_free[shop.job[node]]
        first, stop = option[node], option[node] + 1
        if len(cost):
            first, stop = shop.option_start[node], shop.option_start[node + 1]
        least, start, slot = np.inf, 0, 0
        for other in range(first, stop):
            own_start, own_slot = _earliest_gap(shop, board, other, ready)
            score = own_start + shop.option_time[other] + (cost[other] if len(cost) else 0.0)
            if score < least:
                least, start, slot, option[node] = score, own_start, own_slot, other
        machine = signed(shop.option_machine[option[node]])
        for later in range(board.stop[machine], slot, -1):
            board.opens[later], board.closes[later] = (
                board.opens[later - 1],
                board.closes[later - 1],
            )
        board.stop[machine] += 1
        end[node] = board.job_free[shop.job[node]] = start + shop.option_time[option[node]]
        board.opens[slot], board.closes[slot] = start, end[node]
        makespan = max(makespan, end[node])
    return makespan


@inlined
def _earliest_gap(shop: Shop, board: Board, option: int, ready: int) -> tuple[int, int]:
    machine, time = shop.option_machine[option], shop.option_time[option]
    first, stop = shop.machine_start[machine], board.stop[machine]
    best, found = 0, stop
    for slot in range(stop, max(first, stop - _LOOK_BACK) - 1, -1):
        if slot < stop and board.opens[slot] < ready + time:
            break
        start = max(ready, board.closes[slot - 1]) if slot > first else ready
        if slot == stop or start + time <= board.opens[slot]:
            best, found = start, slot
    return best, found
