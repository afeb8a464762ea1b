"""Carries out run requests in a warm worker, under a hard deadline and a memory cap."""

import threading
import time
from collections.abc import Callable

from ippsbench.harness.run.referee import Score
from ippsbench.harness.run.request import RunRequest
from ippsbench.harness.workers.worker_process import WorkerProcess
from ippsbench.processes import tree_memory
from ippsbench.records.environment import environment
from ippsbench.records.record import Record
from ippsbench.records.result import Status, was_terminated

_POLL_SECONDS = 0.1
_SIGNAL_LAG_SECONDS = 1
_WARM_UP_SECONDS = 600
_SLOW_WARM_UP_SECONDS = 4
_MEGABYTE = 2**20


def grace_seconds(request: RunRequest) -> float:
    """How long past its limit a run may take to wind up. Nothing found in that time counts."""
    operations = sum(len(job.operations) for job in request.instance.jobs)
    return 2 + min(0.1 * request.budget.seconds, 30) + operations / 5000


Progress = Callable[[Score, float], object]
"""Is called several times a second while a run's clock is on, with its seconds so far."""


class Supervisor:
    def __init__(
        self,
        cancelled: threading.Event,
        on_slow_start: Callable[[], object] = lambda: None,
        on_progress: Progress = lambda *_: None,
    ) -> None:
        self.cancelled, self._callbacks = cancelled, (on_slow_start, on_progress)
        self._worker: WorkerProcess | None = None

    def close(self) -> None:
        worker, self._worker = self._worker, None
        if worker:
            worker.kill()

    def run(self, request: RunRequest) -> Record:
        """A batch system signals a job's processes one by one, so a worker may go first."""
        monitor = self._attempt(request)
        if monitor.was_terminated and not self.cancelled.wait(_SIGNAL_LAG_SECONDS):
            monitor = self._attempt(request)
        if monitor.was_terminated and self.cancelled.is_set():
            monitor.score.verdict, monitor.score.reason = "interrupted", None
        return monitor.record()

    def _attempt(self, request: RunRequest) -> "_RunMonitor":
        threads = request.budget.threads
        if self._worker is None or not self._worker.is_alive() or self._worker.threads != threads:
            self.close()
            self._worker = WorkerProcess(threads)
        monitor = _RunMonitor(request, self._worker, self.cancelled, *self._callbacks)
        is_reusable = False
        try:
            is_reusable = monitor.follow()
        finally:
            if not is_reusable:
                self.close()
        return monitor


class _RunMonitor:
    """One run, seen from outside its process."""

    def __init__(
        self,
        request: RunRequest,
        worker: WorkerProcess,
        cancelled: threading.Event,
        on_slow_start: Callable[[], object],
        on_progress: Progress,
    ) -> None:
        self.request, self.worker, self.cancelled = request, worker, cancelled
        self.on_slow_start: Callable[[], object] | None = on_slow_start
        self.on_progress = on_progress
        self.score = request.new_score()
        self.sent = self.polled = time.perf_counter()
        self.started: float | None = None
        self.has_soft_limit = False
        self.kind: str | None = None
        self.cpu_seconds: float | None = None
        self.peak_bytes = 0

    @property
    def was_terminated(self) -> bool:
        return was_terminated(self.score.verdict, self.score.reason)

    def follow(self) -> bool:
        """Wait for the end, and say whether the worker is fit for another run."""
        self.worker.send(self.request)
        while not self.cancelled.is_set():
            kind, content = self.worker.receive(_POLL_SECONDS / 2)
            if kind == "changes":
                self.score.apply(content)
            elif kind == "started":
                self.started, (self.has_soft_limit, self.kind) = time.perf_counter(), content
            elif kind == "compiling" and self.started is None:
                self._start_is_slow()
            elif kind == "died":
                return self._end("error", self.worker.cause_of_death())
            elif kind == "done":
                self.cpu_seconds, peak, is_clean = content
                return self._within_memory(peak or 0) and bool(is_clean)
            if time.perf_counter() - self.polled > _POLL_SECONDS and not self._within_limits():
                return False
        return self._end("interrupted", None)

    def _start_is_slow(self) -> None:
        if self.on_slow_start:
            self.on_slow_start()
            self.on_slow_start = None

    def _within_limits(self) -> bool:
        now = self.polled = time.perf_counter()
        if self.started is None:
            if now - self.sent > _SLOW_WARM_UP_SECONDS:
                self._start_is_slow()
            if now - self.sent > _WARM_UP_SECONDS:
                return self._end("error", f"it was not ready after {_WARM_UP_SECONDS} s")
            return True
        self.on_progress(self.score, now - self.started)
        if now - self.started > self.request.budget.seconds + grace_seconds(self.request):
            verdict: Status | None = None if self.has_soft_limit else "error"
            return self._end(verdict, "it did not stop at the time limit and was killed")
        return self._within_memory(tree_memory(self.worker.pid))

    def _within_memory(self, used: int) -> bool:
        self.peak_bytes = max(self.peak_bytes, used)
        cap = self.request.memory_mb
        if cap is not None and self.peak_bytes > cap * _MEGABYTE:
            return self._end("error", f"it passed the memory limit of {cap:g} MB")
        return True

    def _end(self, verdict: Status | None, reason: str | None) -> bool:
        if self.score.verdict is None:
            self.score.verdict, self.score.reason = verdict, reason
        if self.started is not None and self.score.seconds is None:
            self.score.seconds = round(time.perf_counter() - self.started, 6)
        return False

    def record(self) -> Record:
        request, score = self.request, self.score
        # A method shares a process with the first check, and could have tampered with it.
        score.check_again(request.instance)
        return Record(
            result=score.result(request.instance, request.method.label, request.seed),
            solver=request.method.name,
            budget=request.budget,
            kind=self.kind,
            cpu_seconds=self.cpu_seconds and round(self.cpu_seconds, 4),
            peak_memory_mb=round(self.peak_bytes / _MEGABYTE, 1) or None,
            environment=environment(),
            given_parameters=request.method.given,
        )
