"""IPPLEGA's settings. The paper names the first four; the others are this project's choices."""

from dataclasses import dataclass, field

from ippsbench.errors import unknown
from ippsbench.methods.parameters import require_between

NOT_THE_PAPERS = "300 is this project's default, not the paper's, which uses 50 to 150"
REPLACEMENTS = ("generational", "parent")
SCOPES = ("generation", "best")


@dataclass(frozen=True)
class IpplegaParameters:
    population: int = field(default=300, metadata={"remark": NOT_THE_PAPERS})
    generations: int | None = None
    crossover: float = 0.4
    mutation: float = 0.1
    tournament: int = 4
    memory_size: int = 10
    nearest: int = 1
    update_every: int = 5
    chromosomal_memory: bool = True
    operational_memory: bool = True
    seeding: bool = True
    active_decoding: bool = True
    replacement: str = "generational"
    probes: int = 3
    recall_every: int = 1
    operational_scope: str = "generation"

    def __post_init__(self) -> None:
        require_between(self, 2, 100_000, "population")
        require_between(self, 0, 10**12, "generations")
        require_between(self, 0, 1, "crossover", "mutation")
        require_between(self, 1, 1000, "tournament", "memory_size", "nearest", "probes")
        require_between(self, 1, 10**9, "update_every", "recall_every")
        if self.replacement not in REPLACEMENTS:
            raise unknown("replacement", self.replacement, REPLACEMENTS)
        if self.operational_scope not in SCOPES:
            raise unknown("operational_scope", self.operational_scope, SCOPES)


@dataclass(frozen=True)
class GaParameters(IpplegaParameters):
    chromosomal_memory: bool = False
    operational_memory: bool = False
    seeding: bool = False
