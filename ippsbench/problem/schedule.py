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


@dataclass(frozen=True, init=False)
class Schedule:
    """The performed operations: dummies and branches not taken are left out."""

    entries: tuple[Entry, ...]
    makespan: int

    def __init__(self, entries: Iterable[tuple[str, str, str, int, int]]) -> None:
        rows = tuple(entry if type(entry) is Entry else Entry(*entry) for entry in entries)
        object.__setattr__(self, "entries", rows)
        object.__setattr__(self, "makespan", max((entry.end for entry in rows), default=0))

    def __iter__(self) -> Iterator[Entry]:
        return iter(self.entries)
