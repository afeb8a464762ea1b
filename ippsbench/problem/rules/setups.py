"""Set-ups: the least gap between two consecutive operations on a machine, by their families."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ippsbench import limits
from ippsbench.problem.rules.fields import RuleField, Times
from ippsbench.problem.rules.matrices import Matrix, longest_of, numbered, ranked_entries
from ippsbench.problem.rules.rule import CanonicalOrder, Rule

if TYPE_CHECKING:
    from ippsbench.problem.instance import Instance


@dataclass(frozen=True, kw_only=True)
class SetupData:
    setups: Mapping[str, Mapping[str, Times]] = field(default_factory=dict, hash=False)
    initial_setups: Mapping[str, Times] = field(default_factory=dict, hash=False)


class SetupRule(Rule):
    name = "setups"
    fields = (
        RuleField("setups", ("machine", "family", "family")),
        RuleField("initial_setups", ("machine", "family")),
    )
    allows_zero_times = False

    def validate(self, values: dict[str, Any]) -> None:
        entries = sum(len(row) for matrix in values["setups"].values() for row in matrix.values())
        limits.require_within(entries, limits.RULE_ENTRIES, "set-up times")

    def longest_gap(self, instance: Instance) -> int:
        rows = [row for matrix in instance.setups.values() for row in matrix.values()]
        return longest_of([*rows, *instance.initial_setups.values()])

    def fingerprint(self, instance: Instance, order: CanonicalOrder) -> dict[str, list[Any]]:
        rules = instance.graph.rules
        families = [rules.family[node] for node in order.nodes if rules.has_setups]
        rank = {family: number for number, family in enumerate(dict.fromkeys(families))}
        matrices = ((number, rules.setups[m]) for m, number in order.machines.items())
        return {
            "families": [rank[family] for family in families],
            "setups": [(number, ranked_entries(own, rank)) for number, own in matrices if own],
        }


def numbered_setups(
    data: SetupData,
    machines: Sequence[str],
    families: Iterable[tuple[str, int]],
    options: Sequence[Mapping[int, int]],
) -> list[Matrix]:
    """A matrix per machine, of the families that may visit it. `families` has each node's."""
    visitors: list[dict[str, int]] = [{} for _ in machines]
    if data.setups or data.initial_setups:
        for (name, number), eligible in zip(families, options, strict=True):
            for machine in eligible:
                visitors[machine][name] = number
    return [
        numbered(data.setups.get(name, {}), data.initial_setups.get(name, {}), own) if own else {}
        for name, own in zip(machines, visitors, strict=True)
    ]
