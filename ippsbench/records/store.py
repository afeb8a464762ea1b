"""One SQLite file that holds a folder's instances and runs, and what the last command asked for."""

import hashlib
import json
import sqlite3
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import filelock

from ippsbench.errors import InputError
from ippsbench.formats.native import format_native, version_needed
from ippsbench.formats.options import ReadOptions
from ippsbench.formats.parsing import parse_instance
from ippsbench.problem.features import features
from ippsbench.problem.fingerprint import VERSION as FINGERPRINT_VERSION
from ippsbench.problem.fingerprint import fingerprint
from ippsbench.problem.instance import Instance
from ippsbench.problem.objectives import MAKESPAN, is_front
from ippsbench.problem.related import traits
from ippsbench.problem.schedule import Schedule, all_fields
from ippsbench.records.record import IMPORTED, Record

FILE_NAME, VERSION = "runs.sqlite", 4
# All versions have these tables. A store becomes version 2 when it takes in a version 2 instance
# or another objective than the makespan, which a reader of version 1 would misread. It becomes
# version 3 when it takes in a front, whose schedules are filed under RUN:POINT, and version 4 with
# an instance of version 3, whose entries may go on with a worker, a vehicle and a departure.
_FOR_INSTANCE_VERSION = {1: 1, 2: 2, 3: 4}
_SCHEMA = """
BEGIN;
CREATE TABLE instances (
    key TEXT PRIMARY KEY, name TEXT, fingerprint TEXT, facts TEXT, document BLOB);
CREATE TABLE runs (
    key TEXT PRIMARY KEY, instance TEXT, method TEXT, part TEXT, status TEXT,
    fields TEXT, environment TEXT, trace TEXT);
CREATE TABLE schedules (run TEXT PRIMARY KEY, entries BLOB);
CREATE TABLE plan (run TEXT, instance TEXT, method TEXT, part TEXT);
CREATE TABLE facts (name TEXT PRIMARY KEY, value TEXT);
PRAGMA user_version = 1;
COMMIT;
"""


class Slot(NamedTuple):
    """A run's place in a study: its key, its instance's key, its method's label and its part."""

    run: str
    instance: str
    method: str
    part: str


class StoredRun(NamedTuple):
    slot: Slot
    fields: dict[str, Any]
    environment: str
    trace: list[list[float]]

    @property
    def is_front(self) -> bool:
        return "front" in self.fields


def digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:32]


@contextmanager
def open_store(folder: Path, write: bool = False) -> Iterator["Store"]:
    """Only one writer may have a folder open. Readers are always welcome."""
    path = folder / FILE_NAME
    try:
        with ExitStack() as stack:
            if write:
                _lock(folder, stack)
            elif not path.is_file():
                raise InputError(f"{folder}: it holds no {FILE_NAME}; 'ippsbench run' makes one")
            connection = stack.enter_context(closing(sqlite3.connect(path, timeout=120)))
            _require_version(connection, path, write)
            yield Store(connection)
    except sqlite3.OperationalError as error:
        raise InputError(
            f"{path}: {error}. If the disk is full, make room and give the same command: "
            "finished runs are kept"
        ) from None
    except sqlite3.DatabaseError as error:
        raise InputError(f"{path}: not a readable store: {error}") from None


def _lock(folder: Path, stack: ExitStack) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        stack.enter_context(filelock.FileLock(folder / f"{FILE_NAME}.lock", timeout=0))
    except filelock.Timeout:
        raise InputError(f"{folder}: another ippsbench is writing to this folder") from None
    except OSError as error:
        raise InputError(f"{folder}: cannot be written: {error.strerror}") from None


def _require_version(connection: sqlite3.Connection, path: Path, write: bool) -> None:
    (version,) = connection.execute("PRAGMA user_version").fetchone()
    if version == 0 and write and not connection.execute("SELECT 1 FROM sqlite_master").fetchone():
        connection.executescript(_SCHEMA)
    elif not 1 <= version <= VERSION:
        raise InputError(f"{path}: this release reads up to store version {VERSION}, not {version}")


def _with_objective(fields: dict[str, Any]) -> dict[str, Any]:
    """Version 1 needed to name none."""
    if fields.setdefault("objective", MAKESPAN) == MAKESPAN:
        fields["value"] = fields["makespan"]
    return fields


def _pack(text: str) -> bytes:
    return zlib.compress(text.encode(), 1)


class Store:
    """Each change is one transaction, so that a crash leaves all of it or none."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._db = connection
        self._fingerprints: dict[str, str] = {}

    def _require_version(self, version: int) -> None:
        if self._db.execute("PRAGMA user_version").fetchone()[0] < version:
            self._db.execute(f"PRAGMA user_version = {version}")

    def allow_for(self, objective: str) -> None:
        """Raise the store's version to the first that can hold runs of this objective."""
        self._require_version(3 if is_front(objective) else 1 if objective == MAKESPAN else 2)

    def add_instances(self, instances: Iterable[Instance]) -> list[str]:
        keys = []
        with self._db:
            for instance in instances:
                self._require_version(_FOR_INSTANCE_VERSION[version_needed(instance)])
                text = format_native(instance)
                keys.append(digest(text))
                more: dict[str, Any] = {"note": instance.note, "traits": traits(instance)}
                more["fingerprint_version"] = FINGERPRINT_VERSION
                facts = json.dumps(features(instance)._asdict() | more)
                row = keys[-1], instance.name, fingerprint(instance), facts, _pack(text)
                self._db.execute("INSERT OR IGNORE INTO instances VALUES (?, ?, ?, ?, ?)", row)
        return keys

    def set_plan(self, slots: Sequence[Slot], facts: dict[str, Any]) -> None:
        with self._db:
            self._db.execute("DELETE FROM plan")
            self._db.executemany("INSERT INTO plan VALUES (?, ?, ?, ?)", slots)
            self._write_facts(facts)

    def set_facts(self, facts: dict[str, Any]) -> None:
        with self._db:
            self._write_facts(facts)

    def _write_facts(self, facts: dict[str, Any]) -> None:
        rows = [(name, json.dumps(value)) for name, value in facts.items()]
        self._db.executemany("INSERT OR REPLACE INTO facts VALUES (?, ?)", rows)

    def add(self, finished: Iterable[tuple[Slot, Record]]) -> None:
        with self._db:
            for slot, record in finished:
                result = record.result
                self.allow_for(result.objective)
                texts = record.fields(), dict(record.environment), result.trace
                row = *slot, result.status, *(json.dumps(text, default=str) for text in texts)
                self._db.execute("INSERT OR REPLACE INTO runs VALUES (?, ?, ?, ?, ?, ?, ?, ?)", row)
                self._forget_schedules(slot.run)
                points = {f"{slot.run}:{n}": p.schedule for n, p in enumerate(result.front)}
                for key, schedule in {slot.run: result.schedule, **points}.items():
                    entries = schedule and _pack(json.dumps(list(map(all_fields, schedule))))
                    self._db.execute("INSERT INTO schedules VALUES (?, ?)", (key, entries))

    def forget(self, runs: Iterable[str]) -> None:
        with self._db:
            for run in runs:
                self._db.execute("DELETE FROM runs WHERE key = ?", [run])
                self._forget_schedules(run)

    def _forget_schedules(self, run: str) -> None:
        query = "DELETE FROM schedules WHERE run = ? OR run BETWEEN ? AND ?"
        self._db.execute(query, (run, f"{run}:", f"{run};"))

    def statuses(self) -> dict[str, str]:
        return dict(self._db.execute("SELECT key, status FROM runs"))

    def errors(self) -> dict[str, str | None]:
        """The reason of each run that ended in an error."""
        rows = self._db.execute("SELECT key, fields FROM runs WHERE status = 'error'")
        return {key: json.loads(fields)["reason"] for key, fields in rows}

    def facts(self) -> dict[str, Any]:
        texts = dict(self._db.execute("SELECT * FROM facts"))
        for old, new in self._renamed_fingerprints().items():
            texts = {name: text.replace(old, new) for name, text in texts.items()}
        return {name: json.loads(text) for name, text in texts.items()}

    def _renamed_fingerprints(self) -> dict[str, str]:
        """Known values follow their instance, unless they were filed under a shared fingerprint."""
        rows = self._db.execute("SELECT key, fingerprint, facts FROM instances").fetchall()
        pairs = {(stored, self._fingerprint(key, stored, facts)) for key, stored, facts in rows}
        sharing = Counter(old for old, _ in pairs)
        return {old: new for old, new in pairs if old != new and sharing[old] == 1}

    def _fingerprint(self, key: str, stored: str, facts: str) -> str:
        """An older release's may be shared by two instances, but only if they have dummies."""
        if key not in self._fingerprints:
            is_sound = "fingerprint_version" in json.loads(facts) or (
                b'"dummy"' not in self._document(key)
            )
            self._fingerprints[key] = stored if is_sound else fingerprint(self.instance(key))
        return self._fingerprints[key]

    def plan(self) -> list[Slot]:
        return [Slot(*row) for row in self._db.execute("SELECT * FROM plan ORDER BY rowid")]

    def count_unfinished(self) -> int:
        query = "SELECT COUNT(DISTINCT run) FROM plan WHERE run NOT IN (SELECT key FROM runs)"
        return int(self._db.execute(query).fetchone()[0])

    def runs(self, everything: bool = False) -> list[StoredRun]:
        """The last command's runs in its order, then imported ones, then any older if asked."""
        query = "SELECT key, instance, method, part, fields, environment, trace FROM runs"
        rows = {row[0]: row for row in self._db.execute(f"{query} ORDER BY rowid").fetchall()}
        plan = self.plan()
        planned = {slot.run for slot in plan}
        slots = [slot for slot in plan if slot.run in rows]
        others = (Slot(*row[:4]) for key, row in rows.items() if key not in planned)
        slots += [slot for slot in others if everything or slot.part == IMPORTED]
        texts = (rows[slot.run][4:] for slot in slots)
        return [
            StoredRun(slot, _with_objective(json.loads(fields)), environment, json.loads(trace))
            for slot, (fields, environment, trace) in zip(slots, texts, strict=True)
        ]

    def is_of_fronts(self) -> bool:
        """Whether the last command asked for fronts. A report is of those, or of the other runs."""
        return bool(self.facts().get("fronts"))

    def instance_facts(self) -> dict[str, dict[str, Any]]:
        rows = self._db.execute("SELECT key, name, fingerprint, facts FROM instances").fetchall()
        return {
            key: {"instance": name, "fingerprint": self._fingerprint(key, stored, facts)}
            | json.loads(facts)
            for key, name, stored, facts in rows
        }

    def instance(self, key: str) -> Instance:
        return parse_instance(self._document(key), key, ReadOptions("json"), FILE_NAME)

    def _document(self, key: str) -> bytes:
        (blob,) = self._db.execute("SELECT document FROM instances WHERE key = ?", [key]).fetchone()
        return zlib.decompress(blob)

    def schedule(self, run: str, point: int | None = None) -> Schedule | None:
        key = run if point is None else f"{run}:{point}"
        row = self._db.execute("SELECT entries FROM schedules WHERE run = ?", [key]).fetchone()
        try:
            return Schedule(json.loads(zlib.decompress(row[0]))) if row and row[0] else None
        except (zlib.error, ValueError, TypeError):
            return None
