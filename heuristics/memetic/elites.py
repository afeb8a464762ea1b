"""The population that threads share, and path relinking between its members."""

import threading

import numpy as np

from ..engine.shop import Array, Shop
from ..engine.solutions import Solution


def distance(first: Solution, second: Solution) -> float:
    """The share of nodes on other machines, plus how far nodes have shifted in time."""
    shift = np.abs(first.moment - second.moment).mean() / max(first.makespan, 1)
    return float((first.option != second.option).mean() + shift)


def relink(shop: Shop, origin: Solution, guide: Solution, rng: np.random.Generator) -> Solution:
    """A point on the path from origin to guide. Every order that they agree on is kept."""
    way = rng.uniform(0.3, 0.7)
    moment = (1 - way) * origin.moment + way * guide.moment
    return _inherit(shop, origin, guide, rng.random(len(shop.is_chain)) < way, moment)


def mix_jobs(shop: Shop, origin: Solution, guide: Solution, rng: np.random.Generator) -> Solution:
    """Each job keeps the times that it has in one of the two."""
    job_follows = rng.random(len(shop.is_chain)) < 0.5
    moment = np.where(job_follows[shop.job], guide.moment, origin.moment)
    return _inherit(shop, origin, guide, job_follows, moment)


def _inherit(
    shop: Shop, origin: Solution, guide: Solution, job_follows: Array, moment: Array
) -> Solution:
    """The jobs that follow the guide take its plans and machines."""
    option = np.where(job_follows[shop.job], guide.option, origin.option)
    choice_follows = np.repeat(job_follows, np.diff(shop.choice_start))
    taken = origin.taken.copy()
    taken[1:] = np.where(choice_follows[shop.branch_choice[1:]], guide.taken[1:], taken[1:])
    return Solution(moment, option, taken)


class Elites:
    """Members are kept apart by a distance that shrinks to nothing as the budget runs out."""

    def __init__(self, capacity: int, spacing: float) -> None:
        self.members: list[Solution] = []
        self._capacity, self._spacing = capacity, spacing
        self._first_spread: float | None = None
        self._lock = threading.Lock()

    @property
    def is_full(self) -> bool:
        return len(self.members) == self._capacity

    def emptied(self) -> "Elites":
        return Elites(self._capacity, self._spacing)

    def add(self, solution: Solution, share_left: float) -> None:
        with self._lock:
            ranked = sorted([solution, *self.members], key=lambda m: (m.value, m.work))
            if self.is_full:
                gaps = [np.inf if m is solution else distance(solution, m) for m in ranked]
                place, nearest = gaps.index(np.inf), int(np.argmin(gaps))
                if self._first_spread is None:
                    self._first_spread = gaps[nearest]
                is_crowded = gaps[nearest] <= self._first_spread * self._spacing * share_left
                del ranked[max(place, nearest) if is_crowded else -1]
            self.members = ranked
