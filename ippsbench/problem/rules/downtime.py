"""Downtime: windows of time that no operation of a machine or worker may overlap."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from operator import itemgetter
from typing import TYPE_CHECKING, Any

from ippsbench.errors import InputError, quoted
from ippsbench.problem.rules.fields import RuleField
from ippsbench.problem.rules.rule import CanonicalOrder, Rule
from ippsbench.problem.values import checked_ticks

if TYPE_CHECKING:
    from ippsbench.problem.instance import Instance

Windows = tuple[tuple[int, int], ...]


@dataclass(frozen=True, kw_only=True)
class DowntimeData:
    downtime: Mapping[str, Sequence[tuple[int, int]]] = field(default_factory=dict, hash=False)


def checked_windows(value: Any) -> Windows | None:
    try:
        pairs = [(start, end) for start, end in value]
    except (TypeError, ValueError):
        raise InputError(f"expected a list of [start, end] pairs, not {quoted(value)}") from None
    ticks = [(checked_ticks(a, "a start"), checked_ticks(b, "an end")) for a, b in pairs]
    return joined_windows(ticks) or None


def joined_windows(windows: Iterable[tuple[int, int]]) -> Windows:
    """In order of time, with overlapping windows joined."""
    joined: list[tuple[int, int]] = []
    for start, end in sorted(windows):
        if end < start:
            raise InputError("a window ends before it starts")
        if joined and start < joined[-1][1]:
            joined[-1] = joined[-1][0], max(end, joined[-1][1])
        elif start < end:
            joined.append((start, end))
    return tuple(joined)


class DowntimeRule(Rule):
    name = "downtime"
    fields = (RuleField("downtime", ("resource",), "windows", checked_windows),)

    def latest_date(self, instance: Instance) -> int:
        return max((windows[-1][1] for windows in instance.downtime.values()), default=0)

    def fingerprint(self, instance: Instance, order: CanonicalOrder) -> dict[str, list[Any]]:
        windows, absences = instance.graph.rules.downtime, instance.graph.rules.worker_downtime
        return {
            "downtime": [(n, windows[m]) for m, n in order.machines.items() if windows[m]],
            "absences": [(n, absences[w]) for w, n in order.workers.items() if absences[w]],
        }


def first_clear_start(windows: Sequence[tuple[int, int]], start: int, time: int) -> int:
    """The first start from `start` on at which an operation fits between the windows."""
    for index in range(bisect_right(windows, start, key=itemgetter(1)), len(windows)):
        if start + time <= windows[index][0]:
            break
        start = windows[index][1]
    return start
