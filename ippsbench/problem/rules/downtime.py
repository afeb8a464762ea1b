"""Downtime: windows of time that no operation on a machine may overlap."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from operator import itemgetter
from typing import TYPE_CHECKING, Any

from ippsbench.errors import InputError, quoted
from ippsbench.problem.rules.fields import RuleField
from ippsbench.problem.rules.rule import CanonicalOrder, Rule
from ippsbench.problem.values import checked_ticks

if TYPE_CHECKING:
    from ippsbench.problem.instance import Instance


@dataclass(frozen=True, kw_only=True)
class DowntimeData:
    downtime: Mapping[str, Sequence[tuple[int, int]]] = field(default_factory=dict, hash=False)


def _checked_windows(value: Any) -> tuple[tuple[int, int], ...] | None:
    """In order of time, with overlapping windows joined."""
    try:
        pairs = [(start, end) for start, end in value]
    except (TypeError, ValueError):
        raise InputError(f"expected a list of [start, end] pairs, not {quoted(value)}") from None
    joined: list[tuple[int, int]] = []
    for start, end in sorted(
        (checked_ticks(a, "a start"), checked_ticks(b, "an end")) for a, b in pairs
    ):
        if end < start:
            raise InputError("a window ends before it starts")
        if joined and start < joined[-1][1]:
            joined[-1] = joined[-1][0], max(end, joined[-1][1])
        elif start < end:
            joined.append((start, end))
    return tuple(joined) or None


class DowntimeRule(Rule):
    name = "downtime"
    fields = (RuleField("downtime", ("machine",), "windows", _checked_windows),)

    def latest_date(self, instance: Instance) -> int:
        return max((windows[-1][1] for windows in instance.downtime.values()), default=0)

    def fingerprint(self, instance: Instance, order: CanonicalOrder) -> dict[str, list[Any]]:
        windows = instance.graph.rules.downtime
        return {"downtime": [(n, windows[m]) for m, n in order.machines.items() if windows[m]]}


def first_clear_start(windows: Sequence[tuple[int, int]], start: int, time: int) -> int:
    """The first start from `start` on at which an operation fits between the windows."""
    for index in range(bisect_right(windows, start, key=itemgetter(1)), len(windows)):
        if start + time <= windows[index][0]:
            break
        start = windows[index][1]
    return start
