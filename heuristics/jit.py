"""Compiles kernels with Numba and keeps them in the user's cache."""

import hashlib
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np

from ippsbench.cache import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

signed = cast(Callable[[Any], int], int if numba.config.DISABLE_JIT else np.int64)
"""Makes an index a plain integer. Compiled, `int` would leave it unsigned."""


# Without its runtime, Numba does not count references to every array of every tuple.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """A compiled function that Python calls. It releases the GIL and must not allocate."""
    folder, users_folder = _kernel_folder(), numba.config.CACHE_DIR
    numba.config.CACHE_DIR = folder or users_folder
    try:
        return cast(Function, numba.njit(cache=bool(folder), nogil=True, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = users_folder


def subroutine(function: Function) -> Function:
    """A compiled function that only kernels call. A way in from Python is slow to compile."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """A subroutine that is merged into its callers, which spares passing its tuples."""
    options = {"no_cpython_wrapper": True, "forceinline": True, **_OPTIONS}
    return cast(Function, numba.njit(**options)(function))


@cache
def _kernel_folder() -> str | None:
    """Named for all kernels' source, because Numba misses a change in a callee's file."""
    sources = (path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))
    compiled = (text for text in sources if b"jit import" in text or b"class Shop" in text)
    digest = hashlib.sha256(b"".join(compiled)).hexdigest()[:16]
    folder = cache_folder() / "kernels" / digest
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return str(folder)


@inlined
def fill(array: Any, value: int) -> None:
    """Assigning to a slice may allocate, so kernels use this."""
    for index in range(len(array)):
        array[index] = value
