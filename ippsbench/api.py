"""The functions of the public interface. Each imports what it needs when it is called."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

    from ippsbench.methods.interface import Method, Rows, Task
    from ippsbench.problem.instance import Instance
    from ippsbench.problem.schedule import Schedule
    from ippsbench.records.result import Result

    AnyMethod = str | PathLike[str] | Method | Callable[[Task], Rows | None]

FilePath = str | PathLike[str]


def load(
    source: FilePath,
    *,
    format: str | None = None,
    encoding: str | None = None,
    decimal_mark: str | None = None,
    sheet: str | None = None,
    setups: FilePath | None = None,
    transport: FilePath | None = None,
    downtime: FilePath | None = None,
    rates: FilePath | None = None,
    columns: Mapping[str, str | Sequence[str]] | None = None,
    order: str | None = None,
    repeats: str | None = None,
    blank_plan: str | None = None,
    hidden: str | None = None,
    not_eligible: str | float | Sequence[str | float] = (),
    machine_separator: str | None = None,
) -> Instance:
    """Read an instance from a file, or by the name of a bundled or fetched one.

    The keywords are the command line's flags. `columns` maps roles, or "ignore", to headers.
    """
    from ippsbench.catalog.resolve import find_instance
    from ippsbench.formats.options import ReadOptions

    named = {"setups": setups, "transport": transport, "downtime": downtime, "rates": rates}
    tables = tuple((kind, Path(path)) for kind, path in named.items() if path is not None)
    options = ReadOptions(
        format,
        encoding,
        decimal_mark,
        sheet,
        tables,
        columns=tuple(
            (role, name) for role, own in (columns or {}).items() for name in _texts(own)
        ),
        order=order,
        repeats=repeats,
        blank_plan=blank_plan,
        hidden=hidden,
        not_eligible=_texts(not_eligible),
        machine_separator=machine_separator,
    )
    return find_instance(str(source), options)


def _texts(values: str | float | Sequence[str | float]) -> tuple[str, ...]:
    return tuple(map(str, [values] if isinstance(values, str | int | float) else values))


def save(instance: Instance, path: FilePath, *, format: str | None = None) -> None:
    """Write an instance. A format that would lose something is refused."""
    from ippsbench.formats.writing import write_instance

    write_instance(instance, Path(path), format)


def load_schedule(instance: Instance, path: FilePath) -> Schedule:
    """Read a schedule from JSON, CSV, xlsx or `.ippssol`, without checking it."""
    from ippsbench.errors import located
    from ippsbench.formats.schedules.reading import read_schedule

    stated = read_schedule(Path(path), instance)
    with located(path):
        return stated.in_ticks(instance.decimals)


def save_schedule(instance: Instance, schedule: Schedule, path: FilePath) -> None:
    """Write a schedule as JSON, CSV or xlsx, by the file's extension."""
    from ippsbench.formats.schedules.writing import write_schedule

    write_schedule(instance, schedule, Path(path))


def solve(
    instance: Instance,
    method: str | Method | Callable[[Task], Rows | None] = "hybrid",
    *,
    time_limit: float = 10.0,
    threads: int = 1,
    evaluations: int | None = None,
    seed: int = 0,
    parameters: Mapping[str, object] | None = None,
    start: Schedule | None = None,
    objective: str | Sequence[str] = "makespan",
) -> Result:
    """Run a method in this process. The result's schedule has passed the checker.

    With two or three objectives the result has a `front`.
    """
    from ippsbench.harness.run.execute import execute, require_valid_start
    from ippsbench.methods.interface import Budget
    from ippsbench.methods.parameters import build_parameters
    from ippsbench.methods.registry import as_method, find_method, name_of
    from ippsbench.problem.objectives import aim_named, goals_of

    budget = Budget(time_limit, threads, evaluations)
    found = find_method(method) if isinstance(method, str) else as_method(method)
    settings = build_parameters(found, parameters or {})
    require_valid_start(instance, start)
    goals_of(instance, objective := aim_named(objective))
    found.get_ready(settings, instance.rules, objective)
    name = method if isinstance(method, str) else name_of(found)
    score = execute(instance, found, settings, budget, seed, start, objective=objective)
    return score.result(instance, name, seed)


def run(
    targets: FilePath | Instance | Sequence[FilePath | Instance],
    methods: AnyMethod | Sequence[AnyMethod] | Mapping[str, AnyMethod] = (),
    *,
    out: FilePath | None = None,
    seeds: int | Sequence[int] | None = None,
    time_limit: float | Sequence[float] | None = None,
    threads: int | Sequence[int] | None = None,
    evaluations: int | Sequence[int] | None = None,
    memory_limit: float | None = None,
    parameters: Mapping[str, object] | None = None,
    objective: str | Sequence[str] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    fresh: bool = False,
    retry_failed: bool = False,
) -> pd.DataFrame:
    """Run a study in worker processes, as the command `run` does, and return a row per run.

    `methods` may map labels to methods. With `out`, runs are kept and resumed, and reported there.
    """
    from ippsbench.harness.studies.study import Execution
    from ippsbench.session import request_of, run_study

    terms = {"seeds": seeds, "time_limit": time_limit, "threads": threads}
    terms |= {"evaluations": evaluations, "memory_limit": memory_limit}
    request = request_of(targets, methods, parameters or {}, objective, terms)
    return run_study(request, Execution(jobs, scheduler, fresh, retry_failed), out)


def read_results(
    folder: FilePath, *, schedules: bool = False, everything: bool = False
) -> pd.DataFrame:
    """A row per run, with the columns of `results.csv`.

    `schedules` adds the column `schedule`, and `everything` adds the runs of earlier commands.
    """
    from ippsbench.session import read_study

    return read_study(folder, schedules, everything)


def plot_gantt(instance: Instance, schedule: Schedule, path: FilePath) -> None:
    """Draw a schedule as PNG, SVG, PDF or interactive HTML, by the file's extension."""
    from ippsbench.reporting.writers.gantt_file import save_gantt

    save_gantt(instance, schedule, Path(path), instance.name)


def plot_job(instance: Instance, job: str, path: FilePath) -> None:
    """Draw a job's precedence graph as PNG, SVG or PDF, by the file's extension."""
    from ippsbench.reporting.figures.precedence import draw_jobs

    draw_jobs(instance, [job], Path(path))
