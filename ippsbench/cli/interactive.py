"""One run in a worker, with someone waiting at the terminal."""

import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from ippsbench.catalog.resolve import default_objective, find_instance
from ippsbench.cli.arguments import read_options
from ippsbench.cli.progress import ProgressLine
from ippsbench.cli.status import INTERRUPTED, NEGATIVE, SUCCESS
from ippsbench.errors import located
from ippsbench.formats.schedules.reading import read_schedule
from ippsbench.formats.text.files import note_input, require_replaceable
from ippsbench.harness.run.execute import require_valid_start
from ippsbench.harness.run.referee import Score
from ippsbench.harness.run.request import RunRequest
from ippsbench.harness.studies.experiment import make_budget
from ippsbench.harness.studies.study import COMPILING, cancellation
from ippsbench.harness.workers.stand_in import StandIn
from ippsbench.harness.workers.supervisor import Supervisor
from ippsbench.methods.spec import MethodSpec
from ippsbench.planning.in_turn import SECOND_METHOD, Solver, Turn
from ippsbench.problem.instance import Instance
from ippsbench.problem.objectives import objectives_named
from ippsbench.processes import available_cores
from ippsbench.records.result import FAILED, Result
from ippsbench.reporting.document import one_line


def solve_interactively(request: RunRequest) -> Result:
    with cancellation() as cancelled, closing(ProgressLine(request.budget.seconds)) as line:
        stand_in = StandIn(request, on_proof=cancelled)

        def on_slow_start() -> None:
            print(COMPILING, file=sys.stderr)
            stand_in.start()

        def on_progress(score: Score, seconds: float) -> None:
            stand_in.dismiss()
            line.show(score, seconds)

        try:
            with closing(Supervisor(cancelled, on_slow_start, on_progress)) as supervisor:
                result = supervisor.run(request).result
        finally:
            stand_in.dismiss()
    return stand_in.settle(result)


def solver_at_terminal(request: RunRequest) -> Solver:
    def solver(turn: Turn) -> Result:
        second = MethodSpec.named(SECOND_METHOD).with_parameters({})
        return solve_interactively(
            replace(
                request,
                instance=turn.instance,
                method=second if turn.holds_first else request.method,
                budget=replace(request.budget, seconds=turn.seconds),
                start=turn.start,
                objective=turn.objective,
                holds_first=turn.holds_first,
            )
        )

    return solver


def run_request_of(
    options: Namespace, objective: str | None, outputs: Sequence[Path]
) -> RunRequest:
    """Everything that can be wrong with the request is found before any time is spent."""
    method = MethodSpec.named(options.method).with_parameters(dict(options.param))
    threads = options.threads or min(available_cores(), 8)
    budget = make_budget(options.time_limit, threads, options.evaluations)
    for text in method.texts():
        note_input(Path(text))
    instance, start = instance_for(options, outputs), None
    objectives_named(instance, objective := objective or default_objective(options.instance))
    if options.start:
        stated = read_schedule(options.start, instance, read_options(options))
        with located(options.start):
            start = stated.in_ticks(instance.decimals)
            require_valid_start(instance, start)
    for path in outputs:
        require_replaceable(path)
    return RunRequest(
        instance, method, budget, options.seed, options.memory_limit, start, objective=objective
    )


def instance_for(options: Namespace, outputs: Sequence[Path]) -> Instance:
    """The outputs are tried before a slow read, and again for the tables that came with it."""
    note_input(Path(options.instance))
    for path in outputs:
        require_replaceable(path)
    instance = find_instance(options.instance, read_options(options, _say_how_read))
    for path in outputs:
        require_replaceable(path)
    return instance


def _say_how_read(summary: str) -> None:
    print(f"read as: {one_line(summary)}", file=sys.stderr)


def exit_status(result: Result, was_to_save: bool) -> int:
    if result.status == "interrupted":
        return INTERRUPTED
    if was_to_save and result.schedule is None and not result.front:
        print("there is no schedule to save", file=sys.stderr)
        return NEGATIVE
    return NEGATIVE if result.status in FAILED else SUCCESS
