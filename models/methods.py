"""The exact methods' entry points. A solver is imported only when it is about to run."""

from dataclasses import dataclass
from importlib.util import find_spec

from ippsbench import InputError, Method
from ippsbench.methods.lazy import built_in
from ippsbench.methods.registry import require_seeder

from .cpsat.parameters import CpSatParameters
from .mip.parameters import MipParameters, TightMipParameters


@dataclass(frozen=True)
class PyJobShopParameters:
    """This is also where a missing extra is noticed, before any run starts."""

    seeded_by: str | None = None

    def __post_init__(self) -> None:
        require_seeder(self.seeded_by)
        if find_spec("pyjobshop") is None:
            raise InputError("it needs an optional extra: pip install '.[pyjobshop]'")


def _exact(module: str, run: str, parameters: type, summary: str, for_fronts: str = "") -> Method:
    path = f"{__package__}.{module}"
    return built_in(
        path, run, summary, for_fronts, kind="exact", parameters=parameters, soft_limit=True
    )


MIP = _exact("mip.solve", "run_moon", MipParameters, "Moon et al.'s MIP in PuLP")
MIP_TIGHT = _exact("mip.solve", "run_tight", TightMipParameters, "a stronger MIP in PuLP")
CPSAT = _exact(
    "cpsat.solve",
    "run",
    CpSatParameters,
    "CP-SAT with load and symmetry constraints",
    f"{__package__}.cpsat.front",
)
PYJOBSHOP = _exact(
    "pyjobshop_adapter", "run", PyJobShopParameters, "PyJobShop's CP-SAT model (an optional extra)"
)
