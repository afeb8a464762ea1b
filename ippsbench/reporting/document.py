"""A report's content, apart from any markup. All text is plain; renderers escape it."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any, NamedTuple

UNKNOWN, NOT_RUN = "n/a", "not run"


class Bold(str):
    """The text of a table cell that is printed in bold."""


class Heading(NamedTuple):
    text: str


class Paragraph(NamedTuple):
    text: str
    strong: bool = False


class Bullets(NamedTuple):
    items: Sequence[str]


class Command(NamedTuple):
    text: str


class Figure(NamedTuple):
    path: str
    caption: str


class Table(NamedTuple):
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    meanings: Mapping[str, str] = MappingProxyType({})
    """The definitions of the columns that need one."""
    note: str = ""
    """What a reader needs to know of the whole table. It goes wherever the table goes."""
    groups: Sequence[str] = ()
    """For each column, the start of its name that it shares with its neighbours, such as a method.

    Columns with an empty group describe the row. A table that is split repeats them in each part.
    """

    @classmethod
    def of(cls, caption: str, columns: Mapping[str, str], rows: Iterable[Sequence[str]]) -> "Table":
        """From each column's name and definition. Columns that say nothing are dropped."""
        return cls(caption, list(columns), list(rows), columns).pruned()

    def pruned(self) -> "Table":
        blank = ("", UNKNOWN)
        kept = [i for i in range(len(self.header)) if any(row[i] not in blank for row in self.rows)]
        return self.columns(kept) if kept else self

    def columns(self, kept: Sequence[int]) -> "Table":
        rows = [[row[index] for index in kept] for row in self.rows]
        groups = self.groups and [self.groups[index] for index in kept]
        return self._replace(header=[self.header[i] for i in kept], rows=rows, groups=groups)

    def legend(self) -> list[tuple[str, str]]:
        return [(n, self.meanings[n]) for n in dict.fromkeys(self.header) if self.meanings.get(n)]

    def numeric_columns(self) -> list[bool]:
        def is_numeric(cell: str) -> bool:
            return cell in ("", UNKNOWN) or cell.lstrip("+-<").replace(".", "", 1).isdigit()

        return [
            bool(self.groups and self.groups[i]) or all(is_numeric(r[i]) for r in self.rows[:200])
            for i in range(len(self.header))
        ]


Block = Heading | Paragraph | Bullets | Command | Figure | Table


@dataclass
class Page:
    name: str
    title: str
    blocks: list[Block] = field(default_factory=list)


def is_unknown(value: Any) -> bool:
    return value is None or not math.isfinite(value)


def exact(value: Any) -> str:
    """A makespan or a count, with no digit lost."""
    return UNKNOWN if is_unknown(value) else f"{value:.15g}"


def fixed(value: Any, places: int = 2) -> str:
    return UNKNOWN if is_unknown(value) else f"{round(value, places) + 0.0:.{places}f}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listing(names: Iterable[str], most: int = 8) -> str:
    items = list(names)
    more = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(items[:most]) + more


def joined(items: Iterable[str], most: int = 8) -> str:
    """Such as "a, b and c". It is empty if there are no items."""
    *others, last = list(items) or [""]
    if len(others) >= most:
        return listing([*others, last], most)
    return f"{', '.join(others)} and {last}" if others else last


def one_line(text: str) -> str:
    return "".join(c if c.isprintable() else " " for c in text) if not text.isprintable() else text
