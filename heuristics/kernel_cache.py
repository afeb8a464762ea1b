"""Keeps compiled kernels on disk. A cache that is damaged or unwritable only costs time."""

import hashlib
import pickle
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache, NullCache
from numba.core.serialize import dumps

from ippsbench.cache import cache_folder
from ippsbench.methods import compiling


def cache_for(function: Callable[..., Any]) -> Any:
    folder, users_folder = _kernel_folder(), numba.config.CACHE_DIR
    if folder is None:
        return NullCache()
    numba.config.CACHE_DIR = folder
    try:
        disk = FunctionCache(function)
    except (OSError, RuntimeError):
        return NullCache()
    finally:
        numba.config.CACHE_DIR = users_folder
    disk._cache_file = _ForgivingFile(disk._cache_file)
    return disk


class _ForgivingFile:
    """Wraps Numba's files. Entries carry a checksum, since damaged machine code would be run."""

    def __init__(self, files: Any) -> None:
        self._files = files

    def load(self, key: object) -> Any:
        if (compiled := self._sound_entry(key)) is None:
            compiling.announce()
        return compiled

    def _sound_entry(self, key: object) -> Any:
        try:
            if (entry := self._files.load(key)) is None:
                return None
            checksum, content = entry
            if checksum == _checksum(key, content):
                return pickle.loads(content)
        except Exception:
            self.flush()
        return None

    def save(self, key: object, compiled: object) -> None:
        content = dumps(compiled)
        with suppress(Exception):
            self._files.save(key, (_checksum(key, content), content))

    def flush(self) -> None:
        with suppress(OSError):
            self._files.flush()


def _checksum(key: object, content: bytes) -> bytes:
    """Of the key too: two processes that save at once can give one file name to two entries."""
    return hashlib.sha256(repr(key).encode() + content).digest()


@cache
def _kernel_folder() -> str | None:
    """Named for all kernels' source, because Numba misses a change in a callee's file."""
    sources = (path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))
    compiled = (text for text in sources if b"jit import" in text or b"NamedTuple" in text)
    digest = hashlib.sha256(b"".join(compiled) + Path(__file__).with_name("jit.py").read_bytes())
    folder = cache_folder() / "kernels" / digest.hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return str(folder)
