"""Transport: the least gap between a job's consecutive operations on two different machines."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ippsbench.problem.rules.fields import RuleField, Times
from ippsbench.problem.rules.matrices import Matrix, longest_of, numbered, ranked_entries
from ippsbench.problem.rules.rule import CanonicalOrder, Rule

if TYPE_CHECKING:
    from ippsbench.problem.instance import Instance


@dataclass(frozen=True, kw_only=True)
class TransportData:
    transport: Mapping[str, Times] = field(default_factory=dict, hash=False)
    initial_transport: Times = field(default_factory=dict, hash=False)


class TransportRule(Rule):
    name = "transport"
    fields = (
        RuleField("transport", ("machine", "machine")),
        RuleField("initial_transport", ("machine",)),
    )
    allows_zero_times = False

    def validate(self, values: dict[str, Any]) -> None:
        """A job that stays on its machine makes no trip."""
        for origin, row in values["transport"].items():
            row.pop(origin, None)
        values["transport"] = {origin: row for origin, row in values["transport"].items() if row}

    def longest_gap(self, instance: Instance) -> int:
        return longest_of([instance.initial_transport, *instance.transport.values()])

    def fingerprint(self, instance: Instance, order: CanonicalOrder) -> dict[str, list[Any]]:
        return {"trips": ranked_entries(instance.graph.rules.trips, order.machines)}


def numbered_trips(
    data: TransportData, machines: Sequence[str], options: Sequence[Mapping[int, int]]
) -> Matrix:
    if not (data.transport or data.initial_transport):
        return {}
    used = {machines[machine]: machine for eligible in options for machine in eligible}
    return numbered(data.transport, data.initial_transport, used)
