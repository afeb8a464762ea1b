"""The recorded bounds of the suites, filed under each instance's fingerprint."""

import json
from pathlib import Path

from ippsbench.cache import cache_folder
from ippsbench.catalog.bundled import bundled_table
from ippsbench.catalog.suites import Suite, member_named
from ippsbench.formats.reading import read_instance
from ippsbench.formats.text import ReadOptions, write_file
from ippsbench.problem.fingerprint import fingerprint
from ippsbench.records.knowledge import KnownBounds


def _index_folder() -> Path:
    return cache_folder() / "bounds-1"


def index_suite(suite: Suite) -> None:
    recorded = {m.name: (m.optimum, m.optimum) for m in suite.members if m.optimum}
    if suite.bounds and suite.path(suite.bounds).is_file():
        rows = json.loads(suite.path(suite.bounds).read_bytes())
        recorded |= {row["instance"]: (row["lower_bound"], row["upper_bound"]) for row in rows}
    index = []
    for member in suite.fetched():
        if member.name in recorded:
            instance = read_instance(suite.path(member.pin), ReadOptions(suite.format))
            index.append(KnownBounds(fingerprint(instance), *recorded[member.name], suite.name))
    if index:
        write_file(_index_folder() / f"{suite.name}.json", json.dumps(index))


def known_bounds(fingerprints: set[str]) -> list[KnownBounds]:
    files = sorted(_index_folder().glob("*.json"))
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
    return fingerprint(read_instance(suite.path(member.pin), ReadOptions(suite.format)))
