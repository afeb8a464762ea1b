"""The settings of the rule ATCS."""

from dataclasses import dataclass

from ippsbench.methods.parameters import require_between


@dataclass(frozen=True)
class AtcsParameters:
    k1: float = 20.0
    """The look-ahead, in mean operations."""
    k2: float = 1.0
    """The scale of set-ups, in mean set-ups."""

    def __post_init__(self) -> None:
        require_between(self, 1e-6, 1e6, "k1", "k2")
