"""Follows what a user's function refers to, through the user's own code but not into libraries."""

import dis
import functools
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

from ippsbench.methods.imports import is_library

_PLAIN = (str, bytes, int, float, complex, type(None))
# Python fills these in, and they change with where and how often a cell was run.
_INCIDENTAL = {"__dict__", "__weakref__", "__firstlineno__", "__slotnames__", "_abc_impl"}


@dataclass(frozen=True)
class Imported:
    """Stands for a module that a worker reads from its file."""

    name: str


def reached(start: object) -> Iterator[object]:
    """The names, byte code, plain values and libraries' objects, always in the same order."""
    pending, seen = [start], dict[int, tuple[int, object]]()
    while pending:
        value = pending.pop()
        if isinstance(value, _PLAIN):
            yield value
        elif id(value) in seen:
            yield f"number {seen[id(value)][0]} again"
        else:
            # The value is held, so that no other can take its id.
            seen[id(value)] = len(seen), value
            if (parts := _parts(value)) is None:
                yield value
            else:
                pending += [len(parts), *parts]


def _is_users(module: str | None) -> bool:
    file = getattr(sys.modules.get(module or ""), "__file__", None) or ""
    return module == "__main__" or not is_library(module or "", file)


def _parts(value: Any) -> list[object] | None:
    """None for what is not looked into."""
    if isinstance(value, list | tuple):
        return list(value)
    if isinstance(value, dict):
        return [part for pair in value.items() for part in pair]
    if isinstance(value, set | frozenset):
        return sorted(value, key=repr)
    if isinstance(value, CodeType):
        steps = dis.get_instructions(value)
        imports = [Imported(step.argval) for step in steps if step.opname == "IMPORT_NAME"]
        return [value.co_code, *value.co_names, *value.co_consts, *imports]
    if isinstance(value, functools.partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, property):
        return [value.fget, value.fset]
    if isinstance(value, FunctionType) and _is_users(value.__module__):
        return _function_parts(value)
    if isinstance(value, type) and _is_users(value.__module__):
        return [*value.__bases__, {k: v for k, v in vars(value).items() if k not in _INCIDENTAL}]
    if isinstance(value, ModuleType | type):
        return None
    if isinstance(value, staticmethod | classmethod) or (
        callable(value) and "__wrapped__" in getattr(value, "__dict__", ())
    ):
        return [value.__wrapped__]
    if _is_users(type(value).__module__) and hasattr(value, "__dict__"):
        return [type(value), vars(value)]
    return None


def _function_parts(function: FunctionType) -> list[object]:
    names: dict[str, None] = {}
    codes = [function.__code__]
    while codes:
        code = codes.pop()
        names |= dict.fromkeys(code.co_names)
        codes += [constant for constant in code.co_consts if isinstance(constant, CodeType)]
    found = [function.__globals__[name] for name in names if name in function.__globals__]
    for cell in function.__closure__ or ():
        try:
            found.append(cell.cell_contents)
        except ValueError:
            continue
    for module in [m for m in found if isinstance(m, ModuleType) and _is_users(m.__name__)]:
        found += [vars(module)[name] for name in names if name in vars(module)]
    if function.__module__ not in ("__main__", None):
        found.append(Imported(function.__module__))
    defaults = function.__defaults__, function.__kwdefaults__
    return [function.__code__, *defaults, vars(function), *found]
