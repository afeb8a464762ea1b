"""Carries out run requests on Dask distributed."""

import logging
import pickle
import queue
import threading
import time
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ippsbench.errors import InputError
from ippsbench.harness.run.request import RunRequest
from ippsbench.harness.workers.cluster_task import run_packed
from ippsbench.harness.workers.local import Finished
from ippsbench.records.record import Record

try:
    import distributed
except ImportError:
    raise InputError("--scheduler needs the extra 'dask': pip install '.[dask]'") from None

_CONNECT_SECONDS = 10


def run_on_cluster(
    requests: Sequence[RunRequest], cancelled: threading.Event, jobs: int | None, address: str
) -> Finished:
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the Dask scheduler at {address}: {error}") from None
    waiting = deque(enumerate(requests))
    running: dict[Any, int] = {}
    ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
    window, measured = 0, 0.0
    with client:
        while (waiting or running) and not cancelled.is_set():
            if time.monotonic() - measured > 2:
                window, measured = jobs or _window(client, address), time.monotonic()
            while waiting and len(running) < window:
                position, request = waiting.popleft()
                # As bytes, because Dask would search a dataclass for tasks of its own.
                future = client.submit(run_packed, pickle.dumps(request), pure=False)
                running[future] = position
                future.add_done_callback(ended.put)
            try:
                future = ended.get(timeout=0.1)
            except queue.Empty:
                continue
            position = running.pop(future)
            yield position, _record(future, requests[position], address)


def _window(client: Any, address: str) -> int:
    """Enough tasks to keep every worker busy, and to make an adaptive cluster grow."""
    try:
        return 2 * int(sum(client.nthreads().values())) + 8
    except Exception:
        raise _lost(address) from None


def _lost(address: str) -> InputError:
    return InputError(f"lost the Dask scheduler at {address}; the same command resumes")


def _record(future: Any, request: RunRequest, address: str) -> Record:
    try:
        record: Record = future.result()
    except distributed.KilledWorker:
        score = request.new_score()
        score.verdict, score.reason = "error", "it took down every Dask worker that ran it"
        result = score.result(request.instance, request.method.label, request.seed)
        return Record(
            result, request.method.name, request.budget, given_parameters=request.method.given
        )
    except Exception as error:
        if future.status == "error":
            cause = f"{type(error).__name__}: {error}"
            raise InputError(f"a Dask worker cannot run ippsbench: {cause}") from None
        raise _lost(address) from None
    return replace(record, result=replace(record.result, instance=request.instance))
