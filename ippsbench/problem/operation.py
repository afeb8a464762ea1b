"""A step of a job."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from numbers import Integral

from ippsbench.errors import InputError, quoted
from ippsbench.problem.values import require_name


@dataclass(frozen=True)
class Operation:
    """One step of a job, with the machines that can perform it.

    An operation cannot be changed once it is made. `dataclasses.replace` makes an altered copy.

    Args:
        name: Its name, which no other operation of its job may have.
        options: The time that it takes on each eligible machine, by the machine's name. Times are
            whole numbers of ticks (see `Instance`), and may be 0.
        after: The names of the operations of its job that must end before it starts. If no
            operation of a job has `after`, they run in the order listed. Otherwise an operation
            without it has no predecessor.
        dummy: Whether it is a node that does no work and only passes precedence on. A dummy has
            no options, and does not appear in schedules.
        plan: The name of the alternative route that it belongs to, which schedules show. The
            choice between routes is made by `Job.choices`, not by this name.
        label: The name that schedules show in place of `name`, for when several plans use one.
        family: The group that set-up times depend on. It defaults to the job's name.

    Raises:
        InputError: If a name is empty, a time is negative or not a whole number, a dummy has
            options, or any other operation has none.

    Example:
        >>> from ippsbench import Operation
        >>> drill = Operation("drill", {"M1": 5, "M2": 7}, after=["cut"])
        >>> drill.options["M2"], drill.after
        (7, ('cut',))
    """

    name: str
    options: Mapping[str, int] = field(default_factory=dict, hash=False)
    after: Sequence[str] | None = None
    _: KW_ONLY
    dummy: bool = False
    plan: str | None = None
    label: str | None = None
    family: str | None = None

    def __post_init__(self) -> None:
        require_name(self.name, "an operation")
        if self.family is not None:
            require_name(self.family, "a family")
        if self.dummy and self.options:
            raise self._fault("is a dummy, so it cannot have machines")
        if not self.dummy and not self.options:
            raise self._fault("has no machine")
        options = dict(self.options)
        for machine, time in options.items():
            if type(machine) is not str or not machine or not machine.isprintable():
                require_name(machine, "a machine")
            if type(time) is not int:
                if isinstance(time, bool) or not isinstance(time, Integral):
                    raise self._fault(f"has the time {quoted(time)}, not a whole number")
                options[machine] = int(time)
            if time < 0:
                raise self._fault(f"has a negative time on machine {quoted(machine)}")
        object.__setattr__(self, "options", options)
        if self.after is not None:
            names = [self.after] if isinstance(self.after, str) else self.after
            object.__setattr__(self, "after", tuple(dict.fromkeys(names)))

    def _fault(self, cause: str) -> InputError:
        return InputError(f"operation {quoted(self.name)} {cause}")

    @property
    def shown_name(self) -> str:
        """The name under which schedules show the operation.

        Returns:
            Its `label` if it has one, and otherwise its `name`.
        """
        return self.label or self.name
