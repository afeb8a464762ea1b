"""Carries out run requests side by side on this machine."""

import queue
import threading
import warnings
from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextlib import closing

from ippsbench.errors import InputWarning
from ippsbench.harness.run.request import RunRequest
from ippsbench.harness.workers.supervisor import Supervisor
from ippsbench.processes import available_cores
from ippsbench.records.record import Record

Finished = Generator[tuple[int, Record], None, None]
"""Each request's position with its record, as they finish."""


def parallel_runs(requests: Sequence[RunRequest], jobs: int | None) -> int:
    threads, cores = max(request.budget.threads for request in requests), available_cores()
    jobs = min(jobs or max(1, cores // threads), len(requests))
    if jobs * threads > cores:
        message = f"{jobs} runs of {threads} threads share {cores} cores, so times will be inflated"
        warnings.warn(message, InputWarning, stacklevel=1)
    return jobs


def run_locally(
    requests: Sequence[RunRequest],
    cancelled: threading.Event,
    jobs: int | None,
    on_slow_start: Callable[[], object],
) -> Finished:
    waiting = deque(enumerate(requests))
    finished: queue.SimpleQueue[tuple[int, Record] | Exception | None] = queue.SimpleQueue()

    def serve() -> None:
        try:
            with closing(Supervisor(cancelled, on_slow_start)) as supervisor:
                while not cancelled.is_set():
                    try:
                        position, request = waiting.popleft()
                    except IndexError:
                        break
                    finished.put((position, supervisor.run(request)))
        except Exception as error:
            finished.put(error)
        finished.put(None)

    servers = [threading.Thread(target=serve) for _ in range(parallel_runs(requests, jobs))]
    for server in servers:
        server.start()
    try:
        for _ in servers:
            while (item := finished.get()) is not None:
                if isinstance(item, Exception):
                    raise item
                yield item
    except BaseException:
        cancelled.set()
        raise
    finally:
        for server in servers:
            server.join()
