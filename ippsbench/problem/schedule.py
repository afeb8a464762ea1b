"""The answer to a problem."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple


class Entry(NamedTuple):
    """One row of a schedule: an operation, the machine that performs it, and when.

    Times are whole numbers of ticks. A tick is 10 ** -instance.decimals of your unit, the unit of
    the input file, so the two differ only if the instance has decimal times. With one decimal
    place, 1.5 hours are 15 ticks.

    Attributes:
        job: The job's name.
        operation: The operation's name within its job.
        machine: The machine's name.
        start: When the operation starts, in ticks.
        end: When the operation ends, in ticks.

    Example:
        >>> import ippsbench as ib
        >>> entry = ib.Entry("A", "cut", "saw", 2, 5)
        >>> entry.end - entry.start
        3
    """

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
    """The operations that are performed, each with its machine and its times.

    Dummy operations, and those of branches that are not taken, are left out. A schedule cannot be
    changed, and iterating over it gives its entries. Building one does not check it; see `check`.

    Args:
        entries: Rows of (job, operation, machine, start, end) in any order, with times in the
            instance's ticks (see `Entry`).

    Attributes:
        entries: The rows as a tuple of `Entry`, in the order in which they were given.
        makespan: The latest end, in ticks. It is 0 if there are no rows.

    Example:
        >>> import ippsbench as ib
        >>> schedule = ib.Schedule([("A", "cut", "saw", 0, 3), ("A", "drill", "mill", 3, 7)])
        >>> schedule.makespan, [entry.machine for entry in schedule]
        (7, ['saw', 'mill'])
    """

    entries: tuple[Entry, ...]
    makespan: int

    def __init__(self, entries: Iterable[tuple[str, str, str, int, int]]) -> None:
        rows = tuple(map(_entry, entries))
        object.__setattr__(self, "entries", rows)
        object.__setattr__(self, "makespan", max((entry.end for entry in rows), default=0))

    def __iter__(self) -> Iterator[Entry]:
        return iter(self.entries)
