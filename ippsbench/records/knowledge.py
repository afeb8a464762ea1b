"""What others have found. It goes into reports and never reaches a method."""

from typing import NamedTuple


class KnownBounds(NamedTuple):
    fingerprint: str
    lower_bound: float | None
    best_known: float | None
    source: str


class Published(NamedTuple):
    """A makespan in print. Without a fingerprint, the instance's data is unavailable."""

    instance: str
    fingerprint: str | None
    method: str
    makespan: float
    source: str
