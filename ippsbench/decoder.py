"""Turns rows of numbers into schedules, for any algorithm that searches real vectors."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING, Any

from ippsbench.errors import InputError
from ippsbench.methods.metering import doubt_counts, meter_for
from ippsbench.methods.reach import reached
from ippsbench.problem.instance import Instance
from ippsbench.problem.objectives import MAKESPAN, Goal, excess_of, listed_names
from ippsbench.problem.schedule import Schedule

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

_warm: set[bool] = set()
"""Whether the kernels are loaded for shops with rules, and for those without."""


class Decoder:
    """Every row of `size` numbers from 0 to 1 is a valid schedule, and some row is an optimal one.

    `objective` is a name, or a sequence of names for a column each.
    """

    def __init__(self, instance: Instance, objective: str | Sequence[str] = MAKESPAN) -> None:
        if not isinstance(instance, Instance):
            raise InputError(f"expected an Instance, not {type(instance).__name__}; see load")
        self._instance, self._objective = instance, objective
        self._goals = [Goal(instance, name) for name in listed_names(objective)]
        if problem := excess_of(instance, self._goals) if self._goals else "name an objective":
            raise InputError(problem)
        if bool(instance.rules) not in _warm and (meter := meter_for(instance)):
            meter.was_cold = True
        warm_up(instance.rules)
        self._compiled, self._lock = _module().KeyDecoding(instance, self._goals), threading.Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        doubt_counts()
        return Decoder, (self._instance, self._objective)

    def __deepcopy__(self, memo: object) -> Decoder:
        return self

    @property
    def size(self) -> int:
        return int(self._compiled.size)

    def evaluate(self, keys: ArrayLike) -> NDArray[Any]:
        """Each row's value, or row of values, in the user's unit.

        In a run the rows are counted, and those past its budget of evaluations get infinity.
        """
        import numpy as np

        rows, meter = self._checked(keys, "keys", 2), meter_for(self._instance)
        count = meter.grant(len(rows)) if meter else len(rows)
        values = np.full((len(rows), len(self._goals)), np.inf)
        with self._lock:
            values[:count] = self._compiled.values(rows[:count])
        values /= [10.0**goal.decimals for goal in self._goals]
        return values[:, 0] if isinstance(self._objective, str) else values

    def schedule(self, row: ArrayLike) -> Schedule:
        """One row's schedule. In a run, calls beyond the number of evaluated rows are counted."""
        keys = self._checked(row, "row", 1)
        if meter := meter_for(self._instance):
            meter.count_schedule()
        with self._lock:
            schedule: Schedule = self._compiled.schedule(keys)
        return schedule

    def _checked(self, keys: ArrayLike, name: str, dimensions: int) -> NDArray[Any]:
        import numpy as np

        shape = f"(individuals, {self.size})" if dimensions == 2 else f"({self.size},)"
        try:
            array = np.asarray(keys)
        except ValueError:
            raise InputError(f"{name} must have the shape {shape}, but is ragged") from None
        if array.dtype.kind not in "fiub":
            raise InputError(f"{name} must hold real numbers, not {array.dtype}")
        if array.ndim != dimensions or array.shape[-1] != self.size:
            raise InputError(f"{name} must have the shape {shape}, not {array.shape}")
        if array.size and not (array.min() >= 0 and array.max() <= 1):
            place = np.argwhere(~((array >= 0) & (array <= 1)))[0].tolist()
            found = array[tuple(place)]
            raise InputError(f"{name}{place} is {found}, but keys must be finite and from 0 to 1")
        # Any other kind of array would have the kernels compiled again.
        return np.require(array, np.float64, ("C", "A", "W"))


@cache
def _module() -> Any:
    from importlib.metadata import entry_points

    for point in entry_points(group="ippsbench.decoders", name="keys"):
        return point.load()
    raise InputError("the decoder is not installed; run 'pip install .' in ippsbench's folder")


def warm_up(rules: frozenset[str]) -> None:
    if bool(rules) not in _warm:
        _module().warm_up(bool(rules))
        _warm.add(bool(rules))


def warm_up_if_used(function: object, rules: frozenset[str]) -> None:
    """Others are spared the time and memory that loading the compiler takes."""
    if any(
        part is Decoder or isinstance(part, Decoder) or (type(part) is str and part == "Decoder")
        for part in reached(function)
    ):
        warm_up(rules)
