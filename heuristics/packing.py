"""Keeps tuples of arrays in the form that compiled code reads, so that one call can reach many.

Passing a shop from Python takes longer than placing an operation. Numba's own lists would spare
that too, but they count references to every array, and are compiled anew in each process.
"""

from types import SimpleNamespace
from typing import Any

import numba
import numpy as np
from numba.core.registry import cpu_target
from numba.extending import intrinsic

from .jit import inlined, kernel


def _pointer(context: Any, builder: Any, row_type: Any, row: Any, value_type: Any) -> Any:
    data = context.make_array(row_type)(context, builder, row).data
    return builder.bitcast(data, context.get_value_type(value_type).as_pointer())


def _define_write(_: Any, row: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        builder.store(arguments[1], _pointer(context, builder, row, arguments[0], value))
        return context.get_dummy_value()

    return numba.types.none(row, value), generate


def _define_read(_: Any, kind: Any, row: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return builder.load(_pointer(context, builder, row, arguments[1], kind.instance_type))

    return kind.instance_type(kind, row), generate


_write = intrinsic(_define_write)
_read = (lambda _, row: row) if numba.config.DISABLE_JIT else intrinsic(_define_read)


@kernel
def _pack(row: Any, value: Any) -> None:
    _write(row, value)


@inlined
def unpacked(kind: Any, rows: Any, index: int) -> Any:
    return _read(kind, rows[index])


_types: dict[object, Any] = {}


def _layout(value: Any) -> object:
    if isinstance(value, np.ndarray):
        return value.dtype, value.ndim, value.flags.num
    return (type(value), *map(_layout, value)) if isinstance(value, tuple) else type(value)


def type_of(value: tuple[Any, ...]) -> Any:
    """Numba's type, remembered, since Numba takes a millisecond to find it."""
    if (layout := _layout(value)) not in _types:
        _types[layout] = numba.typeof(value)
    return _types[layout]


class PackedTuples:
    """Slots for tuples of one type. A kernel is given `kind` and `rows`, and calls `unpacked`."""

    def __init__(self, tuple_type: Any, count: int) -> None:
        context = cpu_target.target_context
        size = context.get_abi_sizeof(context.get_value_type(tuple_type))
        self.kind = SimpleNamespace(_numba_type_=numba.types.TypeRef(tuple_type))
        # The rows hold only addresses, so this list keeps the arrays alive.
        self._held: list[Any] = [None] * count
        self.rows: Any = (
            self._held if numba.config.DISABLE_JIT else np.zeros((count, size // 8 + 1), np.int64)
        )

    def put(self, index: int, value: Any) -> None:
        if not numba.config.DISABLE_JIT:
            _pack(self.rows[index], value)
        self._held[index] = value
