"""The worker process: takes run requests on standard input and tells its parent what happens."""

import gc
import os
import pickle
import signal
import sys
import threading
from typing import Any, BinaryIO

from ippsbench.harness.run.execute import describe, execute
from ippsbench.harness.run.request import RunRequest
from ippsbench.methods import compiling
from ippsbench.methods.lazy import get_ready, loads_for_each_run, warm_up_size
from ippsbench.methods.parameters import build_parameters
from ippsbench.methods.sending.packed_method import PackedMethod
from ippsbench.processes import cpu_seconds, peak_memory, reset_peak_memory

_OBJECTS_BETWEEN_COLLECTIONS = 200_000


class _Worker:
    def __init__(self, channel: BinaryIO) -> None:
        self._channel = channel
        self._lock = threading.Lock()
        self._warm: set[str] = set()
        self._last_packed: PackedMethod | None = None
        """The method whose module variables were set last, and need not be unpickled again."""

    def send(self, kind: str, content: Any = None) -> None:
        with self._lock:
            self._channel.write(pickle.dumps((kind, content)))
            self._channel.flush()

    def serve(self, request: RunRequest) -> None:
        spec = request.method
        try:
            if spec.packed and spec.packed != self._last_packed:
                self._last_packed = None  # in case only some of the variables get set
                spec.packed.set_variables()
                self._last_packed = spec.packed
            method = spec.load()
            parameters = build_parameters(method, spec.parameters)
            instance, objective = request.instance, request.objective
            needs = instance.rules, objective, warm_up_size(method, instance, objective)
            key = repr((spec.name, spec.parameters, spec.files, spec.packed, needs))
            if key not in self._warm or loads_for_each_run(method):
                get_ready(method, parameters, instance, objective)
                self._warm.add(key)
        except (Exception, SystemExit) as error:
            self.send("changes", {"verdict": "error", "reason": describe(error)})
            self.send("done", (None, None, False))
            return
        # Otherwise the collector walks every module and the whole instance during the run.
        gc.freeze()
        reset_peak_memory()
        cpu_before, threads_before = cpu_seconds(), threading.active_count()
        self.send("started", (method.soft_limit, method.kind))
        execute(
            request.instance,
            method,
            parameters,
            request.budget,
            request.seed,
            request.start,
            publish=lambda changes: self.send("changes", changes),
            objective=request.objective,
            holds_first=request.holds_first,
        )
        gc.unfreeze()
        is_clean = threading.active_count() <= threads_before
        self.send("done", (cpu_seconds() - cpu_before, peak_memory(), is_clean))


def main() -> None:
    # The pipes get private descriptors, so that a method's print or input cannot corrupt them.
    requests, channel = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    worker = _Worker(channel)
    compiling.listeners.append(lambda: worker.send("compiling"))
    try:
        while True:
            worker.serve(pickle.load(requests))
    except (EOFError, BrokenPipeError):
        os._exit(0)
    except KeyboardInterrupt:
        os._exit(128 + signal.SIGINT)
