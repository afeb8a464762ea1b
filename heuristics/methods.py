"""The heuristics' entry points. Numba is imported only when one of them is about to run."""

from ippsbench import Method
from ippsbench.methods.lazy import lazy

from .ipplega.parameters import GaParameters, IpplegaParameters
from .memetic.parameters import MemeticParameters


# Both limits are soft, because dispatching one schedule of a huge shop cannot be interrupted.
def _evolutionary(parameters: type, summary: str) -> Method:
    run, warm_up = (lazy(f"{__package__}.ipplega.solve", name) for name in ("run", "warm_up"))
    return Method(run, summary=summary, parameters=parameters, warm_up=warm_up, soft_limit=True)


def _dispatching(rule: str, summary: str) -> Method:
    run, warm_up = (lazy(f"{__package__}.ipplega.rules", name) for name in (rule, "warm_up"))
    return Method(run, summary=summary, warm_up=warm_up, soft_limit=True)


IPPLEGA = _evolutionary(IpplegaParameters, "the paper's learnable genetic algorithm")
GA = _evolutionary(GaParameters, "IPPLEGA without its memories and seeding")
SPT = _dispatching("spt", "dispatching rule: shortest processing time")
LPT = _dispatching("lpt", "dispatching rule: longest processing time")
FIFO = _dispatching("fifo", "dispatching rule: first in, first out")
GREEDY = Method(lazy(f"{__package__}.greedy", "run"), summary="one pass of list scheduling")
MEMETIC = Method(
    lazy(f"{__package__}.memetic.solve", "run"),
    summary="tabu search inside a small population",
    parameters=MemeticParameters,
    warm_up=lazy(f"{__package__}.memetic.solve", "warm_up"),
)
HYBRID = Method(
    lazy(f"{__package__}.hybrid", "run"),
    summary="memetic search and CP-SAT, trading schedules and bounds",
    kind="hybrid",
    parameters=MemeticParameters,
    warm_up=lazy(f"{__package__}.hybrid", "warm_up"),
)
