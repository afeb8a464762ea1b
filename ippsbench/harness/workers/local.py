"""Runs orders side by side on this machine."""

import queue
import threading
import warnings
from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextlib import closing

from ippsbench.errors import InputWarning
from ippsbench.harness.run.request import Order
from ippsbench.harness.workers.supervisor import Supervisor
from ippsbench.processes import available_cores
from ippsbench.records.record import Record

Finished = Generator[tuple[int, Record], None, None]
"""Each order's position with its record, as they finish."""


def parallel_runs(orders: Sequence[Order], jobs: int | None) -> int:
    threads, cores = max(order.budget.threads for order in orders), available_cores()
    jobs = min(jobs or max(1, cores // threads), len(orders))
    if jobs * threads > cores:
        message = f"{jobs} runs of {threads} threads share {cores} cores, so times will be inflated"
        warnings.warn(message, InputWarning, stacklevel=1)
    return jobs


def run_locally(
    orders: Sequence[Order],
    cancelled: threading.Event,
    jobs: int | None,
    on_slow_start: Callable[[], object],
) -> Finished:
    waiting = deque(enumerate(orders))
    finished: queue.SimpleQueue[tuple[int, Record] | Exception | None] = queue.SimpleQueue()

    def serve() -> None:
        try:
            with closing(Supervisor(cancelled, on_slow_start)) as supervisor:
                while not cancelled.is_set():
                    try:
                        position, order = waiting.popleft()
                    except IndexError:
                        break
                    finished.put((position, supervisor.run(order)))
        except Exception as error:
            finished.put(error)
        finished.put(None)

    lanes = [threading.Thread(target=serve) for _ in range(parallel_runs(orders, jobs))]
    for lane in lanes:
        lane.start()
    try:
        for _ in lanes:
            while (item := finished.get()) is not None:
                if isinstance(item, Exception):
                    raise item
                yield item
    except BaseException:
        cancelled.set()
        raise
    finally:
        for lane in lanes:
            lane.join()
