"""A planner's table on its way from cells to an instance."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, groupby, pairwise, starmap
from typing import NamedTuple, TypeVar

from ippsbench.errors import warn
from ippsbench.formats.options import ReadOptions
from ippsbench.formats.text.numbers import Rounding, evident_mark, parse_cell
from ippsbench.problem.units import Time

T = TypeVar("T")


class Distinct(NamedTuple):
    """The rows that differ in some columns. Each is worked out once, for all rows like it."""

    rows: list[int]
    keys: Sequence[Hashable]

    def spread(self, values: list[T]) -> list[T]:
        """From a value for each distinct row to one for every row."""
        by_key = {self.keys[row]: value for row, value in zip(self.rows, values, strict=True)}
        return list(map(by_key.__getitem__, self.keys))


@dataclass
class PlannerTable:
    """Whatever shape the file has, a row here is one machine's time for one operation.

    A row is a position in `lines`, in `times` and in each of `columns`. Whole columns are far
    quicker to check than a million rows.
    """

    source: object
    settings: ReadOptions
    headers: dict[str, str]
    """By role, with any unit from the row under the header."""
    lines: list[int] = field(default_factory=list)
    columns: dict[str, list[str]] = field(default_factory=dict)
    """By role."""
    times: list[Time] = field(default_factory=list)
    is_wide: bool = False
    is_workbook: bool = False
    order: str | None = None
    """What orders a job's operations, where the user or the table's shape says so."""
    follows_sequence: bool = False
    """Whether a column of step numbers overrides the order of the rows."""
    mark: str | None = None
    usual_mark: str = "."
    unit: str | None = None
    summary: list[str] = field(default_factory=list)
    _blanks: list[str] = field(default_factory=list)

    def place(self, row: int) -> str:
        return f"line {self.lines[row]}"

    def column(self, role: str) -> list[str]:
        """Blank if the table has no such column."""
        if role not in self.columns and len(self._blanks) != len(self.lines):
            self._blanks = [""] * len(self.lines)
        return self.columns.get(role, self._blanks)

    def names(self) -> list[tuple[str, str, str]]:
        """Each row's job, plan and operation."""
        return list(zip(*map(self.column, ("job", "plan", "operation")), strict=True))

    def steps(self) -> list[tuple[str, ...]]:
        """As `names`, with the number that tells one visit of an operation from the next."""
        return list(zip(*map(self.column, ("job", "plan", "operation", "sequence")), strict=True))

    def modes(self) -> Sequence[Hashable]:
        """Each row's machine, with its worker if the table has any."""
        if "worker" not in self.columns:
            return self.columns["machine"]
        return list(zip(self.columns["machine"], self.columns["worker"], strict=True))

    def select(self, rows: list[int]) -> None:
        """Keep these rows. One that is listed twice is repeated."""
        self.lines = [self.lines[row] for row in rows]
        self.times = [self.times[row] for row in rows] if self.times else []
        self.columns = {role: [own[row] for row in rows] for role, own in self.columns.items()}

    def blocks(self) -> list[range]:
        """The stretches of neighbouring rows that have one job, plan and operation."""
        starts = {0}
        for role in self.columns.keys() & {"job", "plan", "operation"}:
            starts.update(accumulate([len(list(run)) for _, run in groupby(self.columns[role])]))
        return list(starmap(range, pairwise(sorted(starts))))

    def distinct(self, *roles: str) -> Distinct:
        columns: list[Sequence[Hashable]] = [self.columns[r] for r in roles if r in self.columns]
        if self.is_workbook:  # the number 1.125 and the text "1.125" may differ
            kinds = [list(map(type, cells)) for cells in columns]
            columns += [own for own in kinds if len(set(own)) > 1]
        keys = columns[0] if len(columns) == 1 else list(zip(*columns, strict=True))
        rows, row = [], 0
        for key in dict.fromkeys(keys):
            rows.append(row := keys.index(key, row))
        return Distinct(rows, keys)

    def number_reader(self, role: str, rows: list[int]) -> Callable[[str], Time]:
        """Reads a column's numbers, with the decimal mark that these rows of it show."""
        mark = self.mark_of(role, rows)
        return lambda cell: parse_cell(cell, mark, self.usual_mark)

    def mark_of(self, role: str, rows: list[int]) -> str | None:
        """A column's decimal mark. In a workbook, text cells say nothing of one another."""
        if self.mark or self.is_workbook:
            return self.mark
        return evident_mark(map(self.columns[role].__getitem__, rows))

    @cached_property
    def rounded(self) -> Rounding:
        return Rounding(self.source)

    def warn(self, doubt: str) -> None:
        warn(self.source, doubt)

    def drop(self, role: str, why: str) -> None:
        self.warn(f"ignoring the column {self.headers.pop(role)!r}, {why}")
        self.columns.pop(role, None)
