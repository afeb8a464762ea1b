"""The command `schedule`."""

import json
import sys
from argparse import Namespace
from typing import Any

from ippsbench.cli.outputs import after_writing, require_extensions, schedule_writes
from ippsbench.cli.status import NEGATIVE, SUCCESS
from ippsbench.errors import InputError, listed, located, unknown
from ippsbench.formats.schedules.writing import schedule_document
from ippsbench.problem.objectives import is_front, names_in
from ippsbench.records.store import open_store
from ippsbench.reporting.analysis.loading import store_runs


def schedule(options: Namespace) -> int:
    require_extensions(options)
    with open_store(options.folder) as store:
        with located(options.folder):
            run = _chosen(store_runs(store, options.all), options)
            point = _point(run, options.point)
        instance, found = store.instance(run.instance_key), store.schedule(run.run, point)
    if found is None:
        print(f"that run has no schedule; its status is {run.status}", file=sys.stderr)
        return NEGATIVE
    details = {"method": run.method, "seed": int(run.seed), "status": run.status}
    writes = schedule_writes(options, instance, found, details, names_in(run.objective)[0])
    with after_writing(writes):
        if not writes:
            print(json.dumps(schedule_document(instance, found, details)))
    return SUCCESS


def _chosen(runs: Any, options: Namespace) -> Any:
    columns = ("instance", "method", "seed", "part", "objective")
    for column in columns:
        if (wanted := getattr(options, column)) is not None:
            fits = runs[column] == wanted
            if column == "instance":
                # A report adds the objective to the name of an instance that was run for several.
                fits |= runs[column] == wanted + " (" + runs["objective"] + ")"
            if not fits.any():
                raise unknown(column, wanted, map(str, runs[column].unique()))
            runs = runs[fits]
    for column in ("objective", *columns):
        if len(present := runs[column].unique().tolist()) > 1:
            raise InputError(f"several runs fit; choose with --{column} from {listed(present)}")
    return next(runs.itertuples())


def _point(run: Any, number: int | None) -> int | None:
    if not is_front(run.objective):
        if number:
            raise InputError("--point is for a run on a front")
        return None
    count = len(run.front)
    if count and not 1 <= (number or (count == 1)) <= count:
        raise InputError(f"that run is a front; choose with --point from 1 to {count}")
    return (number or 1) - 1
