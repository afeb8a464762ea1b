"""Keeps every new trade-off that a search for a front passes."""

from typing import NamedTuple

import numpy as np

from ..engine.decoding import Encoding, new_encoding
from ..engine.shop import NEVER, Array, Shop
from ..jit import copy, fill, inlined, subroutine
from .sequence import copy_encoding


class Archive(NamedTuple):
    """A row per slot. A free slot has the values NEVER; when none is free, they take turns."""

    values: Array
    encodings: Encoding
    total: Array
    known: Array
    """The values of the points that the run has already."""


def new_archive(shop: Shop, slots: int, objectives: int) -> Archive:
    encodings = Encoding(*(np.tile(part, (slots, 1)) for part in new_encoding(shop)))
    values = np.full((slots, objectives), NEVER)
    return Archive(values, encodings, np.zeros(1, np.int64), values.copy())


@inlined
def _is_no_worse(first: Array, second: Array) -> bool:
    worse = 0
    for index in range(len(first)):
        worse += first[index] > second[index]
    return worse == 0


@subroutine
def keep_if_new(archive: Archive, values: Array, encoding: Encoding) -> None:
    for rivals in (archive.values, archive.known):
        for row in range(len(rivals)):
            if _is_no_worse(rivals[row], values):
                return
    slot = archive.total[0] % len(archive.values)
    for row in range(len(archive.values)):
        if _is_no_worse(values, archive.values[row]):
            fill(archive.values[row], NEVER)
            slot = row
    archive.total[0] += 1
    copy(values, archive.values[slot], 0, len(values))
    orders, options, taken = archive.encodings
    copy_encoding(encoding, Encoding(orders[slot], options[slot], taken[slot]))
