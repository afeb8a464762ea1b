"""Vehicles: every trip that takes time needs one of a fleet, which drives empty in between."""

from __future__ import annotations

from dataclasses import dataclass, field
from numbers import Integral
from typing import TYPE_CHECKING, Any

from ippsbench import limits
from ippsbench.errors import InputError, quoted
from ippsbench.problem.rules.fields import RuleField, Times
from ippsbench.problem.rules.matrices import longest_of
from ippsbench.problem.rules.rule import CanonicalOrder, Rule

if TYPE_CHECKING:
    from ippsbench.problem.instance import Instance


@dataclass(frozen=True, kw_only=True)
class VehicleData:
    vehicles: int | None = None
    return_transport: Times = field(default_factory=dict, hash=False)


def _checked_fleet(value: object) -> int | None:
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"expected a whole number, not {quoted(str(value))}")
    if int(value) < 1:
        raise InputError(
            f"a fleet has at least 1, not {value}; leave it out for unlimited vehicles"
        )
    limits.require_within(int(value), limits.OPERATIONS, "vehicles")
    return int(value)


class VehicleRule(Rule):
    name = "vehicles"
    fields = (
        RuleField("vehicles", (), "count", _checked_fleet),
        RuleField("return_transport", ("machine",)),
    )
    json_version = 3

    def is_in(self, instance: Instance) -> bool:
        return instance.vehicles is not None

    def is_stated(self, instance: Instance) -> bool:
        return self.is_in(instance) or bool(instance.return_transport)

    def require_fit(self, instance: Instance) -> None:
        if "transport" not in instance.rules:
            raise InputError("vehicles need transport times, and the instance has none")
        if instance.assembly:
            raise InputError("an assembly cannot have vehicles, as its jobs travel in parts")
        if "return_transport" in instance.unread and not instance.return_transport:
            raise InputError(instance.unread["return_transport"])

    def longest_gap(self, instance: Instance) -> int:
        rows = instance.initial_transport, instance.return_transport, *instance.transport.values()
        return longest_of(rows)

    def fingerprint(self, instance: Instance, order: CanonicalOrder) -> dict[str, list[Any]]:
        if instance.vehicles is None:
            return {}
        times = instance.graph.rules.returns
        returns = [(rank, times[m]) for m, rank in order.machines.items() if m in times]
        return {"vehicles": [instance.vehicles], "returns": returns}
