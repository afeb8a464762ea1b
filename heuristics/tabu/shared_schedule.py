"""The schedule that a drifting search moves along, and the best that it has passed."""

import threading

import numpy as np

from ..engine.shop import NEVER
from .iteration import Snapshot

Window = tuple[int, int]
"""A first rank and a stop."""


class Track:
    """Several threads may share one."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self.current: Snapshot | None = None
        self._value = NEVER
        self.record: tuple[int, Snapshot | None] = NEVER, None
        self.windows: list[Window] = []
        """Those that are left of this pass over the schedule."""

    def offer(self, state: Snapshot, value: int, leeway: float = 0) -> bool:
        """Move on to it if it is no worse, or within the leeway of the record."""
        with self._lock:
            if value < self.record[0]:
                self.record = value, state
            if is_taken := value <= max(self._value, self.record[0] + leeway):
                self.current, self._value = state, value
            return is_taken

    def next_window(self, size: int, width: int, rng: np.random.Generator) -> Window:
        """A new pass has windows of this width, in any order."""
        with self._lock:
            if not self.windows:
                firsts = range(-int(rng.integers(width)) if width < size else 0, size, width)
                self.windows = [(max(0, first), min(size, first + width)) for first in firsts]
                rng.shuffle(self.windows)
            return self.windows.pop()
