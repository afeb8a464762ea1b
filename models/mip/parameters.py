"""The MIPs' settings."""

from dataclasses import dataclass
from pathlib import Path

from ippsbench import InputError
from ippsbench.methods.parameters import require_between
from ippsbench.methods.registry import require_seeder


@dataclass(frozen=True)
class MipParameters:
    solver: str = "HiGHS"
    export: str | None = None
    max_rows: int = 300_000
    seeded_by: str | None = None

    def __post_init__(self) -> None:
        require_between(self, 1, 10**10, "max_rows")
        require_seeder(self.seeded_by)
        if self.export and Path(self.export).suffix.lower() not in (".lp", ".mps"):
            raise InputError("parameter 'export' must name a file that ends in .lp or .mps")
        if self.solver.lower() != "highs":
            from .other_solvers import integer_solver

            integer_solver(self.solver)


@dataclass(frozen=True)
class TightMipParameters(MipParameters):
    """A first schedule is what makes the horizon, and so every big-M, tight."""

    seeded_by: str | None = "greedy"
