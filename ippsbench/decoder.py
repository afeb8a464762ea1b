"""Turns rows of numbers into schedules, for any algorithm that searches real vectors."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, count, pairwise
from typing import TYPE_CHECKING, Any

from ippsbench.checker import require_valid
from ippsbench.errors import InputError, listed, quoted, unknown
from ippsbench.methods.decoder_kernels import KEYS, NeedsKernels, kernels_for
from ippsbench.methods.metering import doubt_counts, meter_for
from ippsbench.problem.graph import TRUNK
from ippsbench.problem.instance import Instance, require_instance
from ippsbench.problem.objectives import MAKESPAN, Objective, excess_of, listed_names
from ippsbench.problem.schedule import Schedule

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

_KINDS = "order", "machine", "plan", "trip"


class Decoder(NeedsKernels):
    """Turns rows of numbers into schedules, so that a search needs to know nothing about the shop.

    A row holds `size` numbers from 0 to 1, which are called keys. They decide the order of the
    operations, their machines and each job's plan, and any workers and vehicles. Every row gives a
    valid schedule, and at least one row gives an optimal one. The decoder is compiled on first
    use, and threads may share it.

    Args:
        instance: The instance whose schedules the rows stand for.
        objective: The name of the objective that `evaluate` computes, or a list of names.

    Raises:
        InputError: If `instance` is not an `Instance`, if an objective is unknown or lacks its
            data, or if its values could grow too large to be kept exact.

    Example:
        >>> import numpy as np
        >>> import ippsbench as ib
        >>> shop = ib.load("prob1-1")
        >>> decoder = ib.Decoder(shop)
        >>> keys = np.random.default_rng(0).random((100, decoder.size))
        >>> best = keys[decoder.evaluate(keys).argmin()]
        >>> ib.check(shop, decoder.schedule(best))
        []
    """

    def __init__(self, instance: Instance, objective: str | Sequence[str] = MAKESPAN) -> None:
        require_instance(instance)
        self._instance, self._objective = instance, objective
        self._objectives = [Objective(instance, name) for name in listed_names(objective)]
        if (
            problem := excess_of(instance, self._objectives)
            if self._objectives
            else "name an objective"
        ):
            raise InputError(problem)
        self._compiled = kernels_for(instance, KEYS).KeyDecoding(instance, self._objectives)
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        doubt_counts()
        return Decoder, (self._instance, self._objective)

    def __deepcopy__(self, memo: object) -> Decoder:
        return self

    @property
    def size(self) -> int:
        """The number of keys in a row.

        There is one for each operation's place in the order, one for each operation that has a
        choice of machines, and one for each choice between alternative branches of a job. Where
        there are workers, a key chooses a machine and its worker together. With a fleet, each
        operation has two more keys at the end of the row, for the time and the vehicle of its trip.
        """
        return int(self._compiled.size)

    def evaluate(self, keys: ArrayLike) -> NDArray[Any]:
        """Compute the objective's value for each of many rows.

        Inside a run, each row counts as one evaluation. Rows beyond the run's budget of
        evaluations are not decoded, and their value is infinity.

        Args:
            keys: An array of the shape (rows, size), with numbers from 0 to 1.

        Returns:
            An array with a value for each row, in your unit. If the decoder was given a list of
            objectives, the array has a column for each.

        Raises:
            InputError: If the shape is wrong, or if a key is not a number from 0 to 1.

        Example:
            >>> import numpy as np
            >>> import ippsbench as ib
            >>> decoder = ib.Decoder(ib.load("prob1-1"), ["makespan", "workload"])
            >>> decoder.evaluate(np.zeros((3, decoder.size))).shape
            (3, 2)
        """
        import numpy as np

        rows, meter = self._checked(keys, "keys", 2), meter_for(self._instance)
        granted = meter.grant(len(rows)) if meter else len(rows)
        values = np.full((len(rows), len(self._objectives)), np.inf)
        with self._lock:
            values[:granted] = self._compiled.values(rows[:granted])
        values /= [10.0**objective.decimals for objective in self._objectives]
        return values[:, 0] if isinstance(self._objective, str) else values

    def schedule(self, row: ArrayLike) -> Schedule:
        """Build the schedule that one row stands for.

        Inside a run, a call counts as an evaluation only once the calls outnumber the rows that
        were given to `evaluate`, so building the schedules of your best rows costs nothing.

        Args:
            row: An array of `size` numbers from 0 to 1.

        Returns:
            A valid `Schedule`, with its times in the instance's ticks (see `Entry`).

        Raises:
            InputError: If the shape is wrong, or if a key is not a number from 0 to 1.

        Example:
            >>> import ippsbench as ib
            >>> decoder = ib.Decoder(ib.load("prob1-1"))
            >>> len(decoder.schedule([0.5] * decoder.size).entries)
            13
        """
        keys = self._checked(row, "row", 1)
        if meter := meter_for(self._instance):
            meter.count_schedule()
        with self._lock:
            schedule: Schedule = self._compiled.schedule(keys)
        return schedule

    def keys(self, schedule: Schedule) -> NDArray[Any]:
        """Find the row of keys that stands for a schedule, to search on from there.

        The row has the schedule's plans, machines, workers and trips, though the vehicles may be
        numbered differently. Decoding starts every operation as early as it can, so in the row's
        schedule some may end earlier, and none later.

        Args:
            schedule: A valid schedule from any method, such as `task.start`.

        Returns:
            An array of `size` numbers from 0 to 1.

        Raises:
            InputError: If the schedule is not valid.

        Example:
            >>> import ippsbench as ib
            >>> shop = ib.load("prob1-1")
            >>> decoder = ib.Decoder(shop)
            >>> decoder.schedule(decoder.keys(ib.solve(shop, "cpsat").schedule)).makespan
            14
        """
        require_valid(self._instance, schedule)
        with self._lock:
            row: NDArray[Any] = self._compiled.row(schedule)
        return row

    @property
    def positions(self) -> dict[str, slice]:
        """Where each kind of key lies in a row.

        The kinds are "order", "machine", "plan" and "trip", in that order. A kind that the
        instance does not need has an empty slice.

        Example:
            >>> import ippsbench as ib
            >>> ib.Decoder(ib.load("prob1-1")).positions["order"]
            slice(0, 13, None)
        """
        reader, choices = self._compiled.reader, self._instance.graph.choices
        starts = accumulate(map(len, (reader.operations, reader.flexible, choices)), initial=0)
        spans = pairwise([*starts, self.size])
        return {kind: slice(*span) for kind, span in zip(_KINDS, spans, strict=True)}

    def position(self, job: str, operation: str, kind: str = "order") -> int | None:
        """Tell where one operation's key lies in a row.

        Args:
            job: The job's name.
            operation: The operation's name.
            kind: "order", "machine", which chooses the worker too, "plan" for the innermost choice
                around the operation, or "trip" for the first of its trip's two keys.

        Returns:
            The index, or None if the operation has no such key, as when it has only one machine.

        Raises:
            InputError: If the operation or the kind is unknown.

        Example:
            >>> import ippsbench as ib
            >>> ib.Decoder(ib.load("prob1-1")).position("1", "2")
            1
        """
        if kind not in _KINDS:
            raise InputError(f"kind must be one of {listed(_KINDS)}, not {quoted(kind)}")
        names = self._positions_by_name["order"]
        if not (isinstance(job, str) and isinstance(operation, str) and (job, operation) in names):
            if own := [name for owner, name in names if owner == job]:
                raise unknown("operation", operation, own)
            raise unknown("job", job, dict.fromkeys(owner for owner, _ in names))
        return self._positions_by_name[kind].get((job, operation))

    @cached_property
    def _positions_by_name(self) -> dict[str, dict[tuple[str, str], int]]:
        graph, reader, spans = self._instance.graph, self._compiled.reader, self.positions
        nodes = reader.operations.tolist()
        choices = ((node, graph.branch_choice[graph.branch[node]]) for node in nodes)
        offsets = {
            "order": zip(nodes, count()),
            "machine": zip(reader.flexible.tolist(), count()),
            "plan": (pair for pair in choices if graph.branch[pair[0]] != TRUNK),
            "trip": zip(nodes if graph.rules.vehicles else (), count(0, 2)),
        }
        return {
            kind: {graph.names[node]: spans[kind].start + offset for node, offset in pairs}
            for kind, pairs in offsets.items()
        }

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
