"""The breaks that work meets, found from the instance as it was given. Methods do not use this."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from operator import itemgetter
from typing import NamedTuple

from ippsbench.problem.instance import Instance


class Break(NamedTuple):
    start: int
    end: int
    owner: str


class Pauses:
    """Where several names are given, a break of any of them counts."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._period = instance, instance.break_period

    def next_break(self, names: Sequence[str], moment: int) -> Break | None:
        """Of those that end after a moment, the first to start."""
        found = []
        for name in names:
            single = self._instance.breaks.get(name, ())
            if (index := bisect_right(single, moment, key=itemgetter(1))) < len(single):
                found.append((*single[index], name))
            for start, end in self._instance.repeating_breaks.get(name, ()):
                shift = 0 if moment < end else ((moment - end) // self._period + 1) * self._period
                found.append((start + shift, end + shift, name))
        return Break(*min(found)) if found else None

    def worked_until(self, names: Sequence[str], start: int, time: int) -> int:
        """When so much time outside breaks has passed. There must be such time in every period."""
        while time and (pause := self.next_break(names, start)) and pause.start < start + time:
            time, start = time - max(0, pause.start - start), pause.end
        return start + time

    def between(self, names: Sequence[str], start: int, end: int) -> Iterator[tuple[int, int]]:
        """The parts of a span of time that lie in breaks."""
        while start < end and (pause := self.next_break(names, start)) and pause.start < end:
            yield max(start, pause.start), min(end, pause.end)
            start = pause.end
