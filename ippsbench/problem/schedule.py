"""The answer to a problem."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from numbers import Real
from typing import Any, NamedTuple, Self

from ippsbench.problem.rows import WithExtras

EXTRA_FIELDS = "worker", "vehicle", "departure"


class _EntryFields(NamedTuple):
    job: str
    operation: str
    machine: str
    start: int
    end: int


class Entry(WithExtras, _EntryFields):
    """One row of a schedule: an operation, the machine that performs it, and when.

    Times are whole numbers of ticks. A tick is 10 ** -instance.decimals of your unit, the unit of
    the input file, so the two differ only if the instance has decimal times. With one decimal
    place, 1.5 hours are 15 ticks.

    An entry unpacks into its first five values. The other three are read by name.

    Attributes:
        job: The job's name.
        operation: The operation's name within its job.
        machine: The machine's name.
        start: When the operation starts, in ticks.
        end: When the operation ends, in ticks.
        worker: The worker's name, or None if the operation needs no worker on that machine.
        vehicle: In a shop with a fleet, the vehicle ("1", "2" and so on) that brings the job to
            this operation. It is None if no trip that takes time is needed.
        departure: When that vehicle leaves with the job, in ticks.

    Example:
        >>> import ippsbench as ib
        >>> entry = ib.Entry("A", "cut", "saw", 2, 5)
        >>> entry.end - entry.start
        3
        >>> ib.Entry("A", "cut", "saw", 2, 5, worker="Ada").worker
        'Ada'
    """

    worker: str | None = None
    vehicle: str | None = None
    departure: int | None = None

    def __new__(
        cls,
        job: str,
        operation: str,
        machine: str,
        start: int,
        end: int,
        worker: str | None = None,
        vehicle: str | None = None,
        departure: int | None = None,
    ) -> Self:
        row = job, operation, machine, start, end
        if worker is None and vehicle is None and departure is None:
            return tuple.__new__(cls, row)
        worker, vehicle, departure = map(_plain, (worker, vehicle, departure))
        vehicle = None if vehicle is None else str(vehicle)
        return cls._with(row, worker=worker, vehicle=vehicle, departure=departure)


def _plain(value: Any) -> Any:
    """From pandas a column with blanks holds floats, and NaN for each blank."""
    if type(value) in (str, int) or not isinstance(value, Real):
        return value
    if math.isnan(value):
        return None
    return math.floor(value) if value % 1 == 0 else value


def all_fields(entry: Entry) -> tuple[Any, ...]:
    """The five values, and the other three if it has any of them."""
    extras = entry.worker, entry.vehicle, entry.departure
    return (*entry, *extras) if extras != (None, None, None) else tuple(entry)


def _entry(row: Iterable[Any]) -> Entry:
    """Whole numbers of other types, such as NumPy's or 3.0, become ints."""
    entry = row if type(row) is Entry else _from_values(row)
    _, _, _, start, end = entry
    if (type(start) is not int or type(end) is not int) and start % 1 == end % 1 == 0:
        return entry._replace(start=int(start), end=int(end))
    return entry


def _from_values(row: Iterable[Any]) -> Entry:
    job, operation, machine, start, end, *extras = row
    if len(extras) > len(EXTRA_FIELDS):
        raise ValueError(f"a row has at most eight values, not {5 + len(extras)}")
    return Entry(job, operation, machine, start, end, *extras)


@dataclass(frozen=True, init=False)
class Schedule:
    """The operations that are performed, each with its machine and its times.

    Dummy operations, and those of branches that are not taken, are left out. A schedule cannot be
    changed, and iterating over it gives its entries. Building one does not check it; see `check`.

    Args:
        entries: Rows of (job, operation, machine, start, end) in any order, with times in the
            instance's ticks (see `Entry`). A row may go on with its worker, vehicle and departure.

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

    def __init__(self, entries: Iterable[Iterable[Any]]) -> None:
        rows = tuple(map(_entry, entries))
        object.__setattr__(self, "entries", rows)
        object.__setattr__(self, "makespan", max((entry.end for entry in rows), default=0))

    def __iter__(self) -> Iterator[Entry]:
        return iter(self.entries)
