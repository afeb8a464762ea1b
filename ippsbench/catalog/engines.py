"""The published results of other engines on the suites, filed under each instance's fingerprint."""

import json
from collections.abc import Mapping
from pathlib import Path

from ippsbench.cache import cache_folder
from ippsbench.catalog.bundled import bundled_table
from ippsbench.catalog.suites import Suite
from ippsbench.formats.text.files import write_file
from ippsbench.records.knowledge import EngineResult


def _index_folder() -> Path:
    return cache_folder() / "engines-1"


def index_engines(suite: Suite, keys: Mapping[str, str]) -> None:
    """`keys` holds the problem's key for each fetched instance's name."""
    index = []
    for engine, pin in suite.results:
        rows = json.loads(suite.path(pin).read_bytes()) if suite.path(pin).is_file() else []
        index += [
            (
                keys[row["instance"]],
                engine,
                row["ub"]["value"],
                row["lb"]["value"],
                row["ub"]["hardware"],
            )
            for row in rows
            if row["instance"] in keys
        ]
    if index:
        write_file(_index_folder() / f"{suite.name}.json", json.dumps(index))


def engine_results(problems: set[str]) -> list[EngineResult]:
    table = bundled_table("values/engines.csv")
    terms = {row["engine"]: (row["budget"], row["source"]) for row in table}
    files = sorted(_index_folder().glob("*.json"))
    rows = (row for file in files for row in json.loads(file.read_bytes()) if row[0] in problems)
    fetched = [EngineResult._make([*row, *terms[row[1]]]) for row in rows if row[1] in terms]
    return fetched + [result for result in learned_results() if result.problem in problems]


def learned_results() -> list[EngineResult]:
    """The makespans of published policies, which come with the package."""
    return [
        EngineResult(
            problem=row["fingerprint"],
            engine=row["method"],
            value=int(row["makespan"]),
            lower_bound=None,
            hardware="not stated",
            budget=f"{row['episodes']} episode{'s' * (row['episodes'] != '1')}",
            source=row["source"],
        )
        for row in bundled_table("values/learned.csv")
    ]
