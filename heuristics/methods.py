"""The heuristics' entry points. Numba is imported only when one of them is about to run."""

from ippsbench import Method
from ippsbench.methods.lazy import built_in

from .ipplega.parameters import GaParameters, IpplegaParameters
from .memetic.parameters import MemeticParameters


# Both limits are soft, because building one schedule of a huge shop cannot be interrupted.
def _evolutionary(parameters: type, summary: str) -> Method:
    module = f"{__package__}.ipplega.solve"
    return built_in(module, "run", summary, parameters=parameters, soft_limit=True)


def _dispatching(rule: str, summary: str) -> Method:
    module = f"{__package__}.ipplega.rules"
    return built_in(module, rule, f"dispatching rule: {summary}", soft_limit=True)


IPPLEGA = _evolutionary(IpplegaParameters, "the paper's learnable genetic algorithm")
GA = _evolutionary(GaParameters, "IPPLEGA without its memories and seeding")
SPT = _dispatching("spt", "shortest processing time")
LPT = _dispatching("lpt", "longest processing time")
FIFO = _dispatching("fifo", "first in, first out")
EDD = _dispatching("edd", "earliest due date")
ATC = _dispatching("atc", "apparent tardiness cost")
GREEDY = built_in(f"{__package__}.greedy", "run", "one pass of list scheduling")
MEMETIC = built_in(
    f"{__package__}.memetic.solve",
    "run",
    "local search inside a small population",
    parameters=MemeticParameters,
)
HYBRID = built_in(
    f"{__package__}.hybrid",
    "run",
    "memetic search and CP-SAT, trading schedules and bounds",
    kind="hybrid",
    parameters=MemeticParameters,
)
