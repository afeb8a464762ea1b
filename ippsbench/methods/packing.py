"""A method that exists only in the user's session, packed so that it can travel with a run."""

import functools
import hashlib
import io
import pickle
import sys
from collections import ChainMap
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import dataclass, field
from types import ModuleType
from typing import Any

from ippsbench.errors import InputError
from ippsbench.methods.imports import digest_of_modules
from ippsbench.methods.interface import Method
from ippsbench.methods.reach import Imported, is_users, reached


@dataclass(frozen=True)
class PackedMethod:
    """A worker reads the user's modules from their files, unless the session has changed them."""

    state: str
    """A digest of its code and all that it refers to, and so the same in a later session."""
    sources: str
    """A digest of the files of the user's modules."""
    content: bytes = field(repr=False)
    with_modules: bytes | str | None = field(repr=False)
    """The content with the modules as they now stand, or why that cannot be had."""

    @classmethod
    def of(cls, method: Method) -> "PackedMethod":
        try:
            content, parts = _dumps(method), list(reached(method))
        except Exception as error:
            raise InputError(
                f"it cannot be sent to a worker process ({error}); "
                "open files, locks and the like inside the function"
            ) from None
        modules = [part.name for part in parts if isinstance(part, Imported)]
        modules += [part.__name__ for part in parts if isinstance(part, ModuleType)]
        with_modules = _with_modules(method, modules)
        return cls(_digest(parts), digest_of_modules(modules), content, with_modules)

    def unpack(self) -> Method:
        method: Method = pickle.loads(_fitting_content(self))
        return method


# A run may change its module's variables, so the choice is made before the first.
@functools.lru_cache(maxsize=64)
def _fitting_content(packed: PackedMethod) -> bytes:
    try:
        if packed.with_modules is None or digest_of(pickle.loads(packed.content)) == packed.state:
            return packed.content
    except (ImportError, AttributeError):
        pass
    if not isinstance(packed.with_modules, bytes):
        raise InputError(
            "your modules differ from their files, and cannot be sent as they are "
            f"({packed.with_modules}); make the change in the file, or pass it as a parameter"
        )
    return packed.with_modules


def _with_modules(method: Method, names: Iterable[str]) -> bytes | str | None:
    import cloudpickle

    loaded = (sys.modules.get(name) for name in set(names) - {"__main__"} if is_users(name))
    own = [m for m in loaded if m and (getattr(m, "__file__", None) or "").endswith(".py")]
    with ExitStack() as registered:
        for module in own:
            if module.__name__ not in cloudpickle.list_registry_pickle_by_value():
                cloudpickle.register_pickle_by_value(module)
                registered.callback(cloudpickle.unregister_pickle_by_value, module)
        try:
            return _dumps(method) if own else None
        except Exception as error:
            return str(error)


def digest_of(value: object) -> str:
    return _digest(reached(value))


def _digest(parts: Iterable[object]) -> str:
    digest = hashlib.sha256()
    for part in parts:
        try:
            digest.update(_dumps(part))
        except Exception:
            # It is a variable of an imported module, whose source stands for it.
            digest.update(type(part).__qualname__.encode())
    return digest.hexdigest()


def _dumps(value: object) -> bytes:
    """Only cloudpickle takes the session's functions by value."""
    stream = io.BytesIO()
    _pickler()(stream).dump(value)
    return stream.getvalue()


@functools.cache
def _pickler() -> Any:
    from cloudpickle import Pickler

    # In Python 3.11 a cached property holds a lock.
    reducers = ChainMap({functools.cached_property: _without_lock}, Pickler.dispatch_table)
    return type("Pickler", (Pickler,), {"dispatch_table": reducers})


def _without_lock(cached: Any) -> tuple[object, ...]:
    return type(cached), (cached.func,), {"attrname": cached.attrname}
