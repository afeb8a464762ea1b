"""The calendars of a shop with breaks as one array, and the walk through its stretches."""

from collections.abc import Sequence

import numpy as np

from ippsbench.problem.rules.calendars import Calendar

from ..jit import inlined, record_type, signed, subroutine, unsigned
from .shop import Array

_STRETCH = record_type(int64="opens closes next shift is_blocked stop period")
"""`next` is the stretch that follows, and `shift` the time by which that one is then moved.

A calendar is known by its first stretch, which also holds its `stop` and its `period`.
"""


def build_stretches(calendars: Sequence[Calendar]) -> tuple[Array, Array]:
    """The stretches, and the first of each calendar."""
    distinct = list(dict.fromkeys(calendars))
    starts = np.cumsum([0, *(len(calendar.opens) for calendar in distinct)])
    stretches = np.zeros(starts[-1], _STRETCH)
    stretches["next"] = np.arange(1, len(stretches) + 1)
    for calendar, first, stop in zip(distinct, starts, starts[1:], strict=False):
        own = stretches[first:stop]
        own["opens"], own["closes"] = calendar.opens, calendar.closes
        own["is_blocked"], own["stop"], own["period"] = calendar.blocked, stop, calendar.period
        own["next"][-1], own["shift"][-1] = first + calendar.cycle, calendar.period
    first_of = dict(zip(distinct, starts, strict=False))
    return stretches, np.array([first_of[calendar] for calendar in calendars], np.uint32)


@subroutine
def run_between_breaks(
    stretches: Array, calendar: int, ready: int, time: int
) -> tuple[int, int, int, int]:
    """The start and the end, and when the stretch in which it starts opens and closes."""
    index, shift = _stretch_after(stretches, calendar, ready)
    own = stretches[unsigned(index)]
    opens, closes = own["opens"] + shift, own["closes"] + shift
    start = max(ready, opens)
    end = start + time
    while end > own["closes"] + shift:
        left, shift = end - own["closes"] - shift, shift + own["shift"]
        own = stretches[unsigned(own["next"])]
        if own["is_blocked"]:
            start = opens = own["opens"] + shift
            closes, left = own["closes"] + shift, time
        end = own["opens"] + shift + left
    return signed(start), signed(end), signed(opens), signed(closes)


@inlined
def _stretch_after(stretches: Array, calendar: int, moment: int) -> tuple[int, int]:
    """The first that closes after a moment, and the time by which it is moved."""
    first, shift = stretches[unsigned(calendar)], signed(0)
    index, count = calendar, first["stop"] - calendar
    beyond = moment - stretches[unsigned(first["stop"] - 1)]["closes"]
    if beyond >= 0:
        shift = (
            signed(unsigned(beyond) // unsigned(first["period"]) + unsigned(1)) * first["period"]
        )
    # This form of the binary search compiles to no branches.
    while count > 1:
        half = count >> 1
        index += half * (stretches[unsigned(index + half - 1)]["closes"] <= moment - shift)
        count -= half
    return signed(index), signed(shift)
