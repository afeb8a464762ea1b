"""A rule's data: nests of mappings by machine or family, whose innermost values are times."""

from collections.abc import Callable, Container, Mapping, Sequence
from collections.abc import Set as AbstractSet
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from ippsbench import limits
from ippsbench.errors import InputError, located, quoted, unknown
from ippsbench.problem.values import checked_ticks

Times = Mapping[str, int]
Level = Literal["machine", "family", "resource"]
"""A resource is a machine or a worker."""


def checked_time(value: object) -> int | None:
    return checked_ticks(value, "the time") or None


class RuleField(NamedTuple):
    """A field of `Instance`, which JSON holds under the same key and in the same shape."""

    key: str
    levels: tuple[Level, ...]
    """What the mappings are keyed by, from the outside in. With none it is a single value."""
    holds: Literal["time", "windows", "factor", "count"] = "time"
    checked: Callable[[Any], Any] = checked_time
    """Gives an innermost value's one spelling, or None for the value that a missing entry has."""

    def tidied(self, value: Any, names: Mapping[Level, AbstractSet[str]]) -> Any:
        """A copy with every name and number checked."""
        has_workers = len(names["resource"]) > len(names["machine"])
        nouns = {"resource": "machine or worker" if has_workers else "machine"}
        levels = [(nouns.get(level, level), names[level]) for level in self.levels]
        with located(self.key):
            return _nested(value, levels, self.checked) if levels else self.checked(value)


def _nested(
    value: Any, levels: Sequence[tuple[str, AbstractSet[str]]], leaf: Any
) -> dict[str, Any]:
    (kind, known), *deeper = levels
    if not isinstance(value, Mapping):
        raise InputError(f"expected a value for each {kind}, not {quoted(value)}")
    if leaf is checked_time and not deeper and _are_sound_times(value, known):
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


def mapped_times(value: Any, change: Any) -> Any:
    """The same nest of mappings and windows, with each time changed."""
    if isinstance(value, Mapping):
        if set(map(type, value.values())) <= {int, Decimal}:
            return dict(zip(value, map(change, value.values()), strict=True))
        return {name: mapped_times(item, change) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [mapped_times(item, change) for item in value]
    return change(value)


def of_families(value: Any, levels: Sequence[Level], families: Container[str]) -> Any:
    """The same nest without the entries of any other family."""
    if not levels:
        return value
    return {
        name: of_families(item, levels[1:], families)
        for name, item in value.items()
        if levels[0] != "family" or name in families
    }
