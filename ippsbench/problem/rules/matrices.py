"""The sparse, numbered matrices of set-ups and trips."""

from collections.abc import Iterable, Mapping
from typing import Any

from ippsbench.problem.rules.fields import Times

START = -1
"""What comes before a machine's first family, and the place where a job begins."""

Matrix = dict[int, dict[int, int]]
"""Initial times are in the row START. What cannot occur is left out."""


def numbered(matrix: Mapping[str, Times], initial: Times, number: Mapping[str, int]) -> Matrix:
    rows = [
        (START, initial),
        *((number[name], row) for name, row in matrix.items() if name in number),
    ]
    kept = ((key, {number[n]: time for n, time in row.items() if n in number}) for key, row in rows)
    return {key: row for key, row in kept if row}


def ranked_entries(matrix: Matrix, rank: dict[int, int]) -> list[tuple[int, int, int]]:
    cells = ((a, b, time) for a, row in matrix.items() for b, time in row.items())
    return sorted((rank.get(a, START), rank[b], time) for a, b, time in cells)


def longest_of(rows: Iterable[Mapping[Any, int]]) -> int:
    return max((max(row.values()) for row in rows if row), default=0)
