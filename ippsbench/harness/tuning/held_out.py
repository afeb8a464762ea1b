"""The instances that tuning never sees, and the experiment that tests its result on them."""

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import tomli_w

from ippsbench.catalog.resolve import Target, find_instance
from ippsbench.errors import InputError, quoted
from ippsbench.formats.options import ReadOptions
from ippsbench.formats.text.files import write_file
from ippsbench.formats.writing import write_instance
from ippsbench.harness.studies.experiment import Terms
from ippsbench.methods.spec import MethodSpec
from ippsbench.problem.fingerprint import fingerprint
from ippsbench.problem.instance import Instance
from ippsbench.problem.objectives import MAKESPAN
from ippsbench.records.ownership import sealed

FILE_NAME, HELD_OUT_FOLDER = "tuned.toml", "held-out"
DEFAULT, TUNED = "default", "tuned"


def split(given: Sequence[Target], held_out: Sequence[Target]) -> tuple[list[Target], list[Target]]:
    """With none named, every third is held out, starting with the second."""
    training = list(given)
    if not held_out:
        if len(given) < 2:
            raise InputError("tuning needs an instance to test on; give more, or use --held-out")
        held_out = given[1::3]
        del training[1::3]
    seen = {_content(instance): instance.name for instance, _ in training}
    for instance, _ in held_out:
        if twin := seen.get(_content(instance)):
            raise InputError(
                f"the held-out {quoted(instance.name)} has the content of the training instance "
                f"{quoted(twin)}; keep the two sets apart"
            )
    if len({objective for _, objective in (*training, *held_out)}) > 1:
        raise InputError("these suites have different objectives; choose one with --objective")
    return training, list(held_out)


def _content(instance: Instance) -> str:
    """The fingerprint, whatever the order in which a job lists its operations."""
    jobs = []
    for job in instance.jobs:
        operations = [replace(op, after=job.predecessors[op.name]) for op in job.operations]
        operations.sort(key=lambda op: (sorted(op.options.values()), op.name))
        jobs.append(replace(job, operations=operations))
    return fingerprint(replace(instance, jobs=jobs))


def write_experiment(
    folder: Path,
    method: MethodSpec,
    settings: Mapping[str, Any],
    targets: Sequence[Target],
    terms: Terms,
) -> Path:
    name = method.name
    if method.files:
        path = os.path.relpath(os.path.realpath(method.files[0].path), folder.resolve())
        name = f"{path}:{method.name}"
    objective = targets[0].objective
    document: dict[str, Any] = {
        "version": 1 if objective == MAKESPAN else 2,
        "title": f"{method.label}, tuned against default on held-out instances",
        **({} if objective == MAKESPAN else {"objective": objective}),
        "instances": [
            _reference(instance, folder, n) for n, (instance, _) in enumerate(targets, 1)
        ],
        "seeds": len(terms.seeds or [0]),
    }
    document |= {
        key: values[0]
        for key in ("time_limit", "threads", "evaluations")
        if (values := getattr(terms, key))
    }
    document |= {"memory_limit": terms.memory_limit} if terms.memory_limit else {}
    fixed = {key: "none" if value is None else value for key, value in method.given.items()}
    document["methods"] = [
        {"name": name, "label": label, "parameters": {**fixed, **own}}
        for label, own in ((DEFAULT, {}), (TUNED, settings))
    ]
    write_file(folder / FILE_NAME, sealed(tomli_w.dumps(document)))
    return folder / FILE_NAME


def _reference(instance: Instance, folder: Path, number: int) -> str:
    """Its name where that finds it, and otherwise a copy, which needs no flags to be read."""
    with suppress(InputError):
        if (
            not (folder / instance.name).exists()
            and find_instance(instance.name, ReadOptions(), folder) == instance
        ):
            return instance.name
    # Beside a store, the copy is not taken for an instance of a folder that holds the output.
    write_instance(instance, folder / (path := f"{HELD_OUT_FOLDER}/instances/{number}.json"), None)
    return path
