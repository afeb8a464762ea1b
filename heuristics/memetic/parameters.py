"""The memetic search's settings."""

from dataclasses import dataclass

from ippsbench.methods.parameters import require_between


@dataclass(frozen=True)
class MemeticParameters:
    population: int | None = None
    patience: int = 5000
    pair_tenure: int = 3
    machine_tenure: int = 3
    weight_step: float = 0.03
    weight_decay: float = 0.9
    time_cost: float = 2.0
    switch_rate: float = 0.05
    spacing: float = 0.3

    def __post_init__(self) -> None:
        require_between(self, 2, 1000, "population")
        require_between(self, 1, 10**9, "patience", "pair_tenure", "machine_tenure")
        require_between(self, 0, 100, "weight_step", "time_cost")
        require_between(self, 0, 1, "weight_decay", "switch_rate", "spacing")
