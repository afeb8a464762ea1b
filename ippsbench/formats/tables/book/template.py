"""A small workbook that solves as it is, and shows every sheet."""

import os
from datetime import datetime, time, timedelta
from pathlib import Path

from ippsbench.errors import InputError
from ippsbench.formats.tables.workbooks.writing import format_workbook
from ippsbench.formats.text.csv_output import format_csv
from ippsbench.formats.text.files import write_file

_BEGIN = datetime(2027, 1, 4, 6)
_NOTES = {
    "begin": {"begin": "When the plan begins. Keep it when you plan again during the week."},
    "orders": {
        "order": "A name of its own for each order.",
        "product": "What is made. Its steps are on the sheet 'routings'.",
        "quantity": "The number of pieces.",
        "release": "When the material is there. Blank if it is there already.",
        "due": "A date with no time of day means the end of that day.",
        "weight": "How much lateness counts: higher is more urgent. Blank is 1.",
    },
    "routings": {
        "operation": "A product's steps run in the order of the rows.",
        "machine": "A machine or a work centre. Repeat the step's row to give it another.",
        "setup (min)": "Added once for each order.",
        "time (min per piece)": "Or call the column 'pieces per hour', and give the rate.",
        "family": "What the changeovers on the sheet 'setups' depend on.",
        "pauses": "Write no if the step must be done in one go, without a break.",
    },
    "machines": {
        "work centre": "A group of like machines. The plan picks one for each step.",
        "shifts": "Blank if it works in every shift.",
    },
    "shifts": {
        "days": "Such as Mon-Fri, every week. For a single extra shift, give a date instead.",
        "to": "A shift may end after midnight. Time outside all shifts is a break.",
    },
    "workers": {
        "skills": "Machines or work centres. A machine that is in nobody's skills runs by itself.",
        "shifts": "Blank if the worker works in every shift.",
    },
    "holidays": {"date": "No shift begins on these days."},
    "setups": {"time (min)": "The changeover from one family to the next on this machine."},
    "downtime": {"machine": "A machine, work centre or worker that is away: nothing overlaps it."},
}


def _sheets(begin: datetime) -> dict[str, list[list[object]]]:
    def day(number: int, hour: int = 0) -> datetime:
        return datetime.combine(begin.date(), time(hour)) + timedelta(days=number)

    return {
        "begin": [["begin"], [begin]],
        "orders": [
            ["order", "product", "quantity", "release", "due", "weight"],
            ["WO-101", "shaft", 60, None, day(0).date(), 2],
            ["WO-102", "bracket", 80, None, day(1).date(), None],
            ["WO-103", "flange", 50, None, day(1).date(), None],
            ["WO-104", "shaft", 90, None, day(2).date(), None],
            ["WO-105", "flange", 70, day(1).date(), day(2).date(), None],
            ["WO-106", "bracket", 120, None, day(2).date(), None],
        ],
        "routings": [
            [
                "product",
                "operation",
                "machine",
                "setup (min)",
                "time (min per piece)",
                "family",
                "pauses",
            ],
            ["shaft", "cut", "Saw", 10, 1, None, None],
            ["shaft", "turn", "Turning", 30, 6, None, None],
            ["flange", "cut", "Saw", 10, 2, None, None],
            ["flange", "turn", "Turning", 20, 5, None, None],
            ["flange", "paint", "Booth", 15, 3, "black", "no"],
            ["bracket", "cut", "Saw", 10, 3, None, None],
            ["bracket", "paint", "Booth", 15, 2, "white", "no"],
        ],
        "machines": [
            ["machine", "work centre", "shifts"],
            ["Saw", None, None],
            ["Lathe 1", "Turning", None],
            ["Lathe 2", "Turning", "Early"],
            ["Booth", None, None],
        ],
        "shifts": [
            ["shift", "days", "date", "from", "to"],
            ["Early", "Mon-Fri", None, time(6), time(14)],
            ["Late", "Mon-Fri", None, time(14), time(22)],
        ],
        "workers": [
            ["worker", "skills", "shifts"],
            ["Turner 1", "Turning", "Early"],
            ["Turner 2", "Turning", "Late"],
            ["Painter", "Booth; Lathe 2", "Early"],
        ],
        "holidays": [["date"], [day(11).date()]],
        "setups": [
            ["machine", "from", "to", "time (min)"],
            ["Booth", "white", "black", 15],
            ["Booth", "black", "white", 45],
        ],
        "downtime": [["machine", "start", "end"], ["Saw", day(2, 10), day(2, 12)]],
    }


def write_template(path: Path, begin: datetime | None) -> None:
    """A path with no extension becomes a folder of CSV files."""
    if path.suffix.lower() not in ("", ".xlsx"):
        raise InputError(f"{path}: give a name that ends in .xlsx, or that of a new folder")
    if os.path.lexists(path):
        raise InputError(f"{path}: it exists already; choose another name")
    sheets = _sheets(begin or _BEGIN)
    if path.suffix:
        guide = [[title, *note] for title, own in _NOTES.items() for note in own.items()]
        help_sheet = {"# help": [["sheet", "column", "meaning"], *guide]}
        return write_file(path, format_workbook({**sheets, **help_sheet}, _NOTES))
    for title, rows in sheets.items():
        comments = "".join(f"# {name}: {note}\n" for name, note in _NOTES[title].items())
        write_file(path / f"{title}.csv", comments + format_csv(rows))
