"""The answer to a problem."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple


class Entry(NamedTuple):
    """One performed operation. Times are in the instance's ticks."""

    job: str
    operation: str
    machine: str
    start: int
    end: int


def _entry(row: tuple[str, str, str, int, int]) -> Entry:
    """Whole numbers of other types, such as NumPy's or 3.0, become ints."""
    job, operation, machine, start, end = row
    if (type(start) is not int or type(end) is not int) and start % 1 == end % 1 == 0:
        return Entry(job, operation, machine, int(start), int(end))
    return row if type(row) is Entry else Entry(*row)


@dataclass(frozen=True, init=False)
class Schedule:
    """The performed operations: dummies and branches not taken are left out."""

    entries: tuple[Entry, ...]
    makespan: int

    def __init__(self, entries: Iterable[tuple[str, str, str, int, int]]) -> None:
        rows = tuple(map(_entry, entries))
        object.__setattr__(self, "entries", rows)
        object.__setattr__(self, "makespan", max((entry.end for entry in rows), default=0))

    def __iter__(self) -> Iterator[Entry]:
        return iter(self.entries)
