"""The schedule that a windowed search is improving, and the best that it has passed."""

import threading

import numpy as np

from .engine.decoding import Encoding
from .engine.shop import NEVER

Window = tuple[int, int]
"""A first rank and a stop."""


class SharedSchedule:
    """Several threads may share one."""

    current: Encoding
    best: Encoding
    """There is neither until the first offer."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._value = self.best_value = NEVER
        self.windows: list[Window] = []
        """Those that are left of this pass over the schedule."""

    def offer(self, encoding: Encoding, value: int, threshold: float = 0) -> bool:
        """Move on to it if it is no worse, or within the threshold of the best."""
        with self._lock:
            if value < self.best_value:
                self.best, self.best_value = encoding, value
            if is_taken := value <= max(self._value, self.best_value + threshold):
                self.current, self._value = encoding, value
            return is_taken

    def next_window(self, size: int, width: int, rng: np.random.Generator) -> Window:
        """A new pass has windows of this width, in any order."""
        with self._lock:
            if not self.windows:
                firsts = range(-int(rng.integers(width)) if width < size else 0, size, width)
                self.windows = [(max(0, first), min(size, first + width)) for first in firsts]
                rng.shuffle(self.windows)
            return self.windows.pop()


def merged(current: Encoding, found: Encoding, ranks: slice) -> Encoding | None:
    """Another thread has changed the schedule meanwhile, but perhaps not in this window."""
    nodes = found.order[ranks]
    is_same = np.array_equal(np.sort(nodes), np.sort(current.order[ranks]))
    if not is_same or not np.array_equal(current.taken, found.taken):
        return None
    both = Encoding(current.order.copy(), current.option.copy(), current.taken)
    both.order[ranks], both.option[nodes] = nodes, found.option[nodes]
    return both
