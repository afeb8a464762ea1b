"""Pickles and digests what a session defines, with the cases that cloudpickle lacks."""

import functools
import hashlib
import io
import sys
from collections.abc import Iterable
from importlib import import_module
from typing import Any

from ippsbench.methods.sending.references import Variable, reached

_CACHED_FUNCTION = type(functools.cache(abs))


def dumps(value: object) -> bytes:
    stream = io.BytesIO()
    _pickler()(stream).dump(value)
    return stream.getvalue()


def digest_of(value: object) -> str:
    """Of the value and all that it refers to, and so the same in a later session."""
    return digest_of_parts(reached(value))


def digest_of_parts(parts: Iterable[object]) -> str:
    digest = hashlib.sha256()
    for part in parts:
        try:
            digest.update(dumps(part.name if isinstance(part, Variable) else part))
        except Exception:
            # It is a variable of an imported module, whose source stands for it.
            digest.update(type(part).__qualname__.encode())
    return digest.hexdigest()


@functools.cache
def _pickler() -> Any:
    import cloudpickle

    def reducer_override(pickler: Any, value: Any) -> Any:
        return _reduction(value) or cloudpickle.Pickler.reducer_override(pickler, value)

    return type("Pickler", (cloudpickle.Pickler,), {"reducer_override": reducer_override})


def _reduction(value: Any) -> tuple[object, ...] | None:
    if type(value) is functools.cached_property:
        # In Python 3.11 it holds a lock.
        return type(value), (value.func,), {"attrname": value.attrname}
    if type(value) is _CACHED_FUNCTION and value.__module__ == "__main__":
        return _cached, (value.__wrapped__, value.cache_parameters())
    if callable(value) and isinstance(name := getattr(value, "__name__", None), str):
        # As a method it would take a copy of the global generator, which seeding does not reach.
        for module in ("random", "numpy.random"):
            if hasattr(value, "__self__") and getattr(sys.modules.get(module), name, None) is value:
                return _imported, (module, name)
    return None


def _cached(function: Any, settings: dict[str, Any]) -> object:
    return functools.lru_cache(**settings)(function)


def _imported(module: str, name: str) -> object:
    return getattr(import_module(module), name)
