"""Carries the session's values of the variables of a user's modules into a worker's imports."""

import pickle
import sys
from collections.abc import Iterable
from contextlib import suppress
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import CodeType, FunctionType, ModuleType

from ippsbench.errors import warn
from ippsbench.methods.sending.pickling import digest_of, dumps
from ippsbench.methods.sending.references import (
    Variable,
    codes_in,
    is_generator,
    module_of,
    reached,
)

_taken: dict[tuple[object, str], str] = {}
"""The digest that this worker last took for each variable. Its runs may change one afterwards."""


def pack_variables(variables: Iterable[Variable], modules: Iterable[str]) -> bytes:
    """An old value would not suit new code, so an edited module is left as its file has it."""
    edited = {name for name in modules if _is_edited(sys.modules.get(name))}
    for name in sorted(edited):
        warn(sys.modules[name].__file__, "it was edited but not reloaded, so the runs use the file")
    distinct = {(own.owner, own.name): own for own in variables}.values()
    sent = [own for own in distinct if module_of(own.owner) not in edited and _can_travel(own)]
    return dumps([(own, digest_of(own.value)) for own in sent])


def take_variables(packed: bytes) -> None:
    """A variable whose value is already equal is not set, since other code may hold that object."""
    for own, digest in pickle.loads(packed):
        is_new = _taken.get(key := (own.owner, own.name)) != digest
        if is_new and (
            own.name not in vars(own.owner) or digest_of(vars(own.owner)[own.name]) != digest
        ):
            setattr(own.owner, own.name, own.value)
        _taken[key] = digest


def _can_travel(variable: Variable) -> bool:
    name, value = variable.name, variable.value
    is_defined_there = getattr(value, "__name__", None) == name and (
        getattr(value, "__module__", None) != "__main__"
    )
    if name[:2] == "__" or is_defined_there or isinstance(value, ModuleType):
        return False
    # A copy of a generator would give every run the same numbers.
    if not callable(value) and any(map(is_generator, reached(value))):
        return False
    with suppress(Exception):
        return bool(dumps(variable))
    return False


def _is_edited(module: ModuleType | None) -> bool:
    """Whether it has a function that its file no longer holds.

    Only plainly imported modules are compared, since other loaders may rewrite the code.
    """
    if module is None or type(getattr(module, "__loader__", None)) is not SourceFileLoader:
        return False
    try:
        whole = compile(
            Path(file := str(module.__file__)).read_bytes(), file, "exec", dont_inherit=True
        )
    except (OSError, SyntaxError, ValueError):
        return True
    present = set(map(_without_positions, codes_in(whole)))
    members = list(vars(module).values())
    members += [own for kind in members if isinstance(kind, type) for own in vars(kind).values()]
    functions = [getattr(own, "run", own) if callable(own) else None for own in members]
    codes = [own.__code__ for own in functions if isinstance(own, FunctionType)]
    own_codes = (inner for code in codes if code.co_filename == file for inner in codes_in(code))
    return any(_without_positions(code) not in present for code in own_codes)


def _without_positions(code: CodeType) -> tuple[object, ...]:
    """What code does, which stays the same when its lines only move within the file."""
    constants = tuple(own for own in code.co_consts if not isinstance(own, CodeType))
    return code.co_code, code.co_names, constants
