"""Compiles kernels with Numba and keeps them in the user's cache."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from .kernel_cache import cache_for

Function = TypeVar("Function", bound=Callable[..., Any])

signed = cast(Callable[[Any], int], int if numba.config.DISABLE_JIT else np.int64)
"""Makes an index a plain integer. Compiled, `int` would leave it unsigned."""
truth = cast(Callable[[Any], bool], bool if numba.config.DISABLE_JIT else np.bool_)
"""Keeps Numba from compiling a callee once more for a constant."""
unsigned = cast(Callable[[Any], int], int if numba.config.DISABLE_JIT else np.uint64)
"""Spares compiled code the check for an index that counts from the end."""


# Without its runtime, Numba does not count references to every array of every tuple.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """A compiled function that Python calls. It releases the GIL and must not allocate."""
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    if not numba.config.DISABLE_JIT:
        compiled._cache = cache_for(function)
    return cast(Function, compiled)


def subroutine(function: Function) -> Function:
    """A compiled function that only kernels call. A way in from Python is slow to compile."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """A subroutine that is merged into its callers, which spares passing its tuples."""
    options = {"no_cpython_wrapper": True, "forceinline": True, **_OPTIONS}
    return cast(Function, numba.njit(**options)(function))


def expanded(function: Function) -> Function:
    """Numba copies it into its caller, and compiles it only there, with the caller's options.

    A test for None in it is still pruned, provided that the variable is never assigned again.
    """
    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))


def record_type(**names_by_type: str) -> np.dtype[Any]:
    """Fields that lie side by side, and that a kernel can change, unlike those of a tuple."""
    fields = [(name, kind) for kind, names in names_by_type.items() for name in names.split()]
    return np.dtype(fields, align=True)


@inlined
def fill(array: Any, value: int) -> None:
    """Assigning to a slice may allocate, so kernels use this."""
    for index in range(len(array)):
        array[index] = value


@inlined
def copy(source: Any, target: Any, first: int, stop: int) -> None:
    for index in range(unsigned(first), unsigned(stop)):
        target[index] = source[index]
