"""Starts a worker process, talks to it, and makes sure that it never outlives its parent."""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from typing import IO, Any, cast

from ippsbench.harness.run.request import RunRequest
from ippsbench.processes import kill_tree, thread_limits

# The guard's input closes when the parent dies, even by kill -9. A thread in the worker could
# not do this job: a method may hold the GIL for ever.
_GUARD = "import os, sys; sys.stdin.read(); os.killpg(int(sys.argv[1]), 9)"
# The search path goes as arguments: in PYTHONPATH it would reach a program's other Python.
_WORKER = (
    "import sys; sys.path[:] = sys.argv[1:]; import ippsbench.harness.workers.worker as w; w.main()"
)


class WorkerProcess:
    def __init__(self, threads: int) -> None:
        self.threads = threads
        # Its own session keeps the terminal's Ctrl-C away and gathers all that it starts.
        self._process = subprocess.Popen(
            [sys.executable, "-c", _WORKER, *map(os.path.abspath, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=thread_limits(threads) | dict(os.environ),
            start_new_session=True,
        )
        self.pid = self._process.pid
        self._guard = None
        if hasattr(os, "killpg"):
            self._guard = subprocess.Popen(
                [sys.executable, "-I", "-S", "-c", _GUARD, str(self.pid)],
                stdin=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )
        self._messages: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        with cast(IO[bytes], self._process.stdout) as stream, suppress(Exception):
            while True:
                self._messages.put(pickle.load(stream))
        self._messages.put(("died", None))

    def send(self, request: RunRequest) -> None:
        stream = cast(IO[bytes], self._process.stdin)
        with suppress(BrokenPipeError):
            stream.write(pickle.dumps(request))
            stream.flush()

    def receive(self, timeout: float) -> tuple[str, Any]:
        try:
            return self._messages.get(timeout=timeout)
        except queue.Empty:
            return "quiet" if self.is_alive() else "died", None

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def cause_of_death(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(timeout=1)
        status = self._process.returncode
        if status is not None and status < 0:
            return f"the worker was ended by signal {-status} ({signal.strsignal(-status)})"
        return f"the worker ended with status {status}"

    def kill(self) -> None:
        if self.is_alive():
            kill_tree(self.pid)
        if self._guard:
            self._guard.communicate()
        with suppress(BrokenPipeError):
            cast(IO[bytes], self._process.stdin).close()
        self._process.wait()
