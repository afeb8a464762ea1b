"""What an instance says of its machines: set-ups, transport, downtime and rates."""

from collections.abc import Mapping, Sequence
from collections.abc import Set as AbstractSet
from dataclasses import dataclass, field
from typing import Any

from ippsbench import limits
from ippsbench.errors import InputError, located, quoted, unknown
from ippsbench.problem.values import Factor, checked_factor, checked_ticks

Times = Mapping[str, int]


@dataclass(frozen=True, kw_only=True)
class Plant:
    """A missing entry is 0, or 1 for a rate. Such entries are dropped, so only the rest cost."""

    setups: Mapping[str, Mapping[str, Times]] = field(default_factory=dict, hash=False)
    """By machine, then the family before, then the family after."""
    initial_setups: Mapping[str, Times] = field(default_factory=dict, hash=False)
    transport: Mapping[str, Times] = field(default_factory=dict, hash=False)
    initial_transport: Times = field(default_factory=dict, hash=False)
    downtime: Mapping[str, Sequence[tuple[int, int]]] = field(default_factory=dict, hash=False)
    rates: Mapping[str, Factor] = field(default_factory=dict, hash=False)

    def _tidy(self, machines: AbstractSet[str], families: AbstractSet[str]) -> None:
        """Check every name and number, and keep one spelling of each fact."""
        machine, family = ("machine", machines), ("family", families)
        layouts = {
            "setups": ([machine, family, family], _time),
            "initial_setups": ([machine, family], _time),
            "transport": ([machine, machine], _time),
            "initial_transport": ([machine], _time),
            "downtime": ([machine], _windows),
            "rates": ([machine], _rate),
        }
        for key, (levels, leaf) in layouts.items():
            with located(key):
                object.__setattr__(self, key, _nested(getattr(self, key), levels, leaf))
        trips: list[tuple[str, Any]] = list(self.transport.items())
        for origin, row in trips:  # these rows are copies
            row.pop(origin, None)
        object.__setattr__(self, "transport", {origin: row for origin, row in trips if row})
        entries = sum(len(row) for matrix in self.setups.values() for row in matrix.values())
        limits.require_within(entries, limits.RULE_ENTRIES, "set-up times")


PLANT_KEYS = tuple(Plant.__dataclass_fields__)


def _nested(
    value: Any, levels: Sequence[tuple[str, AbstractSet[str]]], leaf: Any
) -> dict[str, Any]:
    (kind, known), *deeper = levels
    if not isinstance(value, Mapping):
        raise InputError(f"expected a value for each {kind}, not {quoted(value)}")
    if leaf is _time and not deeper and _are_sound_times(value, known):
        times = dict(value)
        return (
            {name: time for name, time in times.items() if time} if 0 in times.values() else times
        )
    kept = {}
    for name, item in value.items():
        if name not in known:
            raise unknown(kind, name, known)
        try:
            item = _nested(item, deeper, leaf) if deeper else leaf(item)
        except InputError as error:
            raise InputError(f"{kind} {quoted(name)}: {error}") from None
        if item not in (None, {}):
            kept[name] = item
    return kept


def _are_sound_times(row: Mapping[str, Any], known: AbstractSet[str]) -> bool:
    """Checks a row of a matrix in bulk. If it fails, the row is checked one value at a time."""
    if set(map(type, row.values())) != {int} or not row.keys() <= known:
        return False
    times = set(row.values())
    return bool(min(times) >= 0 and max(times) <= limits.TOTAL_TIME)


def _time(value: object) -> int | None:
    return checked_ticks(value, "the time") or None


def _rate(value: object) -> Factor | None:
    rate = checked_factor(value, "the rate")
    return None if rate == 1 else rate


def _windows(value: Any) -> tuple[tuple[int, int], ...] | None:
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


def mapped_times(value: Any, change: Any) -> Any:
    """The same nest of mappings and windows, with each time changed."""
    if isinstance(value, Mapping):
        if not isinstance(next(iter(value.values()), None), Mapping | list | tuple):
            return dict(zip(value, map(change, value.values()), strict=True))
        return {name: mapped_times(item, change) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [mapped_times(item, change) for item in value]
    return change(value)
