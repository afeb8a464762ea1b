"""Carries out a list of run requests into a store, skipping those that it already holds."""

import signal
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import Any

from tqdm import tqdm

from ippsbench.harness.run.request import RunRequest
from ippsbench.harness.studies.keys import plan
from ippsbench.harness.studies.watching import NamedFiles
from ippsbench.harness.workers.local import Finished, run_locally
from ippsbench.problem.objectives import is_front
from ippsbench.records.result import FAILED, was_terminated
from ippsbench.records.store import Slot, Store

_SUSPECT_SECONDS = 5
COMPILING = "warming up: a search is compiled on its first use, which can take a minute"


@dataclass(frozen=True)
class Execution:
    """How runs are carried out. None of it affects what a run is."""

    jobs: int | None = None
    scheduler: str | None = None
    fresh: bool = False
    retry_failed: bool = False


@contextmanager
def cancellation() -> Iterator[threading.Event]:
    """Turn Ctrl-C and a polite kill into a flag, so that neither lands in a write."""
    cancelled = threading.Event()
    is_main = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM) if is_main else ()
    previous = [signal.signal(number, lambda *_: cancelled.set()) for number in numbers]
    try:
        yield cancelled
    finally:
        for number, handler in zip(numbers, previous, strict=True):
            signal.signal(number, handler)


def carry_out(
    store: Store,
    requests: Sequence[RunRequest],
    facts: dict[str, Any],
    execution: Execution,
    slots: Sequence[Slot] = (),
) -> bool:
    """Return False if it was interrupted. `slots` is the requests' plan, if it is made already."""
    slots = slots or plan(store, requests)
    objectives = {request.objective for request in requests}
    # `Store.add` raises the version too, but the plan and its facts are stored before any run.
    for objective in objectives:
        store.allow_for(objective)
    store.set_plan(list(dict.fromkeys(slots)), facts | {"fronts": any(map(is_front, objectives))})
    if execution.fresh:
        store.forget(slot.run for slot in slots)
    pending = _pending(store, slots, requests, execution.retry_failed)
    if not pending:
        return True
    progress = tqdm(total=len(pending), unit="run", mininterval=0.2 if sys.stderr.isatty() else 10)
    with (
        cancellation() as cancelled,
        NamedFiles(store).watching(request.method for _, request in pending),
        progress,
        closing(_dispatch([request for _, request in pending], cancelled, execution)) as finished,
    ):
        errors: dict[str, float] = {}
        for position, record in finished:
            result = record.result
            if result.status == "interrupted":
                continue
            store.add([(pending[position][0], record)])
            if result.status == "error":
                errors[pending[position][0].run] = time.monotonic()
            if result.status in FAILED:
                place = f"{result.method} on {result.instance.name}, seed {result.seed}"
                progress.write(f"{result.status}: {place}: {result.reason}", sys.stderr)
            progress.update()
        # The signal may have reached a method's own processes first, and failed it in any way.
        since = time.monotonic() - _SUSPECT_SECONDS
        suspects = [run for run, at in errors.items() if cancelled.is_set() and at > since]
        store.forget(suspects)
        return bool(progress.n == len(pending) and not suspects)


def _pending(
    store: Store, slots: Sequence[Slot], requests: Sequence[RunRequest], retry_failed: bool
) -> list[tuple[Slot, RunRequest]]:
    """The same run may fill several slots; it is made once."""
    distinct: dict[str, tuple[Slot, RunRequest]] = {}
    for slot, request in zip(slots, requests, strict=True):
        distinct.setdefault(slot.run, (slot, request))
    redo = FAILED if retry_failed else ()
    kept = {run for run, status in store.statuses().items() if status not in redo}
    kept -= {run for run, reason in store.errors().items() if was_terminated("error", reason)}
    if stored := len(kept & distinct.keys()):
        message = f"{stored} of {len(distinct)} runs are already stored; --fresh redoes them"
        print(message, file=sys.stderr)
    return [pair for run, pair in distinct.items() if run not in kept]


def _dispatch(
    requests: list[RunRequest], cancelled: threading.Event, execution: Execution
) -> Finished:
    if execution.scheduler:
        from ippsbench.harness.workers.cluster import run_on_cluster

        return run_on_cluster(requests, cancelled, execution.jobs, execution.scheduler)
    said = threading.Lock()

    def explain_wait() -> None:
        if said.acquire(blocking=False):
            tqdm.write(COMPILING, sys.stderr)

    return run_locally(requests, cancelled, execution.jobs, explain_wait)
