"""Gathers the bounds and published results that apply to a study's instances."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

from ippsbench.catalog.best_known import known_bounds
from ippsbench.catalog.bundled import bundled_instance, bundled_names, bundled_table
from ippsbench.catalog.engines import engine_results
from ippsbench.catalog.resolve import Target, find_instance
from ippsbench.errors import InputError, located, quoted, warn
from ippsbench.formats.options import ReadOptions
from ippsbench.formats.tables.columns import Columns, ColumnTable, read_table
from ippsbench.formats.text.files import read_bytes
from ippsbench.problem.fingerprint import fingerprint
from ippsbench.problem.objectives import MAKESPAN, kind_named
from ippsbench.records.knowledge import KnownBounds, Published, problem_key

_BOUND_NAMES = ("lower_bound", "best_known", "upper_bound")
_BOUNDS = Columns(("instance",), (*_BOUND_NAMES, "objective", "source"), numeric=_BOUND_NAMES)
_VALUE_NAMES = ("makespan", "value")
_PUBLISHED = Columns(("instance", "method"), (*_VALUE_NAMES, "objective", "source"), _VALUE_NAMES)


class References:
    """A table's row is about the makespan, unless its `objective` cell names another."""

    def __init__(self, targets: Sequence[Target]) -> None:
        instances = {target.instance.name: target.instance for target in targets}
        self._by_name = {name: fingerprint(instance) for name, instance in instances.items()}
        self._fingerprints = set(self._by_name.values())
        self._present = {problem_key(self._by_name[i.name], objective) for i, objective in targets}
        self.bounds = known_bounds(self._present)
        self.engines = engine_results(self._present)
        self.published: list[Published] = []

    def add_paper(self, whole: bool) -> None:
        """The paper's figures: all of them, or those for the study's own instances."""
        for row in bundled_table("published.csv"):
            name = row["instance"]
            key = _bundled_fingerprint(name) if name in bundled_names() else self._by_name.get(name)
            if whole or key in self._present:
                figure = row["method"], int(row["makespan"]), row["source"]
                self.published.append(Published(name, key, *figure))

    def add_files(self, bounds: Sequence[Path], published: Sequence[Path]) -> None:
        for path in bounds:
            self._add_bounds(path)
        for path in published:
            self._add_published(path)

    def facts(self) -> dict[str, Sequence[tuple[object, ...]]]:
        return {"bounds": self.bounds, "published": self.published, "engines": self.engines}

    def _add_bounds(self, path: Path) -> None:
        for place, table, row, key in self._rows(path, _BOUNDS):
            with located(f"{path}: {place}"):
                cells = row.get("lower_bound"), row.get("best_known") or row.get("upper_bound")
                lower, best = (_value(table, cell) if cell else None for cell in cells)
                if lower is None and best is None:
                    raise InputError("give a lower_bound or a best_known value")
                if lower is not None and best is not None and lower > best:
                    raise InputError("the lower bound exceeds the best known value")
            if key and key in self._present:
                source = f"{row['source']}, in " if row.get("source") else ""
                source += f"{path.name}, {place}"
                self.bounds.append(
                    KnownBounds(key, lower, best, source, row.get("source") or path.name)
                )

    def _add_published(self, path: Path) -> None:
        for place, table, row, key in self._rows(path, _PUBLISHED):
            with located(f"{path}: {place}"):
                is_makespan = row.get("objective", "") in ("", MAKESPAN)
                if not (cell := row.get("value") or (is_makespan and row.get("makespan"))):
                    raise InputError(
                        "the makespan is missing" if is_makespan else "the value is missing"
                    )
                figure = row["method"], _value(table, cell), row.get("source") or path.name
            if key is None or key in self._present:
                self.published.append(Published(row["instance"], key, *figure))

    def _rows(
        self, path: Path, columns: Columns
    ) -> Iterator[tuple[str, ColumnTable, dict[str, str], str | None]]:
        """Each row with the key of its problem, or None if no such instance is known."""
        table, fingerprints = self._read(path, columns)
        rows = []
        for place, row in table.rows:
            with located(f"{path}: {place}"):
                objective = kind_named(row.get("objective") or MAKESPAN).name
            content = fingerprints[row["instance"]]
            rows.append((place, table, row, content and problem_key(content, objective)))
        ours = {
            key for _, _, row, key in rows if fingerprints[row["instance"]] in self._fingerprints
        }
        if ours and not ours & self._present:
            warn(path, "no row is for this study's objective; name it in a column 'objective'")
        return iter(rows)

    def _read(self, path: Path, columns: Columns) -> tuple[ColumnTable, dict[str, str | None]]:
        with located(path):
            table = read_table(read_bytes(path), columns, ReadOptions(), path)
        names = dict.fromkeys(row["instance"] for _, row in table.rows)
        keys = {name: self._identify(name, path.parent) for name in names}
        if unrecognised := [name for name, key in keys.items() if key is None]:
            warn(path, f"no instance is called {', '.join(map(quoted, unrecognised[:5]))}")
        return table, keys

    def _identify(self, name: str, folder: Path) -> str | None:
        """A name in the study, a fingerprint, a file beside the table, or a known instance."""
        if name in self._by_name or name in self._fingerprints:
            return self._by_name.get(name, name)
        with suppress(InputError):
            return fingerprint(find_instance(name, ReadOptions(), folder))
        return None


def _value(table: ColumnTable, cell: str) -> float:
    time = table.time(cell)
    if time < 0:
        raise InputError(f"the value {time} is negative")
    return time if isinstance(time, int) else float(time)


@cache
def _bundled_fingerprint(name: str) -> str:
    return fingerprint(bundled_instance(name))
