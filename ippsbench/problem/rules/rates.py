"""Rates: the cost of a unit of a machine's time. Only the objective `cost` reads them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ippsbench.problem.rules.fields import RuleField
from ippsbench.problem.rules.rule import CanonicalOrder, Rule
from ippsbench.problem.values import Factor, checked_factor

if TYPE_CHECKING:
    from ippsbench.problem.instance import Instance


@dataclass(frozen=True, kw_only=True)
class RateData:
    rates: Mapping[str, Factor] = field(default_factory=dict, hash=False)


def _checked_rate(value: object) -> Factor | None:
    rate = checked_factor(value, "the rate")
    return None if rate == 1 else rate


class RateRule(Rule):
    name = "rates"
    fields = (RuleField("rates", ("machine",), "factor", _checked_rate),)
    is_constraint = False

    def fingerprint(self, instance: Instance, order: CanonicalOrder) -> dict[str, list[Any]]:
        rates = (
            (n, instance.rates.get(instance.machines[m], 1)) for m, n in order.machines.items()
        )
        return {"rates": [(number, str(rate)) for number, rate in rates if rate != 1]}
