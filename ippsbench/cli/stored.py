"""The command `schedule`."""

import json
import sys
from argparse import Namespace
from typing import Any

from ippsbench.cli.status import NEGATIVE, SUCCESS
from ippsbench.errors import InputError, listed, located, unknown
from ippsbench.formats.schedules.writing import (
    require_schedule_extension,
    schedule_document,
    write_schedule,
)
from ippsbench.problem.objectives import is_front, names_in
from ippsbench.records.store import open_store
from ippsbench.reporting.analysis.loading import folder_runs
from ippsbench.reporting.writers.gantt_file import require_gantt_extension, save_gantt


def schedule(options: Namespace) -> int:
    for path in options.save:
        require_schedule_extension(path)
    if options.gantt:
        require_gantt_extension(options.gantt)
    with open_store(options.folder) as store:
        runs = folder_runs(options.folder, options.all)
        with located(options.folder):
            run = _chosen(runs, options)
            point = _point(run, options.point)
        instance, found = store.instance(run.instance_key), store.schedule(run.run, point)
    if found is None:
        print(f"that run has no schedule; its status is {run.status}", file=sys.stderr)
        return NEGATIVE
    details = {"method": run.method, "seed": int(run.seed), "status": run.status}
    for path in options.save:
        write_schedule(instance, found, path, details)
    if options.gantt:
        title = f"{instance.name} by {run.method}"
        save_gantt(instance, found, options.gantt, title, names_in(run.objective)[0])
    if not options.save and not options.gantt:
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
