"""Writes an instance in any format that can hold it."""

import warnings
from collections.abc import Callable
from pathlib import Path

from ippsbench.errors import InputError, InputWarning, located, quoted, unknown, warn
from ippsbench.formats.benchmarks.ipps_output import format_ipps
from ippsbench.formats.benchmarks.scheduleopt import format_scheduleopt
from ippsbench.formats.benchmarks.workers import format_workers
from ippsbench.formats.native import format_native, version_needed
from ippsbench.formats.numbering import Numbering
from ippsbench.formats.options import ReadOptions
from ippsbench.formats.parsing import WRITTEN_FORMATS, parse_instance
from ippsbench.formats.tables.planner.machine_lists import NO_SEPARATOR, machine_lists
from ippsbench.formats.tables.planner.workers import worker_lists
from ippsbench.formats.tables.planner.writing import table_rows
from ippsbench.formats.tables.plant.companions import files_beside
from ippsbench.formats.tables.plant.gathering import plant_sheets
from ippsbench.formats.tables.workbooks.writing import format_workbook
from ippsbench.formats.text.csv_output import format_csv
from ippsbench.formats.text.files import write_file
from ippsbench.problem.features import Features, features
from ippsbench.problem.fingerprint import fingerprint
from ippsbench.problem.graph import TRUNK
from ippsbench.problem.instance import Instance

_EXTENSIONS = {".json": "json", ".fjs": "fjs", ".jsp": "jobshop", ".ipps": "ipps"}
_EXTENSIONS |= {".csv": "csv", ".xlsx": "xlsx"}
_WITH_NAMES = ("json", "csv", "xlsx")


def write_instance(
    instance: Instance, path: Path, kind: str | None = None, drop_names: bool = False
) -> None:
    with located(path):
        if kind is None:
            kind = _EXTENSIONS.get(path.suffix.lower())
            kind = "workers" if kind == "fjs" and "workers" in instance.rules else kind
        if kind is None:
            raise InputError(
                f"its extension names no format; choose from {', '.join(WRITTEN_FORMATS)}"
            )
        if kind not in WRITTEN_FORMATS:
            raise unknown("format", kind, WRITTEN_FORMATS)
        if lost := _what_would_be_lost(instance, features(instance), kind):
            raise InputError(f"the {kind} format cannot hold {lost}; json holds everything")
        numbered = {f"W{number + 1}" for number in range(len(instance.workers))}
        words = sorted(name for name in _names(instance) - numbered if not name.isdecimal())
        if words and kind not in _WITH_NAMES and not drop_names:
            raise InputError(
                f"the {kind} format cannot hold names such as {quoted(words[0])}; "
                "pass --drop-names to number them"
            )
        for _, other in files_beside(path):
            raise InputError(f"{other.name} lies beside it and would be read as part of it")
        content = _WRITERS[kind](instance)
        data = content.encode() if isinstance(content, str) else content
        if kind != "json":
            _require_same_when_read(instance, data, kind)
    write_file(path, data)
    if "return_transport" in instance.unread and not instance.return_transport:
        warn(path, "the return times of vehicles are left out; --vehicles N keeps them")


def _names(instance: Instance) -> set[str]:
    operations = [op for job in instance.jobs for op in job.operations if not op.dummy]
    names = {job.name for job in instance.jobs} | {op.shown_name for op in operations}
    names |= {worker for op in operations for crew in op.workers.values() for worker in crew}
    return names | {machine for op in operations for machine in op.options}


def _what_would_be_lost(instance: Instance, has: Features, kind: str) -> str | None:
    graph = instance.graph
    if instance.workers and kind not in (*_WITH_NAMES, "workers"):
        return "workers"
    if kind != "json" and ("breaks" in instance.rules or instance.begin):
        return "breaks" if "breaks" in instance.rules else "the date at which the plan begins"
    if kind not in _WITH_NAMES and version_needed(instance, apart_from="workers") > 1:
        return "dates, weights, families, set-ups, transport, downtime or rates"
    if kind == "csv" and (sheets := plant_sheets(instance)):
        return f"{' or '.join(sheets)} in one file, as xlsx can"
    if has.or_choices and kind in ("fjs", "workers", "jobshop", "assembly", "scheduleopt"):
        return "OR branches"
    if has.unordered_jobs and kind != "json":
        if kind in ("fjs", "workers", "jobshop"):
            return "operations in free order"
        if has.assembly != (kind in ("assembly", "scheduleopt")):
            return (
                f"jobs whose unordered operations {'may' if has.assembly else 'must not'} overlap"
            )
    if kind == "jobshop":
        if any(len(options) > 1 for options in graph.options):
            return "a choice of machines"
        if any(len(nodes) != has.machines for nodes in Numbering(instance, 0).job_operations()):
            return "jobs with more or fewer operations than there are machines"
    if kind in ("csv", "xlsx"):
        is_nested = any(choice.parent != TRUNK for choice in graph.choices)
        if is_nested or len({choice.job for choice in graph.choices}) < has.or_choices:
            return "several or nested OR choices in a job"
    return None


def _require_same_when_read(instance: Instance, data: bytes, kind: str) -> None:
    try:
        with warnings.catch_warnings(action="ignore"):
            options = ReadOptions(kind, decimal_mark=".", machine_separator=NO_SEPARATOR)
            copy = parse_instance(data, instance.name, options, "")
    except InputError:
        copy = None
    if copy is None or fingerprint(copy) != fingerprint(instance):
        raise InputError(f"the {kind} format cannot hold the structure of these jobs; use json")
    if kind in _WITH_NAMES and _names(copy) != _names(instance):
        name = min(_names(instance) - _names(copy), default="")
        raise InputError(f"the {kind} format cannot hold the name {quoted(name)}; use json")
    if kind in ("csv", "xlsx") and (
        lists := machine_lists(instance.machines) or worker_lists(instance.workers)
    ):
        noun = "machine" if min(lists) in instance.machines else "worker"
        message = (
            f"the {noun} {quoted(min(lists))} looks like a list; "
            f"read the file with --machine-separator {NO_SEPARATOR}"
        )
        warnings.warn(message, InputWarning, stacklevel=1)
    if len(copy.machines) < len(instance.machines):
        warnings.warn("machines that no operation uses are left out", InputWarning, stacklevel=1)
    if len(copy.workers) < len(instance.workers):
        warnings.warn("workers that no operation uses are left out", InputWarning, stacklevel=1)


def _format_fjs(instance: Instance) -> str:
    numbering = Numbering(instance, first_machine=int(instance.machines[0] != "0"))
    flexibility = features(instance).options_per_operation
    lines = [f"{len(instance.jobs)} {len(instance.machines)} {flexibility:.2f}"]
    for nodes in numbering.job_operations():
        lines.append(f"{len(nodes)}  {'  '.join(map(numbering.options_text, nodes))}")
    return "\n".join(lines) + "\n"


def _format_jobshop(instance: Instance) -> str:
    numbering = Numbering(instance, first_machine=0)
    lines = [f"{len(instance.jobs)} {len(instance.machines)}"]
    lines += ["  ".join(map(numbering.pairs_text, nodes)) for nodes in numbering.job_operations()]
    return "\n".join(lines) + "\n"


def _format_assembly(instance: Instance) -> str:
    numbering = Numbering(instance, first_machine=0)
    arcs = [" ".join(map(str, arc)) for arc in numbering.arcs()]
    header = f"{len(numbering.nodes)} {len(arcs)} {len(instance.machines)}"
    return "\n".join([header, *arcs, *map(numbering.options_text, numbering.nodes)]) + "\n"


_WRITERS: dict[str, Callable[[Instance], str | bytes]] = {
    "json": format_native,
    "fjs": _format_fjs,
    "jobshop": _format_jobshop,
    "assembly": _format_assembly,
    "scheduleopt": format_scheduleopt,
    "ipps": format_ipps,
    "workers": format_workers,
    "csv": lambda instance: format_csv(table_rows(instance)),
    "xlsx": lambda instance: format_workbook(
        {"operations": table_rows(instance), **plant_sheets(instance)}
    ),
}
