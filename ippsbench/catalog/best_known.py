"""The bounds that come with fetched suites, filed under each instance's fingerprint."""

import json
from pathlib import Path

from ippsbench.cache import cache_folder
from ippsbench.catalog.suites import Suite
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


def fetched_bounds(fingerprints: set[str]) -> list[KnownBounds]:
    files = sorted(_index_folder().glob("*.json"))
    rows = (row for file in files for row in json.loads(file.read_bytes()))
    return [KnownBounds(*row) for row in rows if row[0] in fingerprints]
