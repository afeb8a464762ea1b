"""What a method declares that `tune` may vary."""

import math
from collections.abc import Mapping
from typing import Any

from ippsbench.errors import InputError, quoted

Range = tuple[float, float] | tuple[float, float, str] | list[Any]
"""(low, high), which is of whole numbers if both are; the same with "log"; or a list of choices."""


def require_ranges(ranges: Mapping[str, Range]) -> None:
    for name, own in ranges.items():
        if not _is_sound(own):
            raise InputError(
                f"the range of {quoted(name)} must be (low, high), (low, high, 'log') with low "
                f"above 0, or a list of numbers, texts or truth values, not {quoted(own)}"
            )


def _is_sound(own: Any) -> bool:
    if isinstance(own, list):
        return bool(own) and all(type(choice) in (bool, int, float, str) for choice in own)
    if not isinstance(own, tuple) or len(own) < 2 or own[2:] not in ((), ("log",)):
        return False
    are_numbers = all(type(end) in (int, float) for end in own[:2])
    return are_numbers and (0 if own[2:] else -math.inf) < own[0] < own[1] < math.inf
