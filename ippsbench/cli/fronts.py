"""The command `front`, and `check` of what it prints."""

import json
import os
import sys
from argparse import Namespace
from collections.abc import Iterator
from functools import partial
from itertools import count, takewhile
from pathlib import Path

from ippsbench.cli.interactive import exit_status, run_request_of, solve_interactively
from ippsbench.cli.outputs import Write, after_writing
from ippsbench.cli.status import NEGATIVE, SUCCESS
from ippsbench.cli.terminal import effort_and_notes, print_table
from ippsbench.formats.schedules.stated import StatedSchedule
from ippsbench.formats.schedules.writing import require_schedule_extension, write_schedule
from ippsbench.harness.run.stated import judge
from ippsbench.problem.instance import Instance
from ippsbench.problem.objectives import names_in
from ippsbench.records.result import Result
from ippsbench.reporting.document import counted, one_line
from ippsbench.reporting.figures.canvas import require_figure_extension
from ippsbench.reporting.figures.fronts import draw_fronts


def front(options: Namespace) -> int:
    for path in options.save:
        require_schedule_extension(path)
    for path in options.draw:
        require_figure_extension(path)
    earlier = [file for path in options.save for file in _numbered_files(path)]
    result = solve_interactively(
        run_request_of(options, options.objectives, [*options.draw, *earlier])
    )
    names, is_complete = names_in(result.objective), result.status == "optimal"
    writes: list[Write] = [
        partial(write_schedule, result.instance, point.schedule, _numbered(path, number))
        for path in options.save
        for number, point in enumerate(result.front, start=1)
    ]
    if result.front:
        proof = "proven complete" if is_complete else "not proven complete"
        title = f"{result.instance.name} by {result.method}: {proof}"
        points = {"": [point.values for point in result.front]}
        writes += [partial(draw_fronts, path, title, names, points) for path in options.draw]
    with after_writing(writes):
        if options.json:
            print(json.dumps(result.to_dict(), default=str))
            if result.reason:
                print(one_line(result.reason), file=sys.stderr)
        else:
            _print_front(result, names, is_complete)
    for path in options.save if result.front else ():
        if (stale := _numbered(path, len(result.front) + 1)).exists():
            print(f"warning: {stale} and later files are not of this front", file=sys.stderr)
    return exit_status(result, bool(options.save or options.draw))


def _numbered(path: Path, number: int) -> Path:
    return path.with_stem(f"{path.stem}-{number}")


def _numbered_files(path: Path) -> Iterator[Path]:
    """The files that are there already and that the first points would replace."""
    return takewhile(os.path.exists, (_numbered(path, number) for number in count(1)))


def _print_front(result: Result, names: list[str], is_complete: bool) -> None:
    facts = {
        "instance": result.instance.name,
        "method": result.method,
        "status": result.status,
        "reason": result.reason,
        "unit": result.instance.unit,
        "complete": "yes, proven" if is_complete else "not proven",
        **effort_and_notes(result),
    }
    print_table((name, value) for name, value in facts.items() if value is not None)
    if result.front:
        print()
        print_table(([n, *p.values] for n, p in enumerate(result.front, 1)), ["point", *names])


def check_front(instance: Instance, points: list[StatedSchedule]) -> int:
    verdicts = [judge(instance, point)[1] for point in points]
    if not any(verdicts):
        print(
            f"valid: {counted(len(points), 'point')}; this does not check that the front is "
            "complete"
        )
        return SUCCESS
    print(f"invalid: {sum(map(bool, verdicts))} of {counted(len(points), 'point')}")
    for number, violations in enumerate(verdicts, start=1):
        for violation in violations:
            print(f"- point {number}: {violation}")
    return NEGATIVE
