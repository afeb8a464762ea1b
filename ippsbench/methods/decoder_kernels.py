"""Loads the compiled decoder or environment before the clock starts, for methods that use them."""

from functools import cache
from typing import Any, ClassVar

from ippsbench.errors import InputError
from ippsbench.methods.metering import meter_for
from ippsbench.methods.sending.references import reached
from ippsbench.problem.instance import Instance
from ippsbench.problem.rules.registry import RESOURCE_RULES

KEYS, EPISODES = "keys", "episodes"
"""The entry points of the two sets of kernels."""
_BEHIND = {"Decoder": KEYS, "Environment": EPISODES, "VectorEnvironment": EPISODES}
_warm: set[tuple[str, bool, bool]] = set()
"""The kernels that are loaded, and for which kinds of shop."""


class NeedsKernels:
    """Marks a class whose use in a method means that these kernels must be loaded."""

    _kernels: ClassVar[str] = KEYS


@cache
def _module(kernels: str) -> Any:
    from importlib.metadata import entry_points

    for point in entry_points(group="ippsbench.decoders", name=kernels):
        return point.load()
    raise InputError("ippsbench is not wholly installed; run 'pip install .' in its folder")


def _kind(rules: frozenset[str], kernels: str) -> tuple[str, bool, bool]:
    return kernels, bool(rules), not RESOURCE_RULES.isdisjoint(rules)


def warm_up(rules: frozenset[str], kernels: str = KEYS) -> None:
    if (kind := _kind(rules, kernels)) not in _warm:
        _module(kernels).warm_up(frozenset(rules))
        _warm.add(kind)


def kernels_for(instance: Instance, kernels: str) -> Any:
    """Their module, ready for the instance. A run in which they had to be loaded says so."""
    if _kind(instance.rules, kernels) not in _warm and (meter := meter_for(instance)):
        meter.was_cold = True
    warm_up(instance.rules, kernels)
    return _module(kernels)


def warm_up_if_used(function: object, rules: frozenset[str]) -> None:
    """Others are spared the time and memory that loading the compiler takes."""
    for kernels in set(filter(None, map(_kernels_behind, reached(function)))):
        warm_up(rules, kernels)


def _kernels_behind(part: object) -> str | None:
    """Code that says `ippsbench.Decoder` holds only the name."""
    if type(part) is str:
        return _BEHIND.get(part)
    kind = part if isinstance(part, type) else type(part)
    return kind._kernels if issubclass(kind, NeedsKernels) else None
