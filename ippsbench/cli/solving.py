"""The commands `solve`, `check` and `draw`."""

import json
import sys
from argparse import Namespace

from ippsbench.catalog.best_known import known_bounds
from ippsbench.catalog.resolve import default_objective, find_instance
from ippsbench.cli.arguments import read_options
from ippsbench.cli.bounding import check_certificate
from ippsbench.cli.fronts import check_front
from ippsbench.cli.interactive import exit_status, instance_for, run_request_of, solver_at_terminal
from ippsbench.cli.outputs import after_writing, require_extensions, schedule_writes
from ippsbench.cli.progress import gap_text
from ippsbench.cli.status import NEGATIVE, SUCCESS
from ippsbench.cli.terminal import effort_and_notes, moment_text, print_table, span_text
from ippsbench.errors import InputError, located
from ippsbench.formats.certificates import read_certificate
from ippsbench.formats.native import version_needed
from ippsbench.formats.schedules.fronts import read_front
from ippsbench.formats.schedules.reading import read_schedule
from ippsbench.formats.schedules.stated import DATE_COLUMNS, MOMENTS
from ippsbench.formats.schedules.writing import schedule_rows
from ippsbench.formats.text.files import note_input
from ippsbench.harness.run.stated import judge
from ippsbench.planning.in_turn import Turn, require_second, solve_in_turn
from ippsbench.problem.fingerprint import fingerprint
from ippsbench.problem.instance import Instance, in_finer_ticks
from ippsbench.problem.objectives import MAKESPAN, Delivery, Objective, deliveries, evaluate
from ippsbench.problem.units import to_user
from ippsbench.records.knowledge import problem_key, standing
from ippsbench.records.result import Result
from ippsbench.reporting.document import one_line

MOST_PRINTED = 200


def solve(options: Namespace) -> int:
    require_extensions(options)
    request = run_request_of(options, options.objective, [*options.save, *options.gantt])
    require_second(request.instance, request.objective, options.then)
    turn = Turn(request.instance, request.objective, request.budget.seconds, request.start)
    result = solve_in_turn(solver_at_terminal(request), turn, options.then)
    return publish_result(result, options, request.objective)


def publish_result(result: Result, options: Namespace, objective: str) -> int:
    """Write the files, print the result, and return the exit status."""
    writes = []
    if result.schedule is not None and (options.save or options.gantt):
        details = result.to_dict()
        writes = schedule_writes(options, result.instance, result.schedule, details, objective)
    with after_writing(writes):
        _print_result(result, options.json)
    return exit_status(result, bool(options.save or options.gantt))


def _print_result(result: Result, as_json: bool) -> None:
    remarks = _against_records(result.instance, result.objective, result.value)
    if as_json:
        print(json.dumps(result.to_dict(), default=str))
        for remark in filter(None, [result.reason, *remarks]):
            print(one_line(remark), file=sys.stderr)
    else:
        _print_summary(result, remarks)


def _against_records(instance: Instance, objective: str, value: float | None) -> list[str]:
    if value is None:
        return []
    recorded = standing(known_bounds({problem_key(fingerprint(instance), objective)}), found=value)
    if recorded.beaten:
        bound = f"{recorded.beaten[0].lower_bound} of {recorded.beaten[0].source}"
        return [f"BELOW THE RECORDED LOWER BOUND {bound}: one of the two is wrong"]
    if not recorded.best or (best := recorded.best.best_known) is None:
        return []
    record = "; a new record, unless that value is out of date" if value < best else ""
    deviation = f", deviation {100 * (value / best - 1):.2f}%" if best else ""
    named = "" if objective == MAKESPAN else f" {objective}"
    return [f"best known{named} {best} ({recorded.best.source}){deviation}{record}"]


def _print_summary(result: Result, remarks: list[str]) -> None:
    instance, schedule = result.instance, result.schedule
    facts: dict[str, object] = {
        "instance": instance.name,
        "method": result.method,
        "status": result.status,
        "reason": result.reason,
        "objective": None if result.objective == MAKESPAN else result.objective,
        result.objective: result.value,
        "lower bound": result.lower_bound,
    }
    if result.value is not None and result.lower_bound is not None:
        facts["gap"] = gap_text(result.value, result.lower_bound)
    if instance.begin:
        facts |= {"unit": instance.unit, "begins": moment_text(instance, 0)}
        facts["ends"] = None if result.makespan is None else moment_text(instance, result.makespan)
    facts |= effort_and_notes(result)
    rows = [(name, value) for name, value in facts.items() if value is not None]
    print_table(rows + [("records", remark) for remark in remarks])
    if schedule is None:
        return
    print()
    print_table(evaluate(instance, schedule).items(), ["objective", "value"])
    if delivered := deliveries(instance, schedule):
        _print_lateness(delivered, instance)
    entries = schedule_rows(instance, schedule)
    print()
    if len(entries) > MOST_PRINTED:
        print(f"{len(entries)} operations are scheduled; --save or --json gives them all.")
    else:
        for entry in entries:
            for key in (key for key in MOMENTS if entry.get(key) is not None):
                entry[key] = moment_text(instance, entry[key])
        keys = (key for entry in entries for key in entry if key not in DATE_COLUMNS)
        columns = list(dict.fromkeys(keys))
        cells = ([entry.get(key) for key in columns] for entry in entries)
        print_table((["" if cell is None else cell for cell in row] for row in cells), columns)


def _print_lateness(delivered: list[Delivery], instance: Instance) -> None:
    print()
    if len(delivered) > MOST_PRINTED:
        print(f"The {MOST_PRINTED} latest of {len(delivered)} jobs; --json gives them all.")
        delivered = sorted(delivered, key=lambda delivery: -delivery.lateness)[:MOST_PRINTED]
    times = ([to_user(t, instance.decimals) for t in (d.end, d.due, d.lateness)] for d in delivered)
    rows = (
        [own.job, moment_text(instance, end), moment_text(instance, due), span_text(instance, by)]
        for own, (end, due, by) in zip(delivered, times, strict=True)
    )
    print_table(rows, ["job", "end", "due", "lateness"])


def check(options: Namespace) -> int:
    instance = find_instance(options.instance, read_options(options))
    if (points := read_front(options.schedule, instance)) is not None:
        with located(options.schedule):
            return check_front(instance, points)
    if (certificate := read_certificate(options.schedule, instance)) is not None:
        with located(options.schedule):
            return check_certificate(instance, certificate)
    stated = read_schedule(options.schedule, instance, read_options(options))
    with located(options.schedule):
        values, violations = judge(instance, stated)
    if not violations:
        objective = default_objective(options.instance)
        remarks = _against_records(instance, objective, values[objective])
        makespan = values.pop(MAKESPAN)
        remarks += [f"it ends on {moment_text(instance, makespan)}"] * bool(instance.begin)
        print("; ".join([f"valid: makespan {span_text(instance, makespan)}", *remarks]))
        if version_needed(instance) > 1 or set(stated.values) - {MAKESPAN}:
            print_table(values.items())
        return SUCCESS
    print(f"invalid: {len(violations)} violation{'s' * (len(violations) > 1)}")
    for violation in violations:
        print(f"- {violation}")
    return NEGATIVE


def draw(options: Namespace) -> int:
    require_extensions(options)
    if not (outputs := [*options.save, *options.gantt]):
        raise InputError("name the file to write with --gantt or --save")
    note_input(options.schedule)
    instance = instance_for(options, outputs)
    objective = Objective(instance, options.objective or default_objective(options.instance))
    stated = read_schedule(options.schedule, instance, read_options(options))
    with located(options.schedule):
        if violations := judge(instance, stated)[1]:
            print(f"invalid: {one_line(str(violations[0]))}; 'check' lists every violation")
            return NEGATIVE
    instance = in_finer_ticks(instance, stated.decimals())
    schedule = stated.in_ticks(instance.decimals)
    with after_writing(schedule_writes(options, instance, schedule, {}, objective.name)):
        return SUCCESS
