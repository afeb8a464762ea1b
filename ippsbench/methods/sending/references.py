"""Follows what a user's function refers to, through the user's own code but not into libraries."""

import dis
import functools
import random
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, is_dataclass
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

from ippsbench.methods.imports import is_library

_PLAIN = (str, bytes, int, float, complex, type(None))
_READS = ("LOAD_GLOBAL", "LOAD_NAME", "LOAD_FROM_DICT_OR_GLOBALS")
# Whether two equal ones are the same object differs from process to process.
_SHARED_AT_WILL = (CodeType, tuple, frozenset)
# Python fills these in, and they change with where and how often a cell was run.
_INCIDENTAL = {"__dict__", "__weakref__", "__firstlineno__", "__slotnames__", "_abc_impl"}


@dataclass(frozen=True)
class Imported:
    """Stands for a module that a worker reads from its file."""

    name: str


@dataclass(frozen=True)
class Variable:
    """One of a module or class that a worker imports, and the session may have changed."""

    owner: ModuleType | type
    name: str
    value: object


def module_of(owner: ModuleType | type) -> str:
    return owner.__name__ if isinstance(owner, ModuleType) else owner.__module__


def is_generator(value: object) -> bool:
    """Whether it is a source of random numbers, or a method of one."""
    kind = type(getattr(value, "__self__", value) if callable(value) else value)
    return issubclass(kind, random.Random) or kind.__module__.startswith("numpy.random")


def reached(start: object) -> Iterator[object]:
    """The names, byte code, plain values and libraries' objects, always in the same order."""
    pending, seen, met = [start], dict[int, tuple[int, object]](), 0
    while pending:
        value = pending.pop()
        if isinstance(value, _PLAIN):
            yield value
        elif isinstance(value, Variable):
            yield value
            pending.append(value.value)
        elif id(value) in seen and not isinstance(value, _SHARED_AT_WILL):
            yield f"number {seen[id(value)][0]} again"
        else:
            # The value is held, so that no other can take its id.
            seen[id(value)] = (met := met + 1), value
            if (parts := _parts(value)) is None:
                yield value
            else:
                pending += [len(parts), *parts]


def is_users(module: str | None) -> bool:
    file = getattr(sys.modules.get(module or ""), "__file__", None) or ""
    return module == "__main__" or not is_library(module or "", file)


def _parts(value: Any) -> list[object] | None:
    """None for what is not looked into."""
    if isinstance(value, list | tuple | dict | set | frozenset):
        extras = [getattr(value, name, None) for name in ("__dict__", "default_factory")]
        return [*_members(value), type(value), *filter(None, extras)]
    if isinstance(value, CodeType):
        steps = dis.get_instructions(value)
        imports = [Imported(step.argval) for step in steps if step.opname == "IMPORT_NAME"]
        counts = value.co_argcount, value.co_kwonlyargcount
        names = [*value.co_names, *value.co_varnames[: sum(counts)]]
        return [value.co_code, value.co_exceptiontable, *counts, *names, *value.co_consts, *imports]
    if isinstance(value, functools.partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, property):
        return [value.fget, value.fset]
    if isinstance(value, functools.cached_property):
        return [value.func]
    if isinstance(value, FunctionType) and is_users(value.__module__):
        return _function_parts(value)
    if isinstance(value, type) and is_users(value.__module__):
        names = sorted(vars(value).keys() - _INCIDENTAL)
        return [*value.__bases__, *names, *_variables(value, names), *_home(value)]
    if isinstance(value, ModuleType) and is_users(value.__name__) and value.__name__ != "__main__":
        # Any of its data may be read, once the module is passed around.
        names = [n for n, own in sorted(vars(value).items()) if n[:2] != "__" and not callable(own)]
        return [Imported(value.__name__), *_variables(value, names)]
    if isinstance(value, ModuleType | type):
        return None
    is_method = callable(value) and is_dataclass(value)
    if (is_method or is_users(type(value).__module__)) and hasattr(value, "__dict__"):
        return [type(value), vars(value)]
    if isinstance(value, staticmethod | classmethod) or (
        callable(value) and "__wrapped__" in getattr(value, "__dict__", ())
    ):
        return [value.__wrapped__]
    return None


def _members(container: Any) -> list[object]:
    if isinstance(container, dict):
        return [part for pair in container.items() for part in pair]
    return list(container) if isinstance(container, list | tuple) else sorted(container, key=repr)


def _home(value: Any) -> list[object]:
    return [] if value.__module__ in ("__main__", None) else [Imported(value.__module__)]


def _variables(owner: ModuleType | type, names: Iterable[str]) -> list[object]:
    pairs = [(name, vars(owner)[name]) for name in names if name in vars(owner)]
    if module_of(owner) == "__main__":
        return [value for _, value in pairs]
    # A worker has its own generators, for which the module's source stands.
    return [Variable(owner, name, value) for name, value in pairs if not is_generator(value)]


def _function_parts(function: FunctionType) -> list[object]:
    names, read = dict[str, None](), dict[str, None]()
    for code in codes_in(function.__code__):
        names |= dict.fromkeys(code.co_names)
        read |= dict.fromkeys(s.argval for s in dis.get_instructions(code) if s.opname in _READS)
    found = [function.__globals__[name] for name in read if name in function.__globals__]
    home = sys.modules.get(function.__module__)
    is_at_home = home is not None and vars(home) is function.__globals__
    parts = _variables(home, read) if home and is_at_home else list(found)
    for cell in function.__closure__ or ():
        with suppress(ValueError):
            found.append(cell.cell_contents)
            parts.append(cell.cell_contents)
    # The list grows meanwhile, so that a package's modules are looked into too.
    opened = set[int]()
    for module in found:
        if (
            isinstance(module, ModuleType)
            and is_users(module.__name__)
            and id(module) not in opened
        ):
            opened.add(id(module))
            found += [vars(module)[name] for name in names if name in vars(module)]
            parts += _variables(module, names)
    defaults = function.__defaults__, function.__kwdefaults__
    return [function.__code__, *defaults, vars(function), *parts, *_home(function)]


def codes_in(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from codes_in(constant)
