"""The recorded bounds of the suites, filed under each instance's fingerprint."""

import json
from pathlib import Path
from typing import Any

from ippsbench.cache import cache_folder
from ippsbench.catalog.bundled import bundled_table
from ippsbench.catalog.engines import index_engines
from ippsbench.catalog.suites import Suite, member_named
from ippsbench.formats.text.files import write_file
from ippsbench.problem.fingerprint import fingerprint
from ippsbench.records.knowledge import KnownBounds, problem_key


def _index_folder(names_its_set: bool) -> Path:
    """Rows that name their set apart from their source are version 2."""
    return cache_folder() / f"bounds-{1 + names_its_set}"


def index_suite(suite: Suite) -> None:
    recorded: dict[str, tuple[Any, ...]] = {
        m.name: (m.optimum, m.optimum, suite.name) for m in suite.members if m.optimum
    }
    if suite.bounds and suite.path(suite.bounds).is_file():
        rows = json.loads(suite.path(suite.bounds).read_bytes())
        recorded |= {r["instance"]: (r["lower_bound"], r["upper_bound"], suite.name) for r in rows}
    for row in bundled_table(f"values/{suite.values}") if suite.values else ():
        values = json.loads(row["lower_bound"] or "null"), json.loads(row["best_known"])
        recorded[row["instance"]] = *values, row["source"], suite.name
    keys = {
        member.name: problem_key(fingerprint(suite.read(member)), suite.objective)
        for member in suite.fetched()
        if member.name in recorded
    }
    if index := [(key, *recorded[name]) for name, key in keys.items()]:
        write_file(_index_folder(bool(suite.values)) / f"{suite.name}.json", json.dumps(index))
    index_engines(suite, keys)


def known_bounds(fingerprints: set[str]) -> list[KnownBounds]:
    files = [
        file for newer in (False, True) for file in sorted(_index_folder(newer).glob("*.json"))
    ]
    rows = (row for file in files for row in json.loads(file.read_bytes()))
    fetched = [KnownBounds(*row) for row in rows if row[0] in fingerprints]
    return fetched + carried_bounds(fingerprints)


def carried_bounds(fingerprints: set[str]) -> list[KnownBounds]:
    """Values that are newer than a suite's pinned ones."""
    found = []
    for row in bundled_table("values/flexible-newer.csv"):
        key = row["fingerprint"] or _fetched_fingerprint(row["instance"])
        if key in fingerprints:
            source = ", ".join(filter(None, (row["source"], row["as_of"], row["remark"])))
            found.append(KnownBounds(key, int(row["lower_bound"]), int(row["best_known"]), source))
    return found


def _fetched_fingerprint(name: str) -> str:
    """A row that states no fingerprint applies once its instance is fetched."""
    if (found := member_named(name)) is None or not found[0].path(found[1].pin).is_file():
        return ""
    suite, member = found
    return fingerprint(suite.read(member))
