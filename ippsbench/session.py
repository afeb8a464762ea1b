"""Runs and reads studies for a script or a notebook, as `cli` does for a terminal."""

import os
import tempfile
from collections.abc import Iterable, Mapping
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ippsbench.errors import InputError, quoted
from ippsbench.harness.studies.experiment import read_terms
from ippsbench.harness.studies.request import StudyRequest
from ippsbench.harness.studies.study import Execution, carry_out
from ippsbench.methods.spec import MethodSpec
from ippsbench.problem.instance import Instance
from ippsbench.problem.objectives import is_front, joined_names
from ippsbench.records.ownership import output_folder
from ippsbench.records.store import Store, open_store
from ippsbench.reporting.analysis.loading import folder_runs, load
from ippsbench.reporting.writers.results_csv import results_table

_FIGURES = 6


def request_of(
    targets: Any,
    methods: Any,
    parameters: Mapping[str, object],
    objective: str | Iterable[str] | None,
    terms: Mapping[str, Any],
) -> StudyRequest:
    if not isinstance(parameters, Mapping) or not all(isinstance(key, str) for key in parameters):
        raise InputError(f"parameters takes a dict from names to values, not {quoted(parameters)}")
    labelled = (
        methods.items() if isinstance(methods, Mapping) else ((None, m) for m in _listed(methods))
    )
    plain = {key: _plain(value) for key, value in terms.items() if value is not None}
    return StudyRequest(
        [_target(target) for target in _listed(targets)],
        [
            MethodSpec.of(method, None if label is None else str(label))
            for label, method in labelled
        ],
        {
            key: value.item() if isinstance(value, np.generic) else value
            for key, value in parameters.items()
        },
        None if objective is None else joined_names(objective),
        read_terms(plain),
    )


def _listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def _plain(value: Any) -> Any:
    """NumPy's numbers, ranges and arrays, as an experiment file would give them."""
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [_plain(item) for item in value]
    return value.item() if isinstance(value, np.generic) else value


def _target(target: object) -> str | Instance:
    if not isinstance(target, str | os.PathLike | Instance):
        raise InputError(f"a target is a name, a path or an Instance, not {quoted(target)}")
    return target if isinstance(target, Instance) else str(os.fspath(target))


def _folder(path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"a folder is given by its path, not {quoted(path)}")
    return Path(path)


def run_study(request: StudyRequest, execution: Execution, given: object) -> pd.DataFrame:
    out, jobs = None if given is None else _folder(given), _plain(execution.jobs)
    if jobs is not None and (type(jobs) is not int or jobs < 1):
        raise InputError(f"jobs takes a whole number from 1, not {quoted(jobs)}")
    execution = replace(execution, jobs=jobs)
    requests, facts = request.plan()
    with (
        tempfile.TemporaryDirectory() if out is None else nullcontext(out) as folder,
        output_folder(Path(folder)),
        open_store(Path(folder), write=True) as store,
    ):
        if not carry_out(store, requests, facts | {"command": ""}, execution):
            raise KeyboardInterrupt(
                "" if out is None else "finished runs are kept; the same call resumes"
            )
        data = load(store)
        if out is not None:
            from ippsbench.reporting.build import write_report

            write_report(data, store, out, _FIGURES)
        return _frame(data.runs)


def read_study(given: object, schedules: bool, everything: bool) -> pd.DataFrame:
    runs = folder_runs(folder := _folder(given), everything)
    if not schedules:
        return _frame(runs)
    with open_store(folder) as store:
        found = np.fromiter(
            (_schedules(store, run) for run in runs.itertuples()), object, len(runs)
        )
    return _frame(runs).assign(schedule=found)


def _frame(runs: pd.DataFrame) -> pd.DataFrame:
    table = results_table(runs).drop(columns="format_version")
    reasons = [text if isinstance(text, str) and text else None for text in table["reason"]]
    return table.assign(reason=pd.Series(reasons, index=table.index, dtype=object))


def _schedules(store: Store, run: Any) -> object:
    if is_front(run.objective):
        return [store.schedule(run.run, point) for point in range(len(run.front))]
    return store.schedule(run.run)
