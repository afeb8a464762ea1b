"""Every command and flag."""

import argparse
from importlib import metadata
from pathlib import Path
from typing import Any, NoReturn

from ippsbench.cli.arguments import amount, assignment, column, count, names, objectives, whole
from ippsbench.errors import InputError
from ippsbench.formats.options import CHOICES
from ippsbench.formats.parsing import FORMATS, WRITTEN_FORMATS
from ippsbench.formats.tables.book.sheets import SIDE_ONLY
from ippsbench.formats.tables.planner.vocabulary import ROLES
from ippsbench.formats.tables.plant.gathering import KINDS
from ippsbench.problem.generate import Recipe
from ippsbench.problem.objectives import OBJECTIVES

_INSTANCE = (
    "a file, FILE:NAME for one of several in it, or the name of a bundled or fetched instance"
)


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see '{self.prog} --help')")

    def add(self, name: str, help: str, **options: Any) -> None:
        if options.get("default") not in (None, []):
            help += " (default: %(default)s)"
        self.add_argument(name, help=help, **options)

    def switch(self, name: str, help: str) -> None:
        self.add_argument(name, help=help, action="store_true")

    def repeated(self, name: str, help: str, **options: Any) -> None:
        self.add(name, f"{help}; may be repeated", action="append", default=[], **options)


def build_parser() -> Parser:
    description = "Exact methods against heuristics for integrated process planning and scheduling."
    # Abbreviations are off because a later flag would break the scripts that used one.
    parser = Parser(prog="ippsbench", description=description, allow_abbrev=False)
    parser.add_argument("--version", action="version", version=metadata.version("ippsbench"))
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, handler, define, summary in (
        ("run-all", "studies:run_all", _run_all, "rerun the paper's study"),
        ("solve", "solving:solve", _solve, "solve one instance"),
        ("replan", "replanning:replan", _replan, "keep what has started, and plan the rest again"),
        ("draw", "solving:draw", _draw, "draw a schedule file, or save it in another form"),
        ("new", "instances:new", _new, "write a small workbook to fill in with your own shop"),
        ("front", "fronts:front", _front, "find the trade-offs between two or three objectives"),
        ("bound", "bounding:bound", _bound, "find a lower bound that others can check"),
        ("check", "solving:check", _check, "check a schedule, or a bound's certificate"),
        ("run", "studies:run", _run, "run methods on instances, or an experiment file"),
        (
            "tune",
            "tuning:tune",
            _tune,
            "tune a method's parameters, and test them on other instances",
        ),
        ("schedule", "stored:schedule", _schedule, "print or save the schedule of a stored run"),
        ("report", "results:report", _report, "rebuild a report from its store"),
        ("compare", "results:compare", _compare, "find regressions between two runs"),
        ("import", "results:import_", _import, "check and rank schedules computed elsewhere"),
        ("list", "instances:list_", _list, "list instances, suites and methods"),
        ("info", "instances:info", _info, "show an instance's size, flexibility and bounds"),
        ("convert", "instances:convert", _convert, "write an instance in another format"),
        ("generate", "instances:generate", _generate, "make a random instance"),
        ("fetch", "instances:fetch", _fetch, "download benchmark suites"),
    ):
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        command.set_defaults(handler=handler)
        define(command)
    return parser


def _reading(p: Parser) -> None:
    p.add(
        "--format",
        f"the format, where content leaves it open: {', '.join(FORMATS)}",
        choices=FORMATS,
        metavar="NAME",
    )
    p.add("--encoding", "the text encoding, such as cp1250", metavar="NAME")
    p.add("--decimal-mark", "the decimal mark in times", choices=[".", ","], metavar="MARK")
    p.add("--sheet", "the sheet of a workbook", metavar="NAME")
    p.repeated(
        "--column",
        f"the header of a column: {', '.join((*ROLES, *SIDE_ONLY))} or ignore",
        type=column,
        metavar="ROLE=HEADER",
    )
    for name, help in (
        ("order", "what orders a job's steps"),
        ("repeats", "what a step's name means when it comes again"),
        ("blank_plan", "which plan a blank cell means"),
        ("hidden", "what to do with hidden rows and columns"),
        ("dates", "how to read a date such as 03/04/2027"),
        ("unit", "the unit of times that name none"),
    ):
        p.add(f"--{name.replace('_', '-')}", help, choices=CHOICES[name])
    p.repeated("--not-eligible", "a time that means 'not eligible', or none", metavar="VALUE")
    p.add("--machine-separator", "what parts machines in one cell, or none", metavar="TEXT")
    for kind in KINDS:
        p.add(f"--{kind}", f"a table of {kind} to add to the instance", type=Path, metavar="FILE")
    p.add("--begin", "the date of time 0, such as 2027-01-04T06:00", metavar="DATE")
    p.add("--mapping", "a TOML file that says what the file holds", type=Path, metavar="FILE")
    p.add("--vehicles", "limit the fleet that makes the trips to N", type=count, metavar="N")


def _objective(p: Parser) -> None:
    help = f"what to minimise: {', '.join(OBJECTIVES)} (default: the suite's, or makespan)"
    p.add("--objective", help, choices=OBJECTIVES, metavar="NAME")


def _objectives(p: Parser, **options: Any) -> None:
    help = f"the two or three objectives of a front, from {', '.join(OBJECTIVES)}"
    p.add("--objectives", help, type=objectives, metavar="A,B[,C]", **options)


def _one_run(p: Parser) -> None:
    p.add("--time-limit", "seconds a run (default: 10)", type=amount, metavar="S")
    p.add("--evaluations", "a search's budget of evaluated schedules", type=count, metavar="N")
    p.add("--memory-limit", "megabytes a run", type=amount, metavar="MB")
    p.repeated("--param", "a method's parameter", type=assignment, metavar="KEY=VALUE")


def _figures(p: Parser) -> None:
    p.add("--figures", "how many instances to draw", type=whole, default=6, metavar="N")


def _references(p: Parser) -> None:
    p.repeated("--bounds", "a table of known bounds", type=Path, metavar="CSV")
    p.repeated("--published", "a table of published values", type=Path, metavar="CSV")
    _figures(p)
    _reading(p)


def _study(p: Parser) -> None:
    p.add("--threads", "threads a run (default: 1)", type=count, metavar="N")
    p.add("--jobs", "runs at once (default: as many as the cores hold)", type=count, metavar="N")
    p.add("--scheduler", "run on this Dask scheduler", metavar="ADDRESS")
    p.switch("--fresh", "redo runs that are already stored")
    p.switch("--retry-failed", "redo stored runs that ended in error or invalid")
    _references(p)


def _run_all(p: Parser) -> None:
    p.add("targets", "suites, folders or files to add", nargs="*", metavar="TARGET")
    p.add("--out", "where the report goes", type=Path, default="reports", metavar="DIR")
    p.add("--seeds", "seeds for each heuristic", type=count, default=10, metavar="N")
    p.add("--time-limit", "seconds for each MIP run", type=amount, default=5.0, metavar="S")
    p.add("--methods", "methods to add", type=names, default=[], metavar="A,B")
    _study(p)


def _run(p: Parser) -> None:
    p.add("targets", "instances, folders, suites or an experiment", nargs="+", metavar="TARGET")
    p.add("--methods", "names, or FILE.py[:FUNCTION]", type=names, metavar="A,B")
    _objectives(p)
    _many_runs(p)


def _many_runs(p: Parser) -> None:
    p.add("--out", "where the store and report go", type=Path, required=True, metavar="DIR")
    p.add("--seeds", "run seeds 0 to N - 1 (default: 1)", type=count, metavar="N")
    _objective(p)
    _one_run(p)
    _study(p)


def _tune(p: Parser) -> None:
    p.add("targets", "instances, folders or suites to train on", nargs="+", metavar="TARGET")
    p.add("--method", "a name, or FILE.py[:FUNCTION]", required=True, metavar="M")
    p.repeated("--held-out", "what to test on (default: every third instance)", metavar="TARGET")
    p.add("--trials", "settings to try beside the default", type=count, default=24, metavar="N")
    p.add("--seed", "the seed of the search for settings", type=whole, default=0, metavar="K")
    _many_runs(p)


def _one_instance(p: Parser) -> None:
    p.add("instance", _INSTANCE, metavar="INSTANCE")
    p.add("--method", "a name, or FILE.py[:FUNCTION]", default="hybrid", metavar="M")
    p.add("--threads", "threads (default: the cores, up to 8)", type=count, metavar="N")
    p.add("--seed", "the random seed", type=whole, default=0, metavar="K")
    _one_run(p)
    p.add("--start", "a schedule to start from", type=Path, metavar="FILE")
    p.switch("--json", "print the result as JSON")


def _outputs(p: Parser) -> None:
    p.repeated("--save", "write the schedule as .json, .csv or .xlsx", type=Path, metavar="FILE")
    p.repeated(
        "--gantt", "draw the schedule as .png, .svg, .pdf or .html", type=Path, metavar="FILE"
    )


def _solve(p: Parser) -> None:
    _one_instance(p)
    _objective(p)
    help = "then minimise this too, without making the first objective worse"
    p.add("--then", help, choices=OBJECTIVES, metavar="NAME")
    _outputs(p)
    _reading(p)


def _replan(p: Parser) -> None:
    _solve(p)
    p.add("schedule", "the earlier schedule", type=Path, metavar="SCHEDULE")
    p.add("--now", "a time or a date; what started before it is kept", required=True, metavar="T")


def _draw(p: Parser) -> None:
    p.add("instance", _INSTANCE, metavar="INSTANCE")
    p.add("schedule", "JSON, CSV, xlsx or .ippssol", type=Path, metavar="SCHEDULE")
    _objective(p)
    _outputs(p)
    _reading(p)


def _new(p: Parser) -> None:
    p.add("output", "an .xlsx file, or a folder for CSV files", type=Path, metavar="FILE")
    p.add("--begin", "when the plan begins (default: 2027-01-04T06:00)", metavar="DATE")
    p.add("--dates", "how to read a date such as 03/04/2027", choices=CHOICES["dates"])


def _front(p: Parser) -> None:
    _objectives(p, required=True)
    _one_instance(p)
    help = "write each point's schedule: plan.csv gives plan-1.csv and so on; also .json or .xlsx"
    p.repeated("--save", help, type=Path, metavar="FILE")
    p.repeated("--draw", "draw the front as .png, .svg or .pdf", type=Path, metavar="FILE")
    _reading(p)


def _bound(p: Parser) -> None:
    p.add("instance", _INSTANCE, metavar="INSTANCE")
    _objective(p)
    p.add("--time-limit", "seconds for the search (default: 10)", type=amount, metavar="S")
    p.repeated("--save", "write the certificate as .json", type=Path, metavar="FILE")
    p.switch("--json", "print the result as JSON")
    _reading(p)


def _schedule(p: Parser) -> None:
    p.add("folder", "the output folder of a run", type=Path, metavar="DIR")
    p.add("--instance", "the run's instance, as results.csv names it", metavar="NAME")
    p.add("--method", "the run's method, likewise", metavar="M")
    p.add("--seed", "the run's seed", type=whole, metavar="K")
    p.add("--part", "the run's part, in the paper's study", metavar="NAME")
    p.add("--objective", "the run's objective, or a front's joined by commas", metavar="NAME")
    p.add("--point", "which point of a front, from 1", type=count, metavar="N")
    p.switch("--all", "include the runs of earlier commands")
    _outputs(p)


def _check(p: Parser) -> None:
    p.add("instance", _INSTANCE, metavar="INSTANCE")
    p.add(
        "schedule",
        "JSON, CSV, xlsx or .ippssol, the JSON of a front, or a certificate",
        type=Path,
        metavar="SCHEDULE",
    )
    _reading(p)


def _report(p: Parser) -> None:
    p.add("folder", "the output folder of a run", type=Path, metavar="DIR")
    p.switch("--recheck", "check every stored schedule again")
    p.switch("--all", "include the runs of earlier commands")
    _references(p)


def _compare(p: Parser) -> None:
    p.add("base", "the folder to compare against", type=Path, metavar="BASE_DIR")
    p.add("new", "the folder to judge", type=Path, metavar="NEW_DIR")
    p.add("--threshold", "the slowdown allowed", type=amount, default=50.0, metavar="PERCENT")
    p.switch("--no-timings", "do not judge timings even on one machine")


def _import(p: Parser) -> None:
    p.add("schedules", "schedule files or folders", nargs="+", type=Path, metavar="SCHEDULES")
    p.add("--name", "what to call the method", required=True)
    p.add("--out", "the folder to add them to", type=Path, required=True, metavar="DIR")
    p.repeated("--instances", "what they solve (default: DIR's instances)", metavar="TARGET")
    _objective(p)
    _references(p)


def _list(p: Parser) -> None:
    p.add("name", "a suite or a method, to see its instances or parameters", nargs="?")


def _info(p: Parser) -> None:
    p.add("instance", _INSTANCE, metavar="INSTANCE")
    p.switch("--json", "print JSON")
    _objective(p)
    p.repeated("--draw", "draw a job's graph as .png, .svg or .pdf", type=Path, metavar="FILE")
    help = "write how the file was understood, to correct it and pass it with --mapping"
    p.add("--save-mapping", help, type=Path, metavar="FILE")
    p.add("--job", "the job to draw (default: the first)", metavar="NAME")
    _reading(p)


def _convert(p: Parser) -> None:
    p.add("instance", _INSTANCE, metavar="INSTANCE")
    p.add("output", "the file to write", type=Path, metavar="OUTPUT")
    p.add("--to", "the format to write (default: by extension)", choices=WRITTEN_FORMATS)
    p.switch("--drop-names", "allow a format that numbers jobs, operations and machines")
    _reading(p)


def _generate(p: Parser) -> None:
    for name, kind, help in (
        ("jobs", count, "jobs"),
        ("machines", count, "machines"),
        ("operations", count, "operations a job, counting every branch"),
        ("routing", float, "from 0, one machine an operation, to 1, all of them"),
        ("sequence", float, "from 0 to 1, how often operations are left unordered"),
        ("process", float, "from 0 to 1, how often a job splits into OR branches"),
        ("max-time", count, "times run from 1 to this"),
        ("release", float, "from 0 to 1, the latest release as a share of a machine's mean load"),
        ("due", float, "a job is due this many times its work after its release; 0 for never"),
        ("max-weight", count, "weights run from 1 to this"),
        ("setups", float, "the longest set-up, as a share of the longest time"),
        ("families", count, "the families that set-ups depend on"),
        ("transport", float, "the longest trip, as a share of the longest time"),
        ("downtime", float, "from 0 to 0.9, the share of time that a machine is down"),
        ("max-rate", count, "machines' rates run from 1 to this"),
        ("workers", whole, "the number of workers, of whom every operation needs one"),
        ("skills", float, "from 0 to 1, the share of the workers who can run a machine"),
        ("vehicles", count, "the size of the fleet that makes the trips; it needs --transport"),
    ):
        p.add(f"--{name}", help, type=kind, default=getattr(Recipe, name.replace("-", "_")))
    p.switch("--shifts", "take times as minutes, with two shifts from Monday to Friday")
    p.switch("--assembly", "let a job's unordered operations run at once")
    p.add("--seed", "the random seed", type=whole, default=0, metavar="K")
    p.add(
        "--out", "the file to write (default: JSON on standard output)", type=Path, metavar="FILE"
    )
    p.add("--to", "the format to write (default: by extension)", choices=WRITTEN_FORMATS)


def _fetch(p: Parser) -> None:
    p.add("suites", "names from 'ippsbench list', or all", nargs="+", metavar="SUITE")
    help = "a mirror's address or a local folder (default: $IPPSBENCH_MIRROR, then GitHub)"
    p.add("--from", help, dest="source", metavar="SOURCE")
