"""CSV in which a user's text stays text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

_FORMULA_START = re.compile("'*[=+\\-@\t\r]")


def as_text_cell(text: str) -> str:
    """Keep a spreadsheet from running a name as a formula. Reading undoes it."""
    return f"'{text}" if _FORMULA_START.match(text) else text


def from_text_cell(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA_START.match(text) else text


def format_csv(rows: Iterable[Sequence[object]]) -> str:
    buffer = io.StringIO()
    cells = ([as_text_cell(c) if isinstance(c, str) else c for c in row] for row in rows)
    csv.writer(buffer, lineterminator="\n").writerows(cells)
    return buffer.getvalue()
