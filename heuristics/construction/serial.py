"""Serial scheduling: each operation in turn takes the earliest gap that fits."""

import numpy as np

from ..engine.shop import Array, Shop
from ..engine.timelines import earliest_fit
from ..engine.timetable import Timetable, arrival, clear, place
from ..jit import kernel


@kernel
def pack(shop: Shop, table: Timetable, order: Array, option: Array, cost: Array) -> None:
    """Given a `cost` per option, each node changes to the one with the least cost plus end."""
    clear(shop, None, None, table)
    for node in order:
        least = np.inf
        for other in range(shop.option_start[node], shop.option_start[node + 1] * (len(cost) > 0)):
            arrives = arrival(shop, None, table, node, other)
            score = earliest_fit(shop, None, table.timelines, other, arrives)[1] + cost[other]
            if score < least:
                least, option[node] = score, other
        place(shop, None, None, table, node, option[node])
