"""The annealing's constants: for an objective that is a maximum, and for a sum."""

import math
from collections.abc import Callable
from typing import NamedTuple

from ippsbench.problem.graph import Graph


class MoveRates(NamedTuple):
    """The chance of each kind of move."""

    anywhere: float
    """That the node is any node rather than a critical one."""
    whole_job: float
    further: float
    """That a node passes one more on its machine."""
    loose: float
    """That a node's job may also change its order on other machines."""
    compact: float
    """That later nodes slip into the gaps that a short move opens. After a job's move they do."""
    reroute: float = 0.3
    exchange: float = 0.3
    """That a second node changes its machine along with one that is rerouted."""
    switch: float = 0.05
    in_place: float = 0.0
    """That a node which is rerouted keeps its place in the order."""
    nearby: float = 0.5
    """With workers or vehicles, that a node passes its neighbours whatever their machines."""
    swap: float = 0.0
    """That the last node which it passes then takes its place."""


AcceptanceRates = tuple[float, float]
"""The share of steps that accept a worse move, at the start and near the end of a search."""


class AnnealingSettings(NamedTuple):
    rates: MoveRates
    length: Callable[[int, float], float]
    """A search's steps, from the number of nodes and the steps that the whole budget has."""
    fresh: AcceptanceRates
    bred: AcceptanceRates
    """For a child of two elites."""
    whole_jobs: float
    """The share of children that take each job's times from one parent, rather than a blend."""
    fewest_searches: int
    """With a budget for fewer searches than this, one long one does better than a population."""
    alone: AcceptanceRates = 0.1, 0.02
    """For that long one."""


class FleetWeights(NamedTuple):
    """Each is beside a weight of 1 for a maximum. Driving counts less, the more the fleet idles."""

    driving: float = 0.5
    """Of a vehicle's mean driving."""
    job_end: float = 0.4
    """Of the jobs' mean end."""
    lookout: float = 1.0
    """How much of a vehicle's added driving is expected to reach the energy."""
    held_up: float = 0.3
    """The share of a sum's weights that counts like a maximum's weight of 1."""
    busy: float = 0.75
    temperatures: tuple[float, float] = 0.25, 0.06
    """For a fleet that is busier than that, in a mean drive for each vehicle."""
    rates: MoveRates = MoveRates(
        0.7, 0.0, 0.5, 0.8, 0.0, exchange=0.5, in_place=0.7, nearby=1.0, swap=0.3
    )
    """Likewise. Nearly every trip is critical then, and the machines' orders matter little."""


FOR_MAXIMUM = AnnealingSettings(
    rates=MoveRates(0.05, 0.0, 0.5, 0.2, 0.0),
    length=lambda nodes, steps: 4 * nodes**2,
    fresh=(0.1, 0.01),
    bred=(0.04, 0.007),
    whole_jobs=0.0,
    fewest_searches=20,
)
FOR_SUM = AnnealingSettings(
    rates=MoveRates(0.01, 0.1, 0.3, 0.1, 0.05),
    length=lambda nodes, steps: nodes**2,
    fresh=(0.06, 0.005),
    bred=(0.025, 0.005),
    whole_jobs=0.6,
    fewest_searches=400,
)
# With no machines to choose, a sum depends most on the order of whole jobs. Breeding changes that
# better than annealing does, so the searches are many, short and hot.
FOR_JOB_SHOP_SUM = AnnealingSettings(
    rates=MoveRates(0.02, 0.05, 0.3, 1.0, 0.03),
    length=lambda nodes, steps: 0.12 * math.sqrt(nodes * steps),
    fresh=(0.12, 0.02),
    bred=(0.12, 0.02),
    whole_jobs=0.6,
    fewest_searches=20,
)
# With workers or vehicles far more moves are bad, so the same share accepted would be much hotter.
FOR_WORKERS = FOR_MAXIMUM._replace(
    rates=MoveRates(0.05, 0.0, 0.3, 0.2, 0.0, reroute=0.6, exchange=0.1, in_place=0.5),
    fresh=(0.03, 0.003),
    bred=(0.015, 0.003),
    alone=(0.02, 0.002),
)
FOR_FLEET = FOR_MAXIMUM._replace(
    rates=MoveRates(0.05, 0.0, 0.5, 0.2, 0.0, in_place=0.2),
    length=lambda nodes, steps: 20 * nodes**2,
    fewest_searches=60,
    fresh=(0.05, 0.005),
    bred=(0.03, 0.005),
    alone=(0.03, 0.003),
)
FLEET_WEIGHTS = FleetWeights()


def for_maximum(graph: Graph) -> AnnealingSettings:
    if graph.rules.vehicles:
        return FOR_FLEET
    return FOR_WORKERS if "workers" in graph.rules.in_force else FOR_MAXIMUM
