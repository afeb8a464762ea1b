"""Loads the compiled decoder before the clock starts, for the methods that use it."""

from functools import cache
from typing import Any

from ippsbench.errors import InputError
from ippsbench.methods.sending.references import reached
from ippsbench.problem.rules.registry import RESOURCE_RULES

_warm: set[tuple[bool, bool]] = set()
"""The kinds of shop for which the kernels are loaded."""


class NeedsKernels:
    """Marks a class whose use in a method means that the kernels must be loaded."""


@cache
def kernel_module() -> Any:
    from importlib.metadata import entry_points

    for point in entry_points(group="ippsbench.decoders", name="keys"):
        return point.load()
    raise InputError("the decoder is not installed; run 'pip install .' in ippsbench's folder")


def _kind(rules: frozenset[str]) -> tuple[bool, bool]:
    return bool(rules), not RESOURCE_RULES.isdisjoint(rules)


def is_warm(rules: frozenset[str]) -> bool:
    return _kind(rules) in _warm


def warm_up(rules: frozenset[str]) -> None:
    if not is_warm(rules):
        kernel_module().warm_up(frozenset(rules))
        _warm.add(_kind(rules))


def warm_up_if_used(function: object, rules: frozenset[str]) -> None:
    """Others are spared the time and memory that loading the compiler takes."""
    if not is_warm(rules) and any(map(_needs_kernels, reached(function))):
        warm_up(rules)


def _needs_kernels(part: object) -> bool:
    """Code that says `ippsbench.Decoder` holds only the name."""
    if type(part) is str:
        return part == "Decoder"
    return issubclass(part if isinstance(part, type) else type(part), NeedsKernels)
