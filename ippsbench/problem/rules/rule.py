"""What every rule of the shop says about itself."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

from ippsbench.problem.rules.fields import RuleField

if TYPE_CHECKING:
    from ippsbench.problem.instance import Instance


class CanonicalOrder(NamedTuple):
    """The graph's numbers in the order that a fingerprint takes them, which ignores names."""

    jobs: list[int]
    nodes: list[int]
    machines: dict[int, int]
    """The rank of each machine that is used."""
    workers: dict[int, int]


class Rule:
    """A rule overrides what concerns it. Its fields give it validation, JSON and finer ticks."""

    name: str
    fields: tuple[RuleField, ...] = ()
    json_version = 2
    """The first version of the instance format that holds it."""
    is_constraint = True
    """Whether it can make a schedule invalid, so that a method must opt in to it."""
    allows_zero_times = True

    def is_in(self, instance: Instance) -> bool:
        return any(getattr(instance, field.key) for field in self.fields)

    def is_stated(self, instance: Instance) -> bool:
        """Whether a file must hold any of its data, which may be so although it binds nothing."""
        return self.is_in(instance)

    def validate(self, values: dict[str, Any]) -> None:
        """Check or tidy its fields further, in place. Each name and number is checked already."""

    def require_fit(self, instance: Instance) -> None:
        """Refuse an instance that has it, but whose other parts do not go with it."""

    def longest_gap(self, instance: Instance) -> int:
        """The most that it can make one operation wait after the one before."""
        return 0

    def latest_date(self, instance: Instance) -> int:
        """No fixed time that it states is later."""
        return 0

    def fingerprint(self, instance: Instance, order: CanonicalOrder) -> dict[str, list[Any]]:
        """Its part of the fingerprint. Empty lists add nothing, so old fingerprints stay valid."""
        raise NotImplementedError
