"""Turns what a user names into instances."""

import os
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ippsbench.catalog.bundled import bundled_instance, bundled_names
from ippsbench.catalog.suites import PAPER, Member, Suite, member_named, suites, suites_named
from ippsbench.errors import InputError, unknown, warn
from ippsbench.formats.draft import Reading
from ippsbench.formats.options import ReadOptions
from ippsbench.formats.reading import is_never_instance, read_instance, read_instances
from ippsbench.formats.tables.book.folder import is_book
from ippsbench.formats.tables.plant.companions import files_beside, load, with_files
from ippsbench.problem.instance import Instance
from ippsbench.problem.objectives import MAKESPAN
from ippsbench.records.store import FILE_NAME as STORE_NAME

TRAINING_FOLDER = "training"
"""Where `tune` keeps its first store, inside its output."""


def find_instance(name: str, options: ReadOptions, base: Path = Path()) -> Instance:
    path = base / name
    if os.path.exists(path) and not path.is_dir():
        return read_instance(path, options)
    for colon in re.finditer(":", name):
        if os.path.isfile(file := base / name[: colon.start()]):
            return read_instance(file, options, name[colon.end() :])
    if name in bundled_names():
        return _with_tables(bundled_instance(name), options)
    if found := member_named(name):
        return _fetched_instance(*found, options)
    if os.path.isdir(path) and (is_book(path) or options.mapping):
        return read_instance(path, options)
    if os.path.isdir(path):
        raise InputError(
            f"{path}: this is a folder, not an instance; as one it would hold routings.csv"
        )
    if path.suffix or os.sep in name:
        raise InputError(f"{path}: no such file")
    if re.fullmatch("prob[456]-1", name):
        raise InputError(f"the paper prints no data for {name}; give a file of that name instead")
    members = (member.name for suite in suites().values() for member in suite.members)
    raise unknown("instance or file", name, [*bundled_names(), *suites(), *members])


def _fetched_instance(suite: Suite, member: Member, options: ReadOptions) -> Instance:
    if not suite.path(member.pin).is_file():
        raise _not_fetched([(member.name, suite.name)])
    if suite.format != "transport":
        return _with_tables(suite.read(member), options)
    # A file's return times are read only along with a fleet.
    return _with_tables(suite.read(member, options.vehicles), options._replace(vehicles=None))


def _with_tables(instance: Instance, options: ReadOptions) -> Instance:
    files = [load(*pair) for pair in options.tables]
    return with_files(Reading(instance), files, options, instance.name)


def default_objective(name: str, base: Path = Path()) -> str:
    """The objective that the suite of a named instance states; otherwise the makespan."""
    found = None if os.path.isfile(base / name) else member_named(name)
    return found[0].objective if found else MAKESPAN


def paper_instances() -> list[Instance]:
    return [bundled_instance(name) for name in bundled_names()]


class Target(NamedTuple):
    instance: Instance
    objective: str = MAKESPAN
    """What is minimised unless the user names another."""


def find_targets(
    targets: Iterable[tuple[Path, str | Instance]], options: ReadOptions
) -> list[Target]:
    """The instances of files, folders, suites and names, each once and under a name of its own.

    Each target comes with the folder that its path starts from.
    """
    targets = list(targets)
    _require_fetched([(base, target) for base, target in targets if isinstance(target, str)])
    found: list[tuple[str, Target]] = []
    for number, (base, target) in enumerate(targets, start=1):
        if isinstance(target, Instance):
            found.append((f"{number}/{target.name}", Target(target)))
        elif _is_path(base, target):
            is_many = os.path.isdir(base / target) and not is_book(base / target)
            files = instance_files(base / target) if is_many else [base / target]
            found += [(str(f), Target(i)) for f in files for i in read_instances(f, options)]
        elif target == PAPER:
            found += [(PAPER, Target(_with_tables(i, options))) for i in paper_instances()]
        elif named := suites_named(target):
            members = ((s, _fetched_instance(s, m, options)) for s in named for m in s.members)
            found += [(s.name, Target(instance, s.objective)) for s, instance in members]
        else:
            instance = find_instance(target, options, base)
            found.append((str(base / target), Target(instance, default_objective(target, base))))
    return _named_apart(found)


def _is_path(base: Path, target: str) -> bool:
    # The output of `run kim --out kim` must not hide the suite when the run is resumed.
    stores = (base / target / inner / STORE_NAME for inner in ("", TRAINING_FOLDER))
    is_output = any(map(os.path.exists, stores)) or _holds_only_findings(base / target)
    return os.path.exists(base / target) and not (is_output and _is_known_name(target))


def _holds_only_findings(folder: Path) -> bool:
    """As an output does in a repository, where its store is not kept."""
    return os.path.isfile(folder / "results.csv") and all(
        is_never_instance(path.name) for path in folder.rglob("*") if path.is_file()
    )


def _require_fetched(targets: list[tuple[Path, str]]) -> None:
    """One error names everything that is missing, so that one command mends it."""
    missing = []
    for target in (target for base, target in targets if not _is_path(base, target)):
        if any(len(suite.fetched()) < len(suite.members) for suite in suites_named(target)):
            missing.append((target, target))
        elif (found := member_named(target)) and not found[0].path(found[1].pin).is_file():
            missing.append((target, found[0].name))
    if missing:
        raise _not_fetched(missing)


def _not_fetched(missing: list[tuple[str, str]]) -> InputError:
    """Each name that is missing comes with the suite to fetch for it."""
    names, wanted = (dict.fromkeys(column) for column in zip(*missing, strict=True))
    verb = "is" if len(names) == 1 else "are"
    return InputError(
        f"{', '.join(names)} {verb} not fetched yet; run 'ippsbench fetch {' '.join(wanted)}'"
    )


def _is_known_name(name: str) -> bool:
    return name in (PAPER, *bundled_names()) or bool(suites_named(name) or member_named(name))


def instance_files(folder: Path) -> list[Path]:
    files: list[Path] = []
    skipped: list[Path] = []
    outputs = [store.parent for store in folder.glob(f"*/**/{STORE_NAME}")]
    for path in sorted(folder.rglob("*")):
        parts = path.relative_to(folder).parts
        is_output = any(path.is_relative_to(output) for output in outputs)
        if path.is_file() and not is_output and not any(p.startswith((".", "~$")) for p in parts):
            is_other = is_never_instance(path.name) or path.stem.lower() == STORE_NAME
            (skipped if is_other else files).append(path)
    companions = {other for path in files for _, other in files_beside(path)}
    files = [path for path in files if path not in companions]
    if skipped:
        names = ", ".join(path.name for path in skipped[:5]) + (", ..." if skipped[5:] else "")
        warn(folder, f"skipping {names}")
    if not files:
        raise InputError(f"{folder}: the folder holds no instance files")
    return files


def _named_apart(found: list[tuple[str, Target]]) -> list[Target]:
    """Where names collide, say more of where each came from."""
    by_name: dict[str, list[tuple[str, Target]]] = {}
    for origin, target in found:
        namesakes = by_name.setdefault(target.instance.name, [])
        if all(target.instance != other.instance for _, other in namesakes):
            namesakes.append((origin, target))
    targets = []
    for name, namesakes in by_name.items():
        paths = [Path(origin) for origin, _ in namesakes]
        spellings = (
            [name] * len(paths),
            [f"{path.parent.name}/{name}".lstrip("/") for path in paths],
            [path.as_posix() for path in paths],
        )
        names = next((s for s in spellings if max(Counter(s).values()) == 1), spellings[-1])
        for new, (_, (instance, objective)) in zip(names, namesakes, strict=True):
            targets.append(
                Target(instance if new == name else replace(instance, name=new), objective)
            )
    return targets
