"""The annealing's constants: one set for an objective that is a maximum, and one for a sum."""

from typing import NamedTuple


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


AcceptanceRates = tuple[float, float]
"""The share of steps that accept a worse move, at the start and near the end of a search."""


class AnnealingSettings(NamedTuple):
    rates: MoveRates
    length: float
    """A search's steps, over the square of the number of nodes."""
    fresh: AcceptanceRates
    bred: AcceptanceRates
    """For a child of two elites."""
    whole_jobs: float
    """The share of children that take each job's times from one parent, rather than a blend."""
    fewest_searches: int
    """With a budget for fewer searches than this, one long one does better than a population."""


FOR_MAXIMUM = AnnealingSettings(
    MoveRates(0.05, 0.0, 0.5, 0.2, 0.0), 4, (0.1, 0.01), (0.04, 0.007), 0.0, 20
)
FOR_SUM = AnnealingSettings(
    MoveRates(0.01, 0.1, 0.3, 0.1, 0.05), 1, (0.06, 0.005), (0.025, 0.005), 0.6, 400
)
WITHOUT_POPULATION = 0.1, 0.02
