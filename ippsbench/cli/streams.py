"""Standard output and error that outlive their reader, as in `ippsbench solve ... | head`."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any, TextIO, cast


class _Stream:
    """Once its pipe is closed it writes to nowhere, so that the command still saves its work."""

    def __init__(self, stream: TextIO | None) -> None:
        # Python gives None for a stream that was closed before the program began.
        self._stream = stream or open(os.devnull, "w", errors="replace")  # noqa: SIM115
        self.was_closed = False

    def write(self, text: str) -> int:
        with self._tolerating_a_closed_pipe():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._tolerating_a_closed_pipe():
            self._stream.flush()

    @contextmanager
    def _tolerating_a_closed_pipe(self) -> Iterator[None]:
        try:
            yield
        except BrokenPipeError:
            self.was_closed = True
            with open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


@contextmanager
def tolerant_streams() -> Iterator[_Stream]:
    """Gives standard output, whose `was_closed` says whether some of it went unread."""
    output, errors = _Stream(sys.stdout), _Stream(sys.stderr)
    with redirect_stdout(cast(TextIO, output)), redirect_stderr(cast(TextIO, errors)):
        yield output
