"""Counts a run's evaluations. Those of a decoder or an environment need no help from the method."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from ippsbench.problem.instance import Instance


@dataclass
class Share:
    """The claims of another method, which was given a part of the task."""

    decoded_before: int
    claimed: int = 0
    charged: int = 0


class Meter:
    """A method that claims what the harness saw is not charged twice, and cannot claim less."""

    def __init__(self, instance: Instance, limit: int | None) -> None:
        self.instance, self._limit, self._lock = instance, limit, threading.Lock()
        self._claimed = self._decoded = self._scheduled = self._nested = self._delegated = 0
        self.total: int | None = None
        self.was_cold = self.may_miss_some = False

    def new_share(self) -> Share:
        return Share(self._decoded)

    def claim(self, count: int, share: Share | None) -> None:
        with self._lock:
            if share:
                share.claimed += count
                unseen = max(0, share.claimed - (self._decoded - share.decoded_before))
                self._delegated += unseen - share.charged
                share.charged = unseen
            else:
                self._claimed += count
            self._add_up()

    def count_nested(self, count: int) -> None:
        with self._lock:
            self._nested += count
            self._add_up()

    def grant(self, count: int) -> int:
        """Count as many of these decodings as the budget holds, and return that number."""
        with self._lock:
            if self._limit is not None:
                count = min(
                    count, max(0, self._limit - self._delegated - self._nested - self._decoded)
                )
            self._decoded += count
            self._add_up()
            return count

    def count_episodes(self, count: int) -> None:
        """They have been played, so they count even beyond the budget."""
        with self._lock:
            self._decoded += count
            self._add_up()

    def count_schedule(self) -> None:
        """Each evaluated row pays for one, since a method builds the schedules of its best rows."""
        with self._lock:
            self._scheduled += 1
            self._add_up()

    def _add_up(self) -> None:
        seen = self._nested + max(self._decoded, self._scheduled)
        self.total = self._delegated + max(self._claimed, seen)

    def notes(self) -> dict[str, str]:
        notes = (
            {"warm_up": "the decoder or the environment was loaded inside the clock"}
            if self.was_cold
            else {}
        )
        seen = max(self._decoded, self._scheduled)
        if seen and self.may_miss_some:
            notes["evaluations"] = "any in processes that the method started are not counted"
        elif seen and seen == self.total:
            notes["evaluations"] = "counted by the harness"
        return notes


_OF_THIS_THREAD: ContextVar[Meter | None] = ContextVar("meter", default=None)
_RUNNING: list[Meter] = []


@contextmanager
def metered_by(meter: Meter) -> Iterator[None]:
    """A run within a run is charged to the outer one too."""
    outer, token = _OF_THIS_THREAD.get(), _OF_THIS_THREAD.set(meter)
    _RUNNING.append(meter)
    try:
        yield
    finally:
        _RUNNING.remove(meter)
        _OF_THIS_THREAD.reset(token)
        if outer and meter.total:
            outer.count_nested(meter.total)


def doubt_counts() -> None:
    """A decoder may now work in another process, where no meter sees it."""
    for meter in list(_RUNNING):
        meter.may_miss_some = True


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_parent=doubt_counts)


def meter_for(instance: Instance) -> Meter | None:
    """That of the present run. In a thread that a method started, the instance tells which."""
    if meter := _OF_THIS_THREAD.get():
        return meter
    running = list(_RUNNING)
    own = [meter for meter in running if meter.instance is instance]
    return next(iter(own or [meter for meter in running if meter.instance == instance]), None)
