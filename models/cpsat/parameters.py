"""CP-SAT's settings."""

from dataclasses import dataclass

from ippsbench.errors import unknown
from ippsbench.methods.registry import require_seeder

STRATEGIES = ("staged", "relaxation", "core", "descent", "neighbourhoods")


@dataclass(frozen=True)
class CpSatParameters:
    seeded_by: str | None = "greedy"
    symmetry: bool = True
    strategy: str = "staged"

    def __post_init__(self) -> None:
        require_seeder(self.seeded_by)
        if self.strategy not in STRATEGIES:
            raise unknown("strategy", self.strategy, STRATEGIES)
