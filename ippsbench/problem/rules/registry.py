"""Every rule of the shop. A new one is added last, since fingerprints follow the order."""

from dataclasses import dataclass

from ippsbench.problem.rules.breaks import BreakData, BreakRule
from ippsbench.problem.rules.downtime import DowntimeData, DowntimeRule
from ippsbench.problem.rules.rates import RateData, RateRule
from ippsbench.problem.rules.release import ReleaseRule
from ippsbench.problem.rules.rule import Rule
from ippsbench.problem.rules.setups import SetupData, SetupRule
from ippsbench.problem.rules.transport import TransportData, TransportRule
from ippsbench.problem.rules.vehicles import VehicleData, VehicleRule
from ippsbench.problem.rules.workers import WorkerRule

RULES: tuple[Rule, ...] = (
    ReleaseRule(),
    SetupRule(),
    TransportRule(),
    DowntimeRule(),
    RateRule(),
    WorkerRule(),
    VehicleRule(),
    BreakRule(),
)
CONSTRAINTS = tuple(rule.name for rule in RULES if rule.is_constraint)
"""The rules that can make a schedule invalid. A method opts in to each."""
RESOURCE_RULES = frozenset({WorkerRule.name, VehicleRule.name})
"""Under these, jobs compete for more than machines, and a schedule's rows say more."""

FIELDS = {field.key: field for rule in RULES for field in rule.fields}
TIME_FIELDS = tuple(key for key, field in FIELDS.items() if field.holds in ("time", "windows"))


@dataclass(frozen=True, kw_only=True)
class RuleData(BreakData, VehicleData, RateData, DowntimeData, TransportData, SetupData):
    """The fields that the rules give an instance. An entry with the default value is dropped."""
