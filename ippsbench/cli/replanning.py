"""The command `replan`."""

from argparse import Namespace
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from ippsbench.cli.arguments import read_options
from ippsbench.cli.interactive import run_request_of, solver_at_terminal
from ippsbench.cli.outputs import require_extensions
from ippsbench.cli.solving import MOST_PRINTED, publish_result
from ippsbench.cli.terminal import moment_text, print_table, span_text
from ippsbench.errors import InputError, located
from ippsbench.formats.schedules.reading import read_schedule
from ippsbench.formats.text.dates import looks_like_date
from ippsbench.formats.text.durations import Amount, in_unit
from ippsbench.formats.text.files import note_input
from ippsbench.planning.in_turn import Turn, require_second
from ippsbench.planning.replanning import replan_with, time_of_now
from ippsbench.problem.instance import Instance, in_finer_ticks
from ippsbench.problem.units import decimal_places

_MOST_PLACES_FOR_NOW = 2


def replan(options: Namespace) -> int:
    require_extensions(options)
    if options.start:
        raise InputError("replan starts from SCHEDULE, so leave out --start")
    note_input(options.schedule)
    request = run_request_of(options, options.objective, [*options.save, *options.gantt])
    require_second(shop := request.instance, request.objective, options.then)
    stated = read_schedule(options.schedule, shop, read_options(options))
    now = time_of_now(shop, options.now, options.dates)
    if options.unit and shop.unit and not looks_like_date(options.now):
        now = in_unit(Amount(now, options.unit), shop.unit)
    places = min(
        decimal_places(round(Decimal(now), _MOST_PLACES_FOR_NOW + 1)), _MOST_PLACES_FOR_NOW
    )
    shop = in_finer_ticks(shop, max(stated.decimals(), places))
    turn = Turn(shop, request.objective, request.budget.seconds, stated.in_ticks(shop.decimals))
    with located(options.schedule):
        solver, method = solver_at_terminal(request), request.method.label
        result = replan_with(solver, turn, now, options.then, method, options.seed)
    status = publish_result(result, options, request.objective)
    if result.changes is not None and not options.json:
        _print_changes(shop, result.changes)
    return status


def _print_changes(shop: Instance, changes: Mapping[str, Any]) -> None:
    def place(own: dict[str, Any] | None) -> str:
        if own is None:
            return "not performed"
        return ", ".join(
            filter(None, [moment_text(shop, own["start"]), own["machine"], own.get("worker")])
        )

    late = [f"{job} by {span_text(shop, by)}" for job, by in changes["became_late"].items()]
    moved = changes["moved"]
    print()
    print_table(
        [
            ("now", moment_text(shop, changes["now"])),
            ("operations kept", changes["kept"]),
            ("operations moved", len(moved)),
            ("new jobs", ", ".join(changes["new_jobs"]) or "none"),
            ("cancelled jobs", ", ".join(changes["cancelled_jobs"]) or "none"),
            ("became late", ", ".join(late) or "none"),
        ]
    )
    if moved:
        print()
        rows = (
            [
                own["job"],
                own["operation"],
                place(own["from"]),
                place(own["to"]),
                "done again" * own["again"],
            ]
            for own in moved[:MOST_PRINTED]
        )
        print_table(rows, ["job", "operation", "from", "to", ""])
    if moved[MOST_PRINTED:]:
        print(f"These are the first {MOST_PRINTED}; --json gives them all.")
