"""The commands `solve` and `check`."""

import json
import sys
from argparse import Namespace
from contextlib import closing

from ippsbench.catalog.best_known import known_bounds
from ippsbench.catalog.resolve import find_instance
from ippsbench.cli.arguments import read_options, require_distinct
from ippsbench.cli.status import INTERRUPTED, NEGATIVE, SUCCESS
from ippsbench.cli.terminal import print_table
from ippsbench.errors import located
from ippsbench.formats.schedule_output import (
    require_schedule_extension,
    schedule_rows,
    write_schedule,
)
from ippsbench.formats.schedules import read_schedule
from ippsbench.harness.run.execute import require_valid_start
from ippsbench.harness.run.order import Order
from ippsbench.harness.run.stated import judge
from ippsbench.harness.studies.experiment import make_budget
from ippsbench.harness.studies.study import COMPILING, cancellation
from ippsbench.harness.workers.supervisor import Supervisor
from ippsbench.methods.spec import MethodSpec
from ippsbench.problem.fingerprint import fingerprint
from ippsbench.problem.instance import Instance
from ippsbench.processes import available_cores
from ippsbench.records.knowledge import standing
from ippsbench.records.result import FAILED, Result
from ippsbench.reporting.document import one_line
from ippsbench.reporting.figures.canvas import require_figure_extension
from ippsbench.reporting.figures.gantt import draw_gantt

_MOST_PRINTED = 200


def solve(options: Namespace) -> int:
    order = _order(options)
    with (
        cancellation() as cancelled,
        closing(Supervisor(cancelled, lambda: print(COMPILING, file=sys.stderr))) as supervisor,
    ):
        result = supervisor.run(order).result
    remarks = _against_records(order.instance, result.makespan)
    if options.json:
        print(json.dumps(result.to_dict(), default=str))
        for remark in filter(None, [result.reason, *remarks]):
            print(one_line(remark), file=sys.stderr)
    else:
        _print_summary(result, remarks)
    if result.schedule is not None:
        for path in options.save:
            write_schedule(order.instance, result.schedule, path, result.to_dict())
        if options.gantt:
            title = f"{order.instance.name} by {result.method}"
            draw_gantt(order.instance, result.schedule, options.gantt, title)
    if result.status == "interrupted":
        return INTERRUPTED
    if result.schedule is None and (options.save or options.gantt):
        print("there is no schedule to save", file=sys.stderr)
        return NEGATIVE
    return NEGATIVE if result.status in FAILED else SUCCESS


def _order(options: Namespace) -> Order:
    """Everything that can be wrong with the request is found before any time is spent."""
    method = MethodSpec.named(options.method).with_parameters(dict(options.param))
    threads = options.threads or min(available_cores(), 8)
    budget = make_budget(options.time_limit, threads, options.evaluations)
    for path in options.save:
        require_schedule_extension(path)
        require_distinct(options.instance, path)
    if options.gantt:
        require_figure_extension(options.gantt)
    instance, start = find_instance(options.instance, read_options(options)), None
    if options.start:
        stated = read_schedule(options.start, instance, read_options(options))
        with located(options.start):
            start = stated.in_ticks(instance.decimals)
            require_valid_start(instance, start)
    return Order(instance, method, budget, options.seed, options.memory_limit, start)


def _against_records(instance: Instance, makespan: float | None) -> list[str]:
    if makespan is None:
        return []
    recorded = standing(known_bounds({fingerprint(instance)}), found=makespan)
    if recorded.beaten:
        bound = f"{recorded.beaten[0].lower_bound} of {recorded.beaten[0].source}"
        return [f"BELOW THE RECORDED LOWER BOUND {bound}: one of the two is wrong"]
    if not recorded.best or not (best := recorded.best.best_known):
        return []
    record = "; a new record, unless that value is out of date" if makespan < best else ""
    deviation = 100 * (makespan / best - 1)
    return [f"best known {best} ({recorded.best.source}), deviation {deviation:.2f}%{record}"]


def _print_summary(result: Result, remarks: list[str]) -> None:
    facts: dict[str, object] = {
        "instance": result.instance.name,
        "method": result.method,
        "status": result.status,
        "reason": result.reason,
        "makespan": result.makespan,
        "lower bound": result.lower_bound,
    }
    if result.makespan and result.lower_bound:
        facts["gap"] = f"{100 * (result.makespan / result.lower_bound - 1):.2f}%"
    facts |= {"seconds": result.seconds and f"{result.seconds:.2f}", **result.notes}
    rows = [(name, value) for name, value in facts.items() if value is not None]
    print_table(rows + [("records", remark) for remark in remarks])
    if result.schedule is not None:
        entries = schedule_rows(result.instance, result.schedule)
        print()
        if len(entries) > _MOST_PRINTED:
            print(f"{len(entries)} operations are scheduled; --save or --json gives them all.")
        else:
            columns = list(dict.fromkeys(key for entry in entries for key in entry))
            print_table(([entry.get(key, "") for key in columns] for entry in entries), columns)


def check(options: Namespace) -> int:
    instance = find_instance(options.instance, read_options(options))
    stated = read_schedule(options.schedule, instance, read_options(options))
    with located(options.schedule):
        makespan, violations = judge(instance, stated)
    if not violations:
        print("; ".join([f"valid: makespan {makespan}", *_against_records(instance, makespan)]))
        return SUCCESS
    print(f"invalid: {len(violations)} violation{'s' * (len(violations) > 1)}")
    for violation in violations:
        print(f"- {violation}")
    return NEGATIVE
