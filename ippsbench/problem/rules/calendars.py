"""Working time: the stretches between the breaks and the downtime of a machine and its worker."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from functools import lru_cache
from itertools import accumulate, pairwise
from operator import itemgetter, sub
from typing import NamedTuple

from ippsbench import limits
from ippsbench.problem.rules.downtime import Windows, joined_windows

NEVER = 2**61
"""When a stretch closes that no break follows, and when a run starts that fits nowhere."""
# Two periods make sure that the pattern has settled, and two more hold a whole cycle.
_PERIODS_LISTED = 4


class Absences(NamedTuple):
    """The times at which no work is done. Each of `repeating` comes again every period."""

    breaks: Windows = ()
    repeating: Windows = ()
    downtime: Windows = ()

    def joined(self, other: "Absences") -> "Absences":
        return Absences(
            *(
                joined_windows(a + b) if a and b and a != b else a or b
                for a, b in zip(self, other, strict=True)
            )
        )


class Calendar:
    """Stretches of working time. After the last, those from `cycle` on come again every period.

    A stretch is `blocked` if no operation may pause in the gap before it. A calendar that has no
    working time in its period ends with a stretch that opens NEVER.
    """

    def __init__(self, absences: Absences, period: int, pauses: bool = True) -> None:
        self.settled = max((own[-1][1] for own in absences if own), default=0)
        """From here on nothing but the repeating breaks is left."""
        limit = self.settled + _PERIODS_LISTED * period
        again = [range(start, limit, period) for start, _ in absences.repeating]
        limits.require_within(sum(map(len, again)), limits.BREAKS, "repetitions of breaks")
        closed = [*absences.breaks, *absences.downtime]
        for starts, (first, end) in zip(again, absences.repeating, strict=True):
            closed += [(start, start + end - first) for start in starts]
        stretches = [own for own in _between(closed) if not again or own[0] < limit]
        self.cycle, self.period = len(stretches), 0
        if again:
            stretches = self._one_cycle(stretches, period)
        self._fill(stretches, absences.downtime, pauses)

    def _one_cycle(self, stretches: list[tuple[int, int]], period: int) -> list[tuple[int, int]]:
        self.cycle = bisect_right(stretches, self.settled, key=itemgetter(0)) + 1
        if self.cycle >= len(stretches):
            return [*stretches, (NEVER, 2 * NEVER)]
        self.period, stop = period, stretches[self.cycle][0] + period
        return stretches[: bisect_left(stretches, stop, key=itemgetter(0))]

    def _fill(self, stretches: list[tuple[int, int]], downtime: Windows, pauses: bool) -> None:
        self.opens, self.closes = [a for a, _ in stretches], [b for _, b in stretches]
        self.blocked = [not pauses] * len(stretches)
        for _, end in downtime:
            self.blocked[bisect_left(self.opens, end)] = True
        lengths = list(map(sub, self.closes, self.opens))
        self._worked_before = list(accumulate(lengths, initial=0))
        self.work_per_period = sum(lengths[self.cycle :])
        self.longest_run = NEVER * (self.opens[-1] < NEVER)
        """No longer operation is sure to fit, however late it is ready."""
        if self.period and not pauses:
            self.longest_run = max(lengths[self.cycle :])

    def _stretch_after(self, moment: int) -> tuple[int, int]:
        """The first that closes after a moment, and by how many periods it is moved."""
        periods = 0 if moment < self.closes[-1] else (moment - self.closes[-1]) // self.period + 1
        return bisect_right(self.closes, moment - periods * self.period), periods

    def run(self, ready: int, time: int) -> tuple[int, int]:
        """The earliest start and end. Both are NEVER or later if the operation fits nowhere."""
        index, periods = self._stretch_after(ready := min(ready, NEVER - 1))
        shift = periods * self.period
        start = resumes = max(ready, self.opens[index] + shift)
        left = time
        while (left := left - (self.closes[index] + shift - resumes)) > 0:
            if (index := index + 1) == len(self.opens):
                if not self.period or (time > self.longest_run and shift):
                    return NEVER, NEVER
                index, shift = self.cycle, shift + self.period
            resumes = self.opens[index] + shift
            if self.blocked[index]:
                start, left = resumes, time
        return start, self.closes[index] + shift + left

    def worked_by(self, moment: int) -> int:
        """The working time from 0 to a moment."""
        index, periods = self._stretch_after(moment)
        within = max(0, moment - periods * self.period - self.opens[index])
        return periods * self.work_per_period + self._worked_before[index] + within

    def moment_of(self, worked: int) -> int:
        """The first moment by which so much working time has passed."""
        beyond, periods = worked - self._worked_before[-1], 0
        if beyond > 0 and self.period:
            periods = -(-beyond // self.work_per_period)
        rest = worked - periods * self.work_per_period
        index = bisect_left(self._worked_before, rest) - 1
        if not 0 <= index < len(self.opens):
            return NEVER * (index >= 0)
        return periods * self.period + self.opens[index] + rest - self._worked_before[index]

    def after(self, moment: int, time: int) -> int:
        """When so much working time has passed since a moment."""
        return self.moment_of(self.worked_by(moment) + time) if time else moment

    def stretches(self, first: int, last: int) -> Iterable[tuple[int, int, bool]]:
        """When each that touches a span of time opens and closes, and whether it is blocked."""
        index, periods = self._stretch_after(max(0, first - 1))
        shift = periods * self.period
        while self.opens[index] + shift <= last:
            yield self.opens[index] + shift, self.closes[index] + shift, self.blocked[index]
            if (index := index + 1) == len(self.opens):
                if not self.period:
                    return
                index, shift = self.cycle, shift + self.period

    def count_until(self, moment: int) -> int:
        """Of the stretches that have opened by then, give or take one."""
        index, periods = self._stretch_after(moment)
        return index + 1 + periods * (len(self.opens) - self.cycle)

    def longest_delay(self, time: int) -> int:
        """From ready to end, for work of at most this time that is ready after `settled`."""
        if not self.period or not time:
            return time
        closes = self.closes[self.cycle - 1 :]
        return max(self.run(own, time)[1] - before for before, own in pairwise(closes))


def _between(closed: list[tuple[int, int]]) -> list[tuple[int, int]]:
    stretches, opens = [], 0
    for start, end in sorted(closed):
        if start > opens:
            stretches.append((opens, start))
        opens = max(opens, end)
    return [*stretches, (opens, NEVER)]


@lru_cache(maxsize=4096)
def calendar_of(absences: Absences, period: int, pauses: bool) -> Calendar:
    """Most machines and workers share their shifts, and so their calendar."""
    return Calendar(absences, period, pauses)
