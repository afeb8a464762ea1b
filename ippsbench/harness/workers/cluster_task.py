"""What a Dask worker does with a run request: it supervises a process, as a local run does."""

import pickle
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ippsbench.harness.run.request import RunRequest
from ippsbench.harness.workers.supervisor import Supervisor
from ippsbench.records.record import Record


class _SupervisorPool:
    """Shares a Dask worker's threads among runs, and keeps their processes warm."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._in_use = 0
        self._idle: list[Supervisor] = []

    @contextmanager
    def take(self, threads: int, capacity: int) -> Iterator[Supervisor]:
        needed = min(threads, capacity)
        with self._changed:
            self._changed.wait_for(lambda: self._in_use + needed <= capacity)
            self._in_use += needed
            supervisor = self._idle.pop() if self._idle else Supervisor(threading.Event())
        try:
            yield supervisor
        finally:
            with self._changed:
                self._in_use -= needed
                supervisor.cancelled.clear()
                self._idle.append(supervisor)
                self._changed.notify_all()


_SUPERVISORS = _SupervisorPool()


def run_packed(packed: bytes) -> Record:
    from distributed import get_worker

    request: RunRequest = pickle.loads(packed)
    worker = get_worker()
    with (
        _SUPERVISORS.take(request.budget.threads, worker.state.nthreads) as supervisor,
        _cancelled_with_task(worker, supervisor.cancelled),
    ):
        return supervisor.run(request)


@contextmanager
def _cancelled_with_task(worker: Any, cancelled: threading.Event) -> Iterator[None]:
    """Dask cannot stop a running task; it only marks it when its client has gone."""
    key, done = worker.get_current_task(), threading.Event()

    def watch() -> None:
        while not done.wait(0.2):
            if getattr(worker.state.tasks.get(key), "state", "cancelled") == "cancelled":
                cancelled.set()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        done.set()
        watcher.join()
