"""The heuristics' entry points. Numba is imported only when one of them is about to run."""

from typing import Any

from ippsbench import Method
from ippsbench.methods.lazy import built_in

from .dispatching.parameters import AtcsParameters
from .ipplega.parameters import GaParameters, IpplegaParameters
from .memetic.parameters import MemeticParameters
from .random_keys import parameters as keys

_KEYS = f"{__package__}.random_keys"
_EVOLUTION_RANGES: dict[str, Any] = {
    "population": (20, 1000, "log"),
    "crossover": (0.1, 1.0),
    "mutation": (0.01, 1.0, "log"),
    "tournament": (1, 8),
}
_MEMETIC_RANGES: dict[str, Any] = {
    "patience": (500, 50_000, "log"),
    "pair_tenure": (1, 10),
    "machine_tenure": (1, 10),
    "weight_step": (0.003, 0.3, "log"),
    "time_cost": (0.0, 6.0),
    "switch_rate": (0.01, 0.3, "log"),
    "spacing": (0.0, 0.8),
}


# These limits are soft, because building one schedule of a huge shop cannot be interrupted.
def _evolutionary(parameters: type, summary: str) -> Method:
    module = f"{__package__}.ipplega.solve"
    return built_in(
        module, "run", summary, parameters=parameters, soft_limit=True, ranges=_EVOLUTION_RANGES
    )


def _dispatching(rule: str, summary: str) -> Method:
    module = f"{__package__}.ipplega.dispatching_rules"
    return built_in(module, rule, f"dispatching rule: {summary}", soft_limit=True)


def _flexible_rule(rule: str, summary: str, **traits: Any) -> Method:
    module = f"{__package__}.dispatching.solve"
    return built_in(module, rule, f"dispatching rule: {summary}", soft_limit=True, **traits)


def _of_pymoo(name: str, summary: str, parameters: type, **ranges: Any) -> Method:
    module, summary = f"{_KEYS}.pymoo_methods", f"pymoo's {summary} (an optional extra)"
    return built_in(module, name, summary, parameters=parameters, soft_limit=True, ranges=ranges)


IPPLEGA = _evolutionary(IpplegaParameters, "the paper's learnable genetic algorithm")
GA = _evolutionary(GaParameters, "IPPLEGA without its memories and seeding")
SPT = _dispatching("spt", "shortest processing time")
LPT = _dispatching("lpt", "longest processing time")
FIFO = _dispatching("fifo", "first in, first out")
EDD = _dispatching("edd", "earliest due date")
ATC = _dispatching("atc", "apparent tardiness cost")
LEAST_WASTE = _flexible_rule("least_waste", "least set-up, idling and slowness, tilted by urgency")
ATCS = _flexible_rule(
    "atcs",
    "apparent tardiness cost with set-ups",
    parameters=AtcsParameters,
    ranges={"k1": (0.5, 500.0, "log"), "k2": (0.02, 5.0, "log")},
)
MWKR = _flexible_rule("mwkr", "most work remaining")
MOPNR = _flexible_rule("mopnr", "most operations remaining")
GREEDY = built_in(f"{__package__}.construction.greedy", "run", "one pass of list scheduling")
MEMETIC = built_in(
    f"{__package__}.memetic.solve",
    "run",
    "local search inside a small population",
    parameters=MemeticParameters,
    ranges=_MEMETIC_RANGES,
    is_sized=True,
)
HYBRID = built_in(
    f"{__package__}.hybrid.stages",
    "run",
    "memetic search and CP-SAT, trading schedules and bounds",
    for_fronts=f"{__package__}.pareto.hybrid",
    stand_in="cpsat",
    kind="hybrid",
    parameters=MemeticParameters,
    ranges=_MEMETIC_RANGES,
    is_sized=True,
)
RANDOM = built_in(
    f"{_KEYS}.sampling", "run", "random rows of the decoder", for_fronts=f"{_KEYS}.sampling"
)
ANNEALING = built_in(
    f"{_KEYS}.annealing",
    "run",
    "plain simulated annealing on the decoder",
    parameters=keys.AnnealingParameters,
    ranges={"start_temperature": (0.02, 3.0, "log"), "end_temperature": (0.001, 0.1, "log")},
)
BRKGA = _of_pymoo(
    "brkga",
    "biased random-key genetic algorithm",
    keys.BrkgaParameters,
    n_elites=(5, 300, "log"),
    n_offsprings=(20, 1000, "log"),
    n_mutants=(2, 200, "log"),
    bias=(0.5, 0.9),
)
DE = _of_pymoo(
    "de",
    "differential evolution",
    keys.DeParameters,
    pop_size=(10, 300, "log"),
    variant=keys.VARIANTS,
    F=(0.1, 1.0),
    CR=(0.01, 1.0, "log"),
)
PSO = _of_pymoo(
    "pso",
    "particle swarm optimisation",
    keys.PsoParameters,
    pop_size=(10, 300, "log"),
    w=(0.3, 1.0),
    adaptive=[True, False],
    max_velocity_rate=(0.05, 1.0, "log"),
)
NSGA2 = built_in(
    f"{_KEYS}.nsga2",
    "run",
    "pymoo's NSGA-II, for fronts (an optional extra)",
    for_fronts=f"{_KEYS}.nsga2",
    parameters=keys.Nsga2Parameters,
    soft_limit=True,
    ranges={"pop_size": (20, 400, "log"), "mutations": (0.5, 8.0, "log"), "speed_bias": (1.0, 8.0)},
)
