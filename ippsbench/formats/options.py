"""What a user can say to settle a doubtful file."""

from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from ippsbench.errors import unknown

CHOICES = {
    "order": ("rows", "numbers", "free"),
    "repeats": ("options", "visits"),
    "blank_plan": ("every", "above"),
    "hidden": ("read", "skip"),
    "dates": ("day-first", "month-first"),
    "unit": ("seconds", "minutes", "hours"),
}
IGNORE = "ignore"


class ReadOptions(NamedTuple):
    format: str | None = None
    encoding: str | None = None
    decimal_mark: str | None = None
    sheet: str | None = None
    tables: tuple[tuple[str, Path], ...] = ()
    """Files of set-ups, transport, downtime or rates, each with its kind."""
    columns: tuple[tuple[str, str], ...] = ()
    """Roles, or `IGNORE`, each with the header of the column that has it."""
    order: str | None = None
    repeats: str | None = None
    blank_plan: str | None = None
    hidden: str | None = None
    not_eligible: tuple[str, ...] = ()
    machine_separator: str | None = None
    tell: Callable[[str], object] | None = None
    """Is told how a table was understood."""
    vehicles: int | None = None
    begin: datetime | None = None
    unit: str | None = None
    """Of the times that name none."""
    dates: str | None = None
    mapping: dict[str, Any] | None = None
    """By its title, what each sheet holds."""
    understood: dict[str, Any] | None = None
    """Collects what a mapping of the file would say."""

    def validate(self) -> None:
        for name, choices in CHOICES.items():
            if getattr(self, name) not in (None, *choices):
                raise unknown(f"value of {name}", getattr(self, name), choices)
