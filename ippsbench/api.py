"""The functions of the public interface. Each imports what it needs when it is called."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ippsbench.methods.interface import Method, Rows, Task
    from ippsbench.problem.instance import Instance
    from ippsbench.problem.schedule import Schedule
    from ippsbench.records.result import Result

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
    objective: str = "makespan",
) -> Result:
    """Run a method in this process. The result's schedule has passed the checker."""
    from ippsbench.harness.run.execute import execute, require_valid_start
    from ippsbench.methods.interface import Budget
    from ippsbench.methods.parameters import build_parameters
    from ippsbench.methods.registry import as_method, find_method
    from ippsbench.problem.objectives import Goal

    budget = Budget(time_limit, threads, evaluations)
    found = find_method(method) if isinstance(method, str) else as_method(method)
    settings = build_parameters(found, parameters or {})
    require_valid_start(instance, start)
    Goal(instance, objective)
    found.get_ready(settings, instance.rules, objective)
    name = method if isinstance(method, str) else getattr(found.run, "__name__", "custom")
    score = execute(instance, found, settings, budget, seed, start, objective=objective)
    return score.result(instance, name, seed)


def plot_gantt(instance: Instance, schedule: Schedule, path: FilePath) -> None:
    """Draw a schedule as PNG, SVG, PDF or interactive HTML, by the file's extension."""
    from ippsbench.reporting.writers.gantt_file import save_gantt

    save_gantt(instance, schedule, Path(path), instance.name)


def plot_job(instance: Instance, job: str, path: FilePath) -> None:
    """Draw a job's precedence graph as PNG, SVG or PDF, by the file's extension."""
    from ippsbench.reporting.figures.precedence import draw_jobs

    draw_jobs(instance, [job], Path(path))
