"""Brings schedules that were computed elsewhere into a store, checked."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from ippsbench.bounds import simple_bounds
from ippsbench.catalog.resolve import Target
from ippsbench.errors import InputError, located
from ippsbench.formats.options import ReadOptions
from ippsbench.formats.schedules.reading import read_schedule
from ippsbench.formats.text.decoding import decode
from ippsbench.formats.text.files import read_bytes
from ippsbench.formats.text.json_values import parse_json
from ippsbench.harness.run.referee import Score
from ippsbench.harness.run.stated import judge
from ippsbench.problem.objectives import MAKESPAN, Objective
from ippsbench.records.record import IMPORTED, Record
from ippsbench.records.store import Slot, Store, digest


def schedule_files(paths: Sequence[Path]) -> list[Path]:
    files = []
    for path in paths:
        inside = sorted(path.iterdir()) if path.is_dir() else [path]
        files += [p for p in inside if p == path or (p.is_file() and not p.name.startswith("."))]
    if not files:
        raise InputError(f"{paths[0]}: the folder holds no schedules")
    return files


def import_schedules(
    store: Store,
    targets: Sequence[Target],
    files: Sequence[Path],
    label: str,
    options: ReadOptions,
) -> list[Record]:
    """Several files for one instance count as its seeds; with none it counts as unsolved."""
    instances = {target.instance.name: target.instance for target in targets}
    by_instance: dict[str, list[Path]] = {name: [] for name in instances}
    for file in files:
        by_instance[_instance_for(file, list(by_instance))].append(file)
    records = [
        record
        for target in targets
        for record in _records(target, by_instance[target.instance.name], label, options)
    ]
    keys = dict(zip(instances, store.add_instances(instances.values()), strict=True))
    finished = []
    for record in records:
        key, objective = keys[record.result.instance.name], record.result.objective
        run = digest(key, label, record.result.seed, *[objective] * (objective != MAKESPAN))
        finished.append((Slot(run, key, label, IMPORTED), record))
    store.add(finished)
    return records


def _records(
    target: Target, files: Sequence[Path], label: str, options: ReadOptions
) -> Iterator[Record]:
    instance, objective = target.instance, Objective(*target)
    bound = max(simple_bounds(instance.graph, objective).values())
    for seed, file in enumerate(files or [None]):
        score = Score(objective, simple_bound=bound, reason="no schedule was given")
        if file is not None:
            stated = read_schedule(file, instance, options)
            score.notes, score.reason = {"file": file.name}, None
            if violations := judge(instance, stated)[1]:
                score.verdict, score.reason = "invalid", f"{file.name}: {violations[0]}"
            else:
                with located(file):
                    score.best = stated.in_ticks(instance.decimals)
        yield Record(score.result(instance, label, seed), label, budget=None)


def _instance_for(file: Path, names: list[str]) -> str:
    """The instance that the file names inside, or in its own name, or whose number it ends with."""
    if len(names) == 1:
        return names[0]
    with suppress(InputError, TypeError, KeyError):
        if (inside := parse_json(decode(read_bytes(file), None, file))["instance"]) in names:
            return str(inside)
    stem = file.stem.lower()
    matches = [n for n in names if re.search(rf"(?<![^\W_]){re.escape(n.lower())}(?![^\W_])", stem)]
    if matches:
        return max(matches, key=len)
    numbered = [
        name for name in names if _number(stem) is not None and _number(name) == _number(stem)
    ]
    if len(numbered) != 1:
        raise InputError(
            f"{file}: cannot tell which instance it is for; put that in the file's name"
        )
    return numbered[0]


def _number(name: str) -> int | None:
    numbers = re.findall("[0-9]{1,9}", name)
    return int(numbers[0]) if len(numbers) == 1 else None
