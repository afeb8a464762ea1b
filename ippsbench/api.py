"""The functions of the public interface. Each imports what it needs when it is called."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from datetime import datetime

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
    vehicles: int | None = None,
    begin: datetime | str | None = None,
    unit: str | None = None,
    dates: str | None = None,
    mapping: FilePath | None = None,
) -> Instance:
    """Read an instance from a file, or by the name of a bundled or fetched one.

    The format is recognised from the file's content, so most files need no keyword. Where the
    reader has to assume something, it gives a Python warning, and the keywords settle such doubts.
    They match the flags of the command line, which docs/formats.md explains with examples.

    Args:
        source: The path of a file or of a folder of CSV files, "FILE:NAME" for one of several
            instances in a file, or a name such as "prob1-1".
        format: The file's format, such as "fjs" or "flowshop", if its content fits several.
        encoding: The encoding of a text file, such as "cp1250".
        decimal_mark: "." or ",", whichever marks the decimals in times.
        sheet: The name of the sheet to read in a workbook.
        setups: The path of a table of set-up times to add to the instance.
        transport: The path of a table of transport times to add.
        downtime: The path of a table of the periods in which machines cannot work.
        rates: The path of a table of what a unit of time costs on each machine.
        columns: The header of each column that is not recognised, by its role, as in
            {"job": "Ding"}. The role "ignore" leaves out one column, or a list of them.
        order: What orders a job's operations: "rows" as they are listed, "numbers" as they are
            numbered, or "free" for any order.
        repeats: What it means when an operation's name comes again later in its job: "options"
            for another machine that can do it, or "visits" for a further operation.
        blank_plan: What a blank cell in the plan column means: "every" plan, or the plan "above".
        hidden: Whether to "read" or "skip" the hidden rows and columns of a workbook.
        not_eligible: A value, or several, written in place of a time to say that the machine
            cannot do the operation, such as 9999. With "none", every such number is a time.
        machine_separator: The text between several machines in one cell, such as "/". With
            "none", a cell always names one machine.
        vehicles: The size of the fleet that makes the trips, for an instance with transport.
        begin: The date and time of time 0, such as "2027-01-04T06:00". Dates and shifts need it.
        unit: The unit of the times that name none: "seconds", "minutes" or "hours".
        dates: How to read a date such as 03/04/2027: "day-first" or "month-first".
        mapping: The path of a TOML file that says what each sheet and column holds, as the command
            `info --save-mapping` writes it.

    Returns:
        The instance.

    Raises:
        InputError: If there is no such file or name, if the instance is not fetched yet, or if the
            content is malformed or ambiguous.

    Example:
        >>> import ippsbench as ib
        >>> shop = ib.load("prob1-1")
        >>> len(shop.jobs), len(shop.machines)
        (5, 5)
    """
    from ippsbench.catalog.resolve import find_instance
    from ippsbench.formats.dating import as_date
    from ippsbench.formats.mapping import with_mapping_file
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
        vehicles=vehicles,
        begin=as_date(begin, dates, "begin"),
        unit=unit,
        dates=dates,
    )
    stated = None if mapping is None else Path(mapping)
    return find_instance(str(source), with_mapping_file(options, stated))


def _texts(values: str | float | Sequence[str | float]) -> tuple[str, ...]:
    return tuple(map(str, [values] if isinstance(values, str | int | float) else values))


def save(instance: Instance, path: FilePath, *, format: str | None = None) -> None:
    """Write an instance to a file, unless the format would lose part of the problem.

    JSON can hold every instance. The formats of the public benchmarks have no names, so they are
    refused for an instance whose jobs, operations or machines are named by anything but numbers.

    Args:
        instance: The instance to write.
        path: The file to write. The extension .json, .csv, .xlsx, .fjs, .jsp or .ipps chooses the
            format.
        format: The format, whatever the extension: "json", "csv", "xlsx", "fjs", "jobshop",
            "ipps", "assembly", "scheduleopt" or "workers".

    Raises:
        InputError: If the format is unknown or cannot hold the instance, or if the file cannot be
            written.

    Example:
        >>> import ippsbench as ib
        >>> ib.save(ib.load("prob1-1"), "copy.json")
        >>> len(ib.load("copy.json").jobs)
        5
    """
    from ippsbench.formats.writing import write_instance

    write_instance(instance, Path(path), format)


def load_schedule(instance: Instance, path: FilePath) -> Schedule:
    """Read a schedule from a file. Use `check` to learn whether it is valid.

    Args:
        instance: The instance that the schedule is for.
        path: A JSON file as `solve --json` prints it, an .ippssol file, or a CSV or xlsx table
            with the columns job, operation, machine, start and end, and where the shop has them
            worker, vehicle and departure. Its times are in your unit, or are dates.

    Returns:
        The schedule, with its times in the instance's ticks (see `Entry`).

    Raises:
        InputError: If the file cannot be read as a schedule, or if a time has more decimal places
            than the instance has.

    Example:
        >>> import ippsbench as ib
        >>> shop = ib.load("prob1-1")
        >>> ib.save_schedule(shop, ib.solve(shop, "greedy").schedule, "plan.csv")
        >>> ib.check(shop, ib.load_schedule(shop, "plan.csv"))
        []
    """
    from ippsbench.errors import located
    from ippsbench.formats.schedules.reading import read_schedule

    stated = read_schedule(Path(path), instance)
    with located(path):
        return stated.in_ticks(instance.decimals)


def save_schedule(instance: Instance, schedule: Schedule, path: FilePath) -> None:
    """Write a schedule to a file, with a row for each operation and times in your unit.

    Args:
        instance: The instance that the schedule is for.
        schedule: The schedule to write.
        path: The file to write. The extension .json, .csv or .xlsx chooses the format. A
            workbook also gets a list for each machine and worker, the jobs' ends and the loads.

    Raises:
        InputError: If the extension is none of these, if the file cannot be written, or if a table
            cannot hold one of the names, such as two that differ only in a space at the end.

    Example:
        >>> import ippsbench as ib
        >>> shop = ib.load("prob1-1")
        >>> schedule = ib.solve(shop, "greedy").schedule
        >>> ib.save_schedule(shop, schedule, "plan.json")
        >>> ib.load_schedule(shop, "plan.json").makespan == schedule.makespan
        True
    """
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
    then: str | None = None,
) -> Result:
    """Solve one instance with one method, and check the schedule that it finds.

    The method runs in your process, so nothing can kill it if it overruns its time or memory; use
    `run` for that. Ctrl-C returns the best schedule so far, with the status "interrupted". The
    first use of a search compiles it, and that time does not count against the limit.

    Args:
        instance: The instance to solve, from `load` or built as an `Instance`.
        method: The name of an installed method, such as "cpsat" or "ipplega", or your own
            function of a `Task`, or a `Method`. The command `ippsbench list` shows the names.
        time_limit: The seconds of wall time that the method may use. Unlike on the command line,
            the default stays at 10 when `evaluations` is given.
        threads: The number of threads that the method may use.
        evaluations: The number of candidate schedules that a search may evaluate, or None for no
            such limit. The search stops at whichever limit it reaches first.
        seed: The seed of the method's random choices.
        parameters: The method's own settings by name, as in {"population": 100}. The command
            `ippsbench list METHOD` shows them.
        start: A valid schedule to start from. The result is never worse than it.
        objective: What to minimise: "makespan", "flow-time", "tardiness", "tardy-jobs",
            "max-tardiness", "workload", "max-workload" or "cost". A list of two or three asks
            for the trade-offs between them, which the result holds in `front`.
        then: A second objective, which "hybrid" minimises without making the first worse. It gets
            the last quarter of the time, or all that is left once the first is proven optimal.

    Returns:
        A `Result`. If the method fails, or finds no schedule in time, nothing is raised: the
        result's `status` and `reason` say what happened.

    Raises:
        InputError: If the method, a parameter or the objective is unknown, if a limit or a
            parameter is out of range, if `start` is not valid, or if the objective needs due
            dates that the instance lacks.

    Example:
        >>> import ippsbench as ib
        >>> result = ib.solve(ib.load("prob1-1"), "cpsat", time_limit=60)
        >>> result.status, result.makespan, result.lower_bound
        ('optimal', 14, 14)
    """
    from ippsbench.harness.run.execute import require_valid_start
    from ippsbench.harness.run.in_process import solver_in_process
    from ippsbench.methods.interface import Budget
    from ippsbench.planning.in_turn import Turn, require_second, solve_in_turn
    from ippsbench.problem.instance import require_instance
    from ippsbench.problem.objectives import joined_names, objectives_named

    require_instance(instance)
    budget = Budget(time_limit, threads, evaluations)
    solver, _ = solver_in_process(method, parameters or {}, budget, seed)
    require_valid_start(instance, start)
    objectives_named(instance, objective := joined_names(objective))
    require_second(instance, objective, then)
    return solve_in_turn(solver, Turn(instance, objective, budget.seconds, start), then)


def replan(
    instance: Instance,
    schedule: Schedule,
    now: float | datetime | str,
    method: str | Method | Callable[[Task], Rows | None] = "hybrid",
    *,
    time_limit: float = 10.0,
    threads: int = 1,
    evaluations: int | None = None,
    seed: int = 0,
    parameters: Mapping[str, object] | None = None,
    objective: str = "makespan",
    then: str | None = None,
) -> Result:
    """Keep what has started of an earlier schedule, and plan everything else from now on.

    An operation that started before `now` keeps its machine, worker and start. If it now meets
    downtime, it is done again, as is the rest of its job. The search starts from the earlier
    schedule, and leaves it as it is unless it finds a better one.

    Args:
        instance: The shop as it is now, with any new jobs and downtime, and without cancelled jobs.
        schedule: The earlier schedule, in the ticks of `instance`, as `load_schedule` gives it.
        now: A time in your unit or, if the instance has a `begin`, a date and time.
        method: As for `solve`. It is given the remaining work as an instance with downtime.
        time_limit: The seconds of wall time that the method may use.
        threads: The number of threads that the method may use.
        evaluations: The number of candidate schedules that a search may evaluate.
        seed: The seed of the method's random choices.
        parameters: The method's own settings by name.
        objective: What to minimise, as for `solve`.
        then: A second objective, as for `solve`.

    Returns:
        A `Result` with the whole schedule, and with what moved in `changes`. Its bound, and the
        status "optimal", hold among the schedules that keep what is kept.

    Raises:
        InputError: For the same causes as in `solve`, if the shop has vehicles, or if what has
            started breaks a rule of the instance.

    Example:
        >>> from dataclasses import replace
        >>> import ippsbench as ib
        >>> shop = ib.Instance("shop", [ib.Job(n, [ib.Operation("cut", {"saw": 3})]) for n in "AB"])
        >>> plan = ib.Schedule([("A", "cut", "saw", 0, 3), ("B", "cut", "saw", 3, 6)])
        >>> result = ib.replan(replace(shop, downtime={"saw": [(4, 9)]}), plan, 2, "cpsat")
        >>> result.makespan, [move["job"] for move in result.changes["moved"]]
        (12, ['B'])
    """
    from ippsbench.errors import InputError
    from ippsbench.harness.run.in_process import solver_in_process
    from ippsbench.methods.interface import Budget
    from ippsbench.planning.in_turn import Turn, require_second
    from ippsbench.planning.replanning import replan_with, time_of_now
    from ippsbench.problem.instance import require_instance
    from ippsbench.problem.objectives import joined_names, objectives_named
    from ippsbench.problem.schedule import Schedule

    require_instance(instance)
    if not isinstance(schedule, Schedule):
        raise InputError(f"expected a Schedule, not {type(schedule).__name__}; see load_schedule")
    budget = Budget(time_limit, threads, evaluations)
    solver, name = solver_in_process(method, parameters or {}, budget, seed)
    objectives_named(instance, objective := joined_names(objective))
    require_second(instance, objective, then)
    turn = Turn(instance, objective, budget.seconds, schedule)
    return replan_with(solver, turn, time_of_now(instance, now), then, name, seed)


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
    """Run every method on every instance with every seed, as the command `ippsbench run` does.

    The runs take place in worker processes, so a method that crashes or overruns spoils only its
    own run. A script needs no main guard, and a function that is defined in a notebook can be a
    method. Where a limit is a list, every combination of the limits is run.

    Args:
        targets: What to solve: an `Instance`, the name of an instance or a suite, the path of a
            file or a folder, or a list of these. One may be an experiment file, whose settings
            apply wherever the other arguments give none.
        methods: A method or a list of them, or a dict from the labels that you want in the report
            to methods. Each is a name, "FILE.py", "FILE.py:FUNCTION", a function or a `Method`.
        out: The folder for the stored runs and the report. Runs that it already holds are reused,
            so the same call resumes an interrupted study. With None, nothing is kept.
        seeds: The number of seeds, which count from 0, or a list of seeds. The default is 1.
        time_limit: The seconds for each run. The default is 10, or an hour if `evaluations` is
            given.
        threads: The threads for each run. The default is 1.
        evaluations: The number of candidate schedules that a search may evaluate in each run.
        memory_limit: The megabytes that each run may use.
        parameters: Settings by name. Each goes to every method that has that parameter.
        objective: What to minimise, as for `solve`. A list of two or three asks for fronts. The
            default is the suite's own objective, or else the makespan.
        jobs: How many runs go on at once. The default is as many as the cores can hold.
        scheduler: The address of a Dask scheduler, to run on a cluster instead of this machine.
        fresh: Whether to redo the runs that `out` already holds.
        retry_failed: Whether to redo the stored runs whose status is "error" or "invalid".

    Returns:
        A pandas DataFrame with a row for each run and the columns of results.csv, which
        docs/reports.md describes. A run that failed is a row too, with its status and reason.

    Raises:
        InputError: If a target, method, parameter or limit is not valid, if `out` cannot be
            used, or if it holds a file of your own that the report would replace.
        KeyboardInterrupt: After Ctrl-C. The runs that had finished stay in `out`.

    Example:
        >>> import ippsbench as ib
        >>> runs = ib.run(["prob1-1", "prob2-1"], "greedy", seeds=2, jobs=1)
        >>> runs.groupby("instance")["seed"].count().to_dict()
        {'prob1-1': 2, 'prob2-1': 2}
    """
    from ippsbench.formats.text.files import protecting_inputs
    from ippsbench.harness.studies.study import Execution
    from ippsbench.session import request_of, run_study

    terms = {"seeds": seeds, "time_limit": time_limit, "threads": threads}
    terms |= {"evaluations": evaluations, "memory_limit": memory_limit}
    with protecting_inputs():
        request = request_of(targets, methods, parameters or {}, objective, terms)
        return run_study(request, Execution(jobs, scheduler, fresh, retry_failed), out)


def read_results(
    folder: FilePath, *, schedules: bool = False, everything: bool = False
) -> pd.DataFrame:
    """Read the runs that a study left in its output folder, without solving anything.

    Args:
        folder: The folder that was given to `run` as `out`, or to a command as --out.
        schedules: Whether to add the column "schedule". It holds each run's `Schedule`, None if
            the run found none, or a list of schedules if the run was for a front.
        everything: Whether to include the runs of earlier studies in the same folder. Otherwise
            the rows are those of the latest study, and any imported ones.

    Returns:
        A pandas DataFrame with a row for each run and the columns of results.csv, as from `run`.

    Raises:
        InputError: If the folder holds no results, or if they cannot be read.

    Example:
        >>> import ippsbench as ib
        >>> _ = ib.run("prob1-1", "greedy", out="study")
        >>> runs = ib.read_results("study", schedules=True)
        >>> ib.check(ib.load("prob1-1"), runs.at[0, "schedule"])
        []
    """
    from ippsbench.session import read_study

    return read_study(folder, schedules, everything)


def plot_gantt(instance: Instance, schedule: Schedule, path: FilePath) -> None:
    """Draw a schedule as a Gantt chart, with a row for each machine and a bar for each operation.

    In a shop with workers or vehicles, there is a row for each of those as well.

    Args:
        instance: The instance that the schedule is for.
        schedule: The schedule to draw.
        path: The file to write. The extension .png, .svg or .pdf gives a picture, and .html gives
            a page that works offline, with zoom, search and each operation's details.

    Raises:
        InputError: If the extension is none of these.

    Example:
        >>> import ippsbench as ib
        >>> shop = ib.load("prob1-1")
        >>> ib.plot_gantt(shop, ib.solve(shop, "greedy").schedule, "plan.svg")
    """
    from ippsbench.reporting.writers.gantt_file import save_gantt

    save_gantt(instance, schedule, Path(path), instance.name)


def plot_job(instance: Instance, job: str, path: FilePath) -> None:
    """Draw one job as a graph, with an arrow from each operation to those that must follow it.

    Dashed arrows lead into alternative branches, of which only one is performed.

    Args:
        instance: The instance that has the job.
        job: The job's name.
        path: The file to write. The extension .png, .svg or .pdf chooses the format.

    Raises:
        InputError: If the instance has no such job, if the job is too large to draw, or if the
            extension is none of these.

    Example:
        >>> import ippsbench as ib
        >>> ib.plot_job(ib.load("prob1-1"), "5", "job.svg")
    """
    from ippsbench.reporting.figures.precedence import draw_jobs

    draw_jobs(instance, [job], Path(path))
