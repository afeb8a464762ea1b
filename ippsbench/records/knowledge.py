"""What others have found. It goes into reports and never reaches a method."""

import math
from collections.abc import Sequence
from operator import itemgetter
from typing import NamedTuple

from ippsbench.problem.objectives import MAKESPAN


def problem_key(fingerprint: str, objective: str) -> str:
    """What a value is filed under, so that one objective's is never taken for another's."""
    return fingerprint if objective == MAKESPAN else f"{fingerprint} {objective}"


class KnownBounds(NamedTuple):
    problem: str
    lower_bound: float | None
    best_known: float | None
    source: str
    group: str | None = None
    """The set that the instance is counted in, where that is not the source."""


class Standing(NamedTuple):
    """What the records of one instance come to, once those that cannot be right are set aside."""

    lower: KnownBounds | None
    best: KnownBounds | None
    beaten: list[KnownBounds]
    """Lower bounds above a checked schedule."""
    impossible: list[KnownBounds]
    """Best known values below a bound that was proven here."""
    disputed: list[tuple[KnownBounds, KnownBounds]]
    """A lower bound above another record's best known value, where no run settles it."""


def standing(known: Sequence[KnownBounds], proven: float = 0, found: float = math.inf) -> Standing:
    """`proven` is the best bound, and `found` the best checked schedule, of our own runs."""
    lowers = [(row.lower_bound, row) for row in known if row.lower_bound is not None]
    uppers = [(row.best_known, row) for row in known if row.best_known is not None]
    possible = (pair for pair in uppers if not pair[0] < proven)
    least, best = min(possible, key=itemgetter(0), default=(math.inf, None))
    unbeaten = [(bound, row) for bound, row in lowers if not bound > found]
    credible = (pair for pair in unbeaten if pair[0] <= least)
    return Standing(
        lower=max(credible, key=itemgetter(0), default=(0, None))[1],
        best=best,
        beaten=[row for bound, row in lowers if bound > found],
        impossible=[row for value, row in uppers if value < proven],
        disputed=[(row, best) for bound, row in unbeaten if best and bound > least],
    )


class Published(NamedTuple):
    """A value in print. Without a problem's key, the instance's data is unavailable."""

    instance: str
    problem: str | None
    method: str
    value: float
    source: str


class EngineResult(NamedTuple):
    """One published run of another engine. A value of None means that it found no schedule."""

    problem: str
    engine: str
    value: float | None
    lower_bound: float | None
    hardware: str
    budget: str
    source: str
