"""A step of a job."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from numbers import Integral

from ippsbench.errors import InputError, quoted
from ippsbench.problem.values import require_name


@dataclass(frozen=True)
class Operation:
    """A step of a job. `options` maps each eligible machine to its time.

    `after` names the predecessors. A `dummy` has no options and only passes precedence on. Where
    alternative plans reuse a name, `name` stays unique and schedules show `label` and `plan`.
    Set-ups depend on the `family`, which defaults to the job's name.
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
        place = f"operation {quoted(self.name)}"
        if self.family is not None:
            require_name(self.family, "a family")
        if self.dummy and self.options:
            raise InputError(f"{place} is a dummy, so it cannot have machines")
        if not self.dummy and not self.options:
            raise InputError(f"{place} has no machine")
        options = dict(self.options)
        for machine, time in options.items():
            require_name(machine, "a machine")
            if type(time) is not int:
                if isinstance(time, bool) or not isinstance(time, Integral):
                    raise InputError(f"{place} has the time {quoted(time)}, not a whole number")
                options[machine] = int(time)
            if time < 0:
                raise InputError(f"{place} has a negative time on machine {quoted(machine)}")
        object.__setattr__(self, "options", options)
        if self.after is not None:
            names = [self.after] if isinstance(self.after, str) else self.after
            object.__setattr__(self, "after", tuple(dict.fromkeys(names)))

    @property
    def shown_name(self) -> str:
        return self.label or self.name
