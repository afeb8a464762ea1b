"""One run in this process."""

import signal
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from copy import copy
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ippsbench.checker import refuse_violations
from ippsbench.errors import InputError, TooLargeError, UnsupportedError
from ippsbench.harness.run.front_referee import FrontReferee
from ippsbench.harness.run.referee import Referee, Score
from ippsbench.methods.interface import Budget, Method, Task
from ippsbench.methods.metering import metered_by
from ippsbench.methods.parameters import parameter_values
from ippsbench.problem.instance import Instance
from ippsbench.problem.objectives import MAKESPAN, excess_of, is_front, objectives_named
from ippsbench.problem.pareto import with_limit
from ippsbench.problem.schedule import Schedule

if TYPE_CHECKING:
    from ippsbench.methods.spec import MethodSpec

# On a shop this large, the simple bounds wait until they are needed, so a schedule can come first.
_NODES_FOR_LATE_BOUND = 20_000


def execute(
    instance: Instance,
    method: Method,
    parameters: Any,
    budget: Budget,
    seed: int,
    start: Schedule | None = None,
    publish: Callable[[dict[str, Any]], None] | None = None,
    objective: str = MAKESPAN,
    holds_first: bool = False,
) -> Score:
    """Run a method that is already warm. Whatever it does wrong ends up in the score."""
    # A copy has no cached graph, so that every run pays for building its own.
    instance, objectives = copy(instance), objectives_named(instance, objective)
    kind = FrontReferee if is_front(objective) else Referee
    referee = kind(instance, objectives, budget, method.kind == "exact", publish)
    referee.record(parameters=parameter_values(parameters))
    if holds_first and start is not None:
        referee.record(
            region=with_limit(referee.frontier.region, 0, objectives[0].value(start) + 1)
        )
    task = Task(instance, budget, seed, parameters, start, referee, referee.deadline)
    with _ctrl_c_stops(referee), metered_by(referee.meter):
        try:
            if refusal := method.refusal(instance.rules, objective):
                raise UnsupportedError(refusal)
            if excess := excess_of(instance, objectives):
                raise TooLargeError(excess)
            if instance.graph.size < _NODES_FOR_LATE_BOUND:
                referee.find_simple_bound()
            if start is not None:
                task.note("seeded_by", "a given schedule")
                task.report(start)
                task.mark_seed()
            answer = method.run(task)
            if answer is not None:
                task.report(answer)
            referee.find_simple_bound()
        except TooLargeError as error:
            referee.end("too_large", str(error))
        except UnsupportedError as error:
            referee.end("unsupported", str(error))
        except (Exception, SystemExit) as error:
            referee.end("error", describe(error))
    for key, remark in referee.meter.notes().items():
        referee.take_note(key, remark)
    referee.record(seconds=referee.elapsed(), evaluations=referee.meter.total)
    return referee.score


def loaded(spec: "MethodSpec") -> Method:
    """Loading runs the user's file, which may fail in any way."""
    try:
        return spec.load()
    except (Exception, SystemExit) as error:
        raise InputError(f"method {spec.label!r}: {describe(error)}") from None


def describe(error: BaseException) -> str:
    """One line that stands in for a traceback."""
    text = " ".join(str(error).split())[:500]
    if isinstance(error, InputError):
        return text
    place = ""
    if frames := traceback.extract_tb(error.__traceback__):
        frame = frames[-1]
        # A function that travelled from a session has lost its file.
        where = f"in {frame.name}" if frame.filename.startswith("<") else Path(frame.filename).name
        place = f" ({where}, line {frame.lineno})"
    return f"{type(error).__name__}: {text}{place}"


@contextmanager
def _ctrl_c_stops(referee: Referee) -> Iterator[None]:
    """The first Ctrl-C asks the method to stop, and a second one interrupts it."""
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not in_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return

    def stop(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        referee.end("interrupted")

    signal.signal(signal.SIGINT, stop)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def require_valid_start(instance: Instance, start: Schedule | None) -> None:
    if start is not None:
        refuse_violations(instance, start, "the starting schedule is not valid")
