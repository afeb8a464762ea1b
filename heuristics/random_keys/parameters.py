"""Settings of the methods on keys. Those of brkga, de and pso have pymoo's names and defaults."""

from dataclasses import dataclass
from importlib.util import find_spec

from ippsbench.errors import InputError, unknown
from ippsbench.methods.parameters import require_between

VARIANTS = [
    f"DE/{base}/1/{mix}" for base in ("best", "rand", "target-to-best") for mix in ("bin", "exp")
]


@dataclass(frozen=True)
class AnnealingParameters:
    """Temperatures are in the worth of one mean operation."""

    start_temperature: float = 0.3
    end_temperature: float = 0.01

    def __post_init__(self) -> None:
        require_between(self, 1e-9, 1e6, "start_temperature", "end_temperature")


def _require_pymoo() -> None:
    if find_spec("pymoo") is None:
        raise InputError("it needs an optional extra: pip install '.[pymoo]'")


@dataclass(frozen=True)
class BrkgaParameters:
    n_elites: int = 200
    n_offsprings: int = 700
    n_mutants: int = 100
    bias: float = 0.7

    def __post_init__(self) -> None:
        _require_pymoo()
        require_between(self, 1, 10_000, "n_elites", "n_offsprings", "n_mutants")
        require_between(self, 0, 1, "bias")


@dataclass(frozen=True)
class DeParameters:
    pop_size: int = 100
    variant: str = "DE/best/1/bin"
    F: float = 0.5
    CR: float = 0.2

    def __post_init__(self) -> None:
        _require_pymoo()
        require_between(self, 5, 10_000, "pop_size")
        require_between(self, 0, 2, "F")
        require_between(self, 0, 1, "CR")
        if self.variant not in VARIANTS:
            raise unknown("variant", self.variant, VARIANTS)


@dataclass(frozen=True)
class PsoParameters:
    pop_size: int = 25
    w: float = 0.9
    c1: float = 2.0
    c2: float = 2.0
    adaptive: bool = True
    max_velocity_rate: float = 0.2

    def __post_init__(self) -> None:
        _require_pymoo()
        require_between(self, 2, 10_000, "pop_size")
        require_between(self, 0.001, 4, "w", "c1", "c2", "max_velocity_rate")


@dataclass(frozen=True)
class Nsga2Parameters:
    pop_size: int = 100
    mutations: float = 3.0
    """The keys that are drawn anew in a child, on average."""
    speed_bias: float = 4.0
    """A machine is drawn with the weight (1 + its extra time in mean operations) ** -speed_bias."""
    copies: int = 3
    """How many individuals may have the same values."""
    patience: int = 50
    """The least generations without a gain before a new population is begun."""

    def __post_init__(self) -> None:
        _require_pymoo()
        require_between(self, 4, 10_000, "pop_size")
        require_between(self, 0.1, 100, "mutations", "speed_bias")
        require_between(self, 1, 10**9, "copies", "patience")
