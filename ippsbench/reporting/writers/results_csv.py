"""`results.csv`: a row per run. What is unknown is an empty cell."""

import csv
import io
import json
from pathlib import Path
from typing import Any

import pandas as pd

from ippsbench import limits
from ippsbench.errors import InputError, located
from ippsbench.formats.text.csv_output import format_csv, from_text_cell
from ippsbench.formats.text.decoding import decode
from ippsbench.formats.text.files import read_bytes
from ippsbench.problem.objectives import MAKESPAN

FILE_NAME, VERSION = "results.csv", 3
_NUMBERS = ["makespan", "lower_bound", "seconds", "evaluations", "method_bound", "time_to_best"]
_NUMBERS += ["bound", "gap", "best_known", "deviation", "cpu_seconds", "peak_memory_mb"]
_NUMBERS += ["time_limit", "threads", "evaluation_limit"]
_OBJECTS = ["given_parameters", "parameters", "notes"]
COLUMNS = ["instance", "method", "seed", "status", *_NUMBERS, "flag", "reason", "solver", "part"]
COLUMNS += [*_OBJECTS, "fingerprint", "hardware", "machine", "format_version"]
# A file with no other objective than the makespan is version 1, and may lack these.
_OF_OBJECTIVE = ["objective", "value"]
# Version 3 is a file of fronts.
_FRONT_NUMBERS, _FRONT_LISTS = ["points", "hypervolume", "igd_plus"], ["reference_point", "front"]


def _rounded(value: float) -> float:
    """A time by a weight has up to 12 decimal places, which must stay; a ratio's need not."""
    return value if round(value, 12) == value and len(repr(value)) <= 16 else round(value, 6)


def _cell(value: Any) -> Any:
    if isinstance(value, list):
        return json.dumps(value)
    if isinstance(value, dict):
        return json.dumps(value, ensure_ascii=False, sort_keys=True) if value else None
    if isinstance(value, float):
        return None if value != value else int(value) if value.is_integer() else _rounded(value)
    return value


def results_table(runs: pd.DataFrame) -> pd.DataFrame:
    """The file's columns, of runs that may have more or fewer."""
    columns, version = COLUMNS + _OF_OBJECTIVE, 1 if (runs["objective"] == MAKESPAN).all() else 2
    if "front" in runs:
        columns, version = [*columns, *_FRONT_NUMBERS, *_FRONT_LISTS], 3
    return runs.assign(format_version=version).reindex(columns=columns)


def results_csv(runs: pd.DataFrame) -> str:
    table = results_table(runs)
    rows = table.itertuples(index=False, name=None)
    return format_csv([list(table), *([_cell(value) for value in row] for row in rows)])


def read_results(path: Path) -> pd.DataFrame:
    with located(path):
        reader = csv.DictReader(io.StringIO(decode(read_bytes(path), None, path)))
        # A front of many points fills one cell.
        csv.field_size_limit(max(csv.field_size_limit(), limits.FILE_BYTES))
        try:
            if missing := [name for name in COLUMNS if name not in (reader.fieldnames or ())]:
                raise ValueError(f"the column {missing[0]!r} is missing")
            rows = [_parse(row) for row in reader if any(row.values())]
        except (ValueError, csv.Error) as error:
            raise InputError(f"line {reader.line_num}: {error}") from None
    return pd.DataFrame(rows, columns=None if rows else COLUMNS + _OF_OBJECTIVE)


def _parse(row: dict[str, str]) -> dict[str, Any]:
    if None in row or any(cell is None for cell in row.values()):
        raise ValueError("the row has too many or too few cells")
    if row["format_version"] not in map(str, range(1, VERSION + 1)):
        raise ValueError(
            f"this release reads up to version {VERSION}, not {row['format_version']!r}"
        )
    values: dict[str, Any] = {name: from_text_cell(row[name]) for name in COLUMNS}
    values |= {name: float(row[name] or "nan") for name in _NUMBERS}
    values |= {name: json.loads(row[name] or "{}") for name in _OBJECTS}
    values["objective"] = row.get("objective") or MAKESPAN
    values["value"] = float(
        row.get("makespan" if values["objective"] == MAKESPAN else "value") or "nan"
    )
    if row["format_version"] == "3":
        values |= {name: float(row.get(name) or "nan") for name in _FRONT_NUMBERS}
        values |= {name: json.loads(row.get(name) or "null") for name in _FRONT_LISTS}
    return values | {"seed": int(row["seed"])}
