"""A step of a job."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from numbers import Integral
from typing import Any

from ippsbench.errors import InputError, quoted
from ippsbench.problem.values import require_name


@dataclass(frozen=True)
class Operation:
    """One step of a job, with the machines that can perform it.

    An operation cannot be changed once it is made. `dataclasses.replace` makes an altered copy.
    To change the options of one that has workers, state them all anew and also pass `workers={}`.

    Args:
        name: Its name, which no other operation of its job may have.
        options: The time that it takes on each eligible machine, by the machine's name. Times are
            whole numbers of ticks (see `Instance`), and may be 0. Where it needs a worker, give
            `{worker: time}` in place of the time. That mapping then moves to `workers`, and
            `options` keeps the time of the fastest worker.
        after: The names of the operations of its job that must end before it starts. If no
            operation of a job has `after`, they run in the order listed. Otherwise an operation
            without it has no predecessor.
        dummy: Whether it is a node that does no work and only passes precedence on. A dummy has
            no options, and does not appear in schedules.
        plan: The name of the alternative route that it belongs to, which schedules show. The
            choice between routes is made by `Job.choices`, not by this name.
        label: The name that schedules show in place of `name`, for when several plans use one.
        family: The group that set-up times depend on. It defaults to the job's name.
        workers: For each machine on which it needs a worker, the time that each eligible worker
            takes there, as `{machine: {worker: time}}`.
        pauses: Whether it may pause for a break. If not, it must fit between two.

    Raises:
        InputError: If a name is empty, a time is negative or not a whole number, a dummy has
            options, any other operation has none, or `options` and `workers` contradict each other.

    Example:
        >>> from ippsbench import Operation
        >>> drill = Operation("drill", {"M1": 5, "M2": 7}, after=["cut"])
        >>> drill.options["M2"], drill.after
        (7, ('cut',))
        >>> weld = Operation("weld", {"booth": {"Ada": 4, "Bo": 6}, "robot": 9})
        >>> weld.options, weld.workers
        ({'booth': 4, 'robot': 9}, {'booth': {'Ada': 4, 'Bo': 6}})
    """

    name: str
    options: Mapping[str, Any] = field(default_factory=dict, hash=False)
    after: Sequence[str] | None = None
    _: KW_ONLY
    dummy: bool = False
    plan: str | None = None
    label: str | None = None
    family: str | None = None
    workers: Mapping[str, Mapping[str, int]] = field(default_factory=dict, hash=False)
    pauses: bool = True

    def __post_init__(self) -> None:
        require_name(self.name, "an operation")
        if self.family is not None:
            require_name(self.family, "a family")
        if self.pauses not in (True, False):
            raise self._fault(f"has pauses={quoted(self.pauses)}, which is neither True nor False")
        if self.dummy and (self.options or self.workers):
            raise self._fault("is a dummy, so it cannot have machines")
        if not self.dummy and not self.options and not self.workers:
            raise self._fault("has no machine")
        options, crews = dict(self.options), {}
        if self.workers or not set(map(type, options.values())) <= {int}:
            crews = self._crews(options)
        for machine, time in options.items():
            if type(machine) is not str or not machine or not machine.isprintable():
                require_name(machine, "a machine")
            if type(time) is not int:
                options[machine] = self._whole(time)
            if time < 0:
                raise self._fault(f"has a negative time on machine {quoted(machine)}")
        object.__setattr__(self, "options", options)
        object.__setattr__(self, "workers", crews)
        if self.after is not None:
            names = [self.after] if isinstance(self.after, str) else self.after
            object.__setattr__(self, "after", tuple(dict.fromkeys(names)))

    def _whole(self, time: object) -> int:
        if isinstance(time, bool) or not isinstance(time, Integral):
            raise self._fault(f"has the time {quoted(time)}, not a whole number")
        return int(time)

    def _crews(self, options: dict[str, Any]) -> dict[str, dict[str, int]]:
        """The workers' times by machine. The least of each goes into `options`."""
        if not isinstance(self.workers, Mapping):
            raise self._fault("needs its workers as {machine: {worker: time}}")
        nested = {machine: own for machine, own in options.items() if isinstance(own, Mapping)}
        crews = {}
        for machine, given in {**nested, **self.workers}.items():
            if not isinstance(given, Mapping) or not given:
                raise self._fault(f"names no worker with a time on machine {quoted(machine)}")
            crew = crews[machine] = dict(given)
            if set(map(type, crew.values())) != {int}:
                crew.update({worker: self._whole(time) for worker, time in crew.items()})
            least = min(crew.values())
            if options.get(machine, None if self.options else least) not in (least, given):
                raise self._fault(
                    f"has options and workers that disagree about machine {quoted(machine)}; to "
                    "change them, give the new options with their workers, and workers={}"
                )
            options[machine] = least
        return crews

    def time_on(self, machine: str, worker: str | None = None) -> int | None:
        """Look up how long the operation takes.

        Args:
            machine: A machine's name.
            worker: A worker's name, or None for no worker.

        Returns:
            The time in ticks, or None if it cannot be done on that machine with that worker.

        Example:
            >>> from ippsbench import Operation
            >>> weld = Operation("weld", {"booth": {"Ada": 4, "Bo": 6}, "robot": 9})
            >>> weld.time_on("booth", "Bo"), weld.time_on("robot"), weld.time_on("booth")
            (6, 9, None)
        """
        if worker is not None:
            return self.workers.get(machine, {}).get(worker)
        return None if machine in self.workers else self.options.get(machine)

    def _fault(self, cause: str) -> InputError:
        return InputError(f"operation {quoted(self.name)} {cause}")

    @property
    def shown_name(self) -> str:
        """The name under which schedules show the operation.

        Returns:
            Its `label` if it has one, and otherwise its `name`.
        """
        return self.label or self.name


def stated_options(operation: Operation) -> dict[str, Any]:
    """As a file states them: by machine, a time or each worker's time."""
    return {**operation.options, **operation.workers}


def stated_modes(operation: Operation) -> Iterator[tuple[str, str | None, int]]:
    """Each machine, worker and time."""
    for machine, time in operation.options.items():
        if crew := operation.workers.get(machine):
            yield from ((machine, worker, own) for worker, own in crew.items())
        else:
            yield machine, None, time


def with_options(operation: Operation, options: Mapping[str, Any], **changes: Any) -> Operation:
    """A copy with other stated options."""
    return replace(operation, options=options, workers={}, **changes)


def longest_time(operation: Operation) -> int:
    longest: int = max(operation.options.values(), default=0)
    for crew in operation.workers.values():
        longest = max(longest, *crew.values())
    return longest
