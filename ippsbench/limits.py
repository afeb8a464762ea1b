"""Sizes past which input is refused before anything is allocated for it."""

from ippsbench.errors import InputError

FILE_BYTES = 50_000_000
OPERATIONS = 100_000
NODES = 400_000
MACHINES = WORKERS = 100_000
ARCS = 2_000_000
NESTING = 100
DECIMALS = 6
FACTOR = 10**9
SHEET_ROWS = 1_048_576
SHEET_CELLS = 20_000_000
RULE_ENTRIES = 5_000_000
# Of one machine or worker, up to its last break or downtime that does not repeat.
BREAKS = 200_000
# The periods of repeating breaks that one operation may span.
PERIODS = 10_000
# Below this, every time survives a trip through a JSON float.
TOTAL_TIME = 10**15


def require_within(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"{count:,} {what} exceed the limit of {limit:,}")
