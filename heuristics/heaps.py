"""Binary heaps for kernels. Several share two arrays, each from its own `first` entry."""

from typing import NamedTuple

import numpy as np

from .engine.shop import Array
from .jit import signed, subroutine


class Heaps(NamedTuple):
    """The least key comes first, and of equal keys the least item."""

    key: Array
    item: Array
    first: Array
    size: Array


def new_heaps(starts: Array) -> Heaps:
    """Heap i holds up to `starts[i + 1] - starts[i]` items."""
    room, sizes = int(starts[-1]), np.zeros(len(starts) - 1, np.int64)
    return Heaps(np.zeros(room), np.zeros(room, np.int64), starts.astype(np.int64), sizes)


@subroutine
def push(heaps: Heaps, heap: int, key: float, item: int) -> None:
    first, place = heaps.first[heap], heaps.size[heap]
    heaps.size[heap] += 1
    while place:
        parent = first + (place - 1 >> 1)
        if (heaps.key[parent], heaps.item[parent]) <= (key, item):
            break
        heaps.key[first + place], heaps.item[first + place] = heaps.key[parent], heaps.item[parent]
        place = parent - first
    heaps.key[first + place], heaps.item[first + place] = key, item


@subroutine
def pop(heaps: Heaps, heap: int) -> int:
    first, least = heaps.first[heap], heaps.item[heaps.first[heap]]
    heaps.size[heap] -= 1
    last = first + heaps.size[heap]
    key, item, place = heaps.key[last], heaps.item[last], first
    while 2 * place - first + 1 < last:
        child = 2 * place - first + 1
        other = min(child + 1, last - 1)
        if (heaps.key[other], heaps.item[other]) < (heaps.key[child], heaps.item[child]):
            child = other
        if (key, item) <= (heaps.key[child], heaps.item[child]):
            break
        heaps.key[place], heaps.item[place] = heaps.key[child], heaps.item[child]
        place = child
    heaps.key[place], heaps.item[place] = key, item
    return signed(least)
