"""IPPLEGA's settings. The paper gives the first four; the others are this project's choices."""

from dataclasses import dataclass

from ippsbench.methods.parameters import require_between


@dataclass(frozen=True)
class IpplegaParameters:
    population: int = 300
    generations: int | None = None
    crossover: float = 0.4
    mutation: float = 0.1
    tournament: int = 2
    memory_size: int = 10
    nearest: int = 1
    update_every: int = 50
    chromosomal_memory: bool = True
    operational_memory: bool = True
    seeding: bool = True
    active_decoding: bool = True

    def __post_init__(self) -> None:
        require_between(self, 2, 100_000, "population")
        require_between(self, 0, 10**12, "generations")
        require_between(self, 0, 1, "crossover", "mutation")
        require_between(self, 1, 1000, "tournament", "memory_size", "nearest")
        require_between(self, 1, 10**9, "update_every")


@dataclass(frozen=True)
class GaParameters(IpplegaParameters):
    chromosomal_memory: bool = False
    operational_memory: bool = False
    seeding: bool = False
