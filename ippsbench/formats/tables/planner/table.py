"""A planner's table on its way from cells to an instance."""

from dataclasses import dataclass, field

from ippsbench.errors import warn
from ippsbench.formats.options import ReadOptions
from ippsbench.formats.text.numbers import evident_mark, parse_time
from ippsbench.problem.units import Time


@dataclass(slots=True)
class Option:
    """One machine's time for one operation, whatever shape the table has."""

    line: int
    cells: dict[str, str]
    """By role."""
    time: Time = 0

    @property
    def place(self) -> str:
        return f"line {self.line}"

    @property
    def step(self) -> tuple[str, ...]:
        return tuple(self.cells.get(role, "") for role in ("job", "plan", "operation", "sequence"))


@dataclass
class PlannerTable:
    source: object
    settings: ReadOptions
    headers: dict[str, str]
    """By role, with any unit from the row under the header."""
    rows: list[Option] = field(default_factory=list)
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

    def number(self, text: str) -> Time:
        return parse_time(text, self.mark, self.usual_mark)

    def mark_of(self, role: str) -> str | None:
        """A column's decimal mark. In a workbook, text cells say nothing of one another."""
        if self.mark or self.is_workbook:
            return self.mark
        return evident_mark(row.cells[role] for row in self.rows)

    def warn(self, doubt: str) -> None:
        warn(self.source, doubt)

    def drop(self, role: str, why: str) -> None:
        self.warn(f"ignoring the column {self.headers.pop(role)!r}, {why}")
        for row in self.rows:
            row.cells.pop(role, None)
